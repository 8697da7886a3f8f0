package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// pipeline is an experiment for a system and a section that a test supplies.
func pipeline(system, start, surface string) string {
	return fmt.Sprintf(`
system: %s
stages:
  trajectory: {kind: integrate, start: %s, time: 300}
  crossings:  {kind: section, needs: [trajectory], surface: %q}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: 9}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
  averages:   {kind: expand, needs: [stability]}
`, system, start, surface)
}

func inline(variables, equations string) string {
	return fmt.Sprintf("{variables: [%s], equations: {%s}}", variables, equations)
}

func countByLength(c csvTable, longest int) []int {
	counts := make([]int, longest)
	for row := 1; row < len(c); row++ {
		if n := len(c[row][0]); n <= longest {
			counts[n-1]++
		}
	}
	return counts
}

func requireAgreement(t *testing.T, r userRun) {
	t.Helper()
	averages, direct := r.table(t, "averages"), r.table(t, "direct")
	requireWithin(t, "lyapunov", averages.last("lyapunov"), direct.at(1, "mean"), averages.last("lyapunov_error")+3*direct.at(1, "standard_error"))
}

func TestRossler(t *testing.T) {
	r := runShipped(t, t.TempDir(), "rossler", set("direct.trajectories=16")...)
	r.expect(t, 0, "!cut part")
	got, reference := r.table(t, "stability"), readCSVTable(t, "../testdata/reference/rossler-cycles.csv")
	if counts := countByLength(got, 7); !slices.Equal(counts, []int{1, 1, 2, 1, 2, 3, 4}) {
		t.Errorf("counts by length: %v", counts)
	}
	requireSame(t, "reference", got[:len(reference)], reference, 1e-8, "itinerary", "period", "multiplier")
	requireAgreement(t, r)
}

func TestRosslerInDisguise(t *testing.T) {
	const rossler = "x: -y - z, y: x + 0.2*y, z: 0.2 + z*(x - 5.7)"
	long := set("words.max_length=14")
	want := runText(t, pipeline("rossler", "[1, 1, 0]", "x"), long...).table(t, "stability")
	for _, c := range []struct{ name, system, start, surface string }{
		{"a map that opens the other way", "rossler", "[1, 1, 0]", "-x"},
		{"a section through the fold", "rossler", "[1, 1, 0]", "-x - y"},
		{"a curved section", "rossler", "[1, 1, 0]", "-b - z*(x - c)"},
		{"other units", inline("x, y, z", "x: -y - 1e6*z, y: x + 0.2*y, z: 2e-4 + z*(x/1000 - 5.7)"), "[1000, 1000, 0]", "x"},
		{"a logarithm", inline("x, y, w", "x: -y - exp(w), y: x + 0.2*y, w: 0.2*exp(-w) + x - 5.7"), "[1, 1, -3]", "x"},
		{"a driven spiral", inline("x, y, z, u, v", rossler+", u: -3*u + 4*v + sin(x), v: -3*v - 4*u + tanh(y)"), "[1, 1, 0, 0, 0]", "x"},
	} {
		r := runText(t, pipeline(c.system, c.start, c.surface), long...)
		r.expect(t, 0)
		got := r.table(t, "stability")
		requireSame(t, c.name, got, want, 1e-9, "itinerary", "period", "log_multiplier_1")
		if strings.Contains(c.system, "tanh") {
			// The spiral adds a complex pair that contracts at the rate 3.
			requireWithin(t, "the pair", got.at(2, "log_multiplier_3")+got.at(2, "log_multiplier_4"), -6*got.at(2, "period"), 1e-9)
		}
	}
}

// Just above this c the period-3 window opens, and orbits linger where 011 will be.
func TestAGhostIsNotACycle(t *testing.T) {
	r := runText(t, pipeline("rossler", "[1, 1, 0]", "x"), set("system.parameters.c=5.183")...)
	r.expect(t, 0)
	if words := r.table(t, "words"); words.find("itinerary", "011") < len(words) || words.find("itinerary", "01011") == len(words) {
		t.Errorf("the words are %v", words)
	}
}

func TestLorenz(t *testing.T) {
	dir, flags := t.TempDir(), set("direct.trajectories=16", "direct.time=100", "trajectory.time=200", "words.max_length=10")
	r := runShipped(t, dir, "lorenz", flags...)
	r.expect(t, 0, "!unresolved")
	got, reference := r.table(t, "stability"), readCSVTable(t, "../testdata/reference/lorenz-cycles.csv")
	if counts := countByLength(got, 10); !slices.Equal(counts, []int{1, 1, 2, 3, 6, 9, 18, 30, 56, 99}) {
		t.Errorf("counts by length: %v", counts)
	}
	for i := 1; i < len(reference); i++ {
		requireWithin(t, reference[i][0], got.at(got.find("full_itinerary", reference[i][0]), "full_period"), reference.at(i, "period"), 1e-10)
	}
	for row := 1; row < len(got); row++ {
		sum := got.at(row, "log_multiplier_1") + got.at(row, "log_multiplier_2") + got.at(row, "log_multiplier_3")
		requireWithin(t, got[row][0]+" Liouville's formula", sum, -41.0/3*got.at(row, "period"), 1e-9)
		requireWithin(t, got[row][0]+" phase", got.at(row, "phase"), math.Pi*float64(strings.Count(got[row][0], "1")%2), 0)
	}
	if kneading := r.table(t, "map.summary").text(1, "kneading"); !strings.HasPrefix(kneading, "1"+strings.Repeat("0", 20)) {
		t.Errorf("the kneading %s does not admit every word up to length 20", kneading)
	}
	// On the first of these sections the curve is a hairpin, and on the second it is thick.
	for _, section := range [][]string{set("crossings.surface=z - 27"), set("crossings.direction=rising")} {
		requireSame(t, fmt.Sprint(section), runShipped(t, dir, "lorenz", append(section, flags...)...).table(t, "stability"), got, 1e-10, "itinerary", "period", "phase")
	}
}

func TestComplexLorenz(t *testing.T) {
	r := runShipped(t, t.TempDir(), "complex-lorenz", set("direct.trajectories=16", "direct.time=100", "trajectory.time=200")...)
	r.expect(t, 0)
	wave, cycles := r.table(t, "wave"), r.table(t, "stability")
	requireWithin(t, "z", wave.at(1, "z"), 26.999917355372, 1e-11)
	requireWithin(t, "|y|", math.Sqrt(wave.at(1, "y_squared")), 8.485619011559, 1e-11)
	requireWithin(t, "phase velocity", wave.at(1, "phase_velocity"), 1.0/11, 1e-13)
	for column, want := range map[string]float64{"1_re": 0.0938, "1_im": 10.1945, "2_im": -10.1945, "3_re": -11.0009, "4_re": -13.8534} {
		requireWithin(t, column, wave.at(1, "eigenvalue_"+column), want, 1e-4)
	}
	requireWithin(t, "the period of 01", cycles.at(cycles.find("itinerary", "01"), "period"), 1.542, 5e-4)
	for row := 1; row < len(cycles); row++ {
		sum := 0.0
		for k := range 5 {
			sum += cycles.at(row, fmt.Sprint("log_multiplier_", k+1))
		}
		requireWithin(t, cycles[row][0]+" Liouville's formula", sum, -(22+8.0/3)*cycles.at(row, "period"), 1e-9)
	}
	requireAgreement(t, r)
	other := runShipped(t, t.TempDir(), "complex-lorenz", set("direct.time=1", "trajectory.time=50", "trajectory.template=[1, 0, 1, 0.3, 0]")...).table(t, "stability")
	requireSame(t, "another template", other, cycles, 1e-10, "itinerary", "period", "log_multiplier_1")
	averages, direct := r.table(t, "averages"), r.table(t, "direct")
	requireWithin(t, "phase velocity", averages.last("phase_velocity"), direct.at(6, "mean"), averages.last("phase_velocity_error")+3*direct.at(6, "standard_error"))
}

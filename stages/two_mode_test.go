package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
)

func completeTwoMode(t *testing.T, dir string, overrides ...string) userRun {
	t.Helper()
	r := runShipped(t, dir, "two-mode", append(set(slices.Concat([]string{"trajectory.time=400"}, overrides)...), "--variant", "complete")...)
	r.expect(t, 0)
	return r
}

func TestTwoModeCycles(t *testing.T) {
	r := completeTwoMode(t, t.TempDir(), "words.max_length=14", "averages.observables={divergence: 2*mu1 + 4*a1*r1 + 2*mu2 + 2*a2*r1}")
	got, reference := r.table(t, "stability"), readCSVTable(t, "../testdata/reference/two-mode-cycles.csv")
	for i := 1; i < len(reference); i++ {
		word, multiplier := reference[i][0], reference.at(i, "multiplier")
		row, tolerance := got.find("itinerary", word), 1e-10+1e-12*math.Abs(multiplier)
		requireWithin(t, word+" period", got.at(row, "period"), reference.at(i, "period"), tolerance)
		requireWithin(t, word+" phase", got.at(row, "phase"), reference.at(i, "phase"), tolerance)
		requireWithin(t, word+" ln Λ", math.Log(got.at(row, "multiplier")/multiplier), 0, tolerance)
		requireWithin(t, word+" contraction", got.at(row, "log_multiplier_4"), reference.at(i, "log_contracting"), 1e-6)
	}
	mild := 0
	for row := 1; row < len(got); row++ {
		if math.Abs(got.at(row, "multiplier")) < 1e11 {
			mild++
		}
		requireWithin(t, got[row][0]+" marginal", math.Hypot(got.at(row, "log_multiplier_2"), got.at(row, "log_multiplier_3")), 0, 1e-9)
	}
	if mild != 847 {
		t.Errorf("%d cycles have |Λ| < 1e11, want 847", mild)
	}

	// Every binary prime cycle but 0 is either found or listed.
	const primes = 2538
	if listed := len(got) - 1 + len(r.table(t, "cycles.unresolved")) - 1; listed != primes-1 {
		t.Errorf("%d cycles are found or unresolved, want %d", listed, primes-1)
	}
	averages := r.table(t, "averages")
	requireWithin(t, "escape rate", averages.last("escape_rate"), 0, 1e-12)
	// At order 1 the mean divergence is that of cycle 1, whose multipliers it sums.
	sum := got.at(1, "log_multiplier_1") + got.at(1, "log_multiplier_4")
	requireWithin(t, "Liouville's formula", averages.at(1, "divergence")*got.at(1, "period"), sum, 1e-10)

	summary := r.table(t, "map.summary")
	requireWithin(t, "the cusp's arclength", summary.at(1, "critical_point"), 0.9809, 5e-5)
	requireWithin(t, "the section's x1", r.table(t, "cycles").at(1, "x1"), 0.439965579736716, 1e-13)
}

func TestTwoModeAgainstThePrintedTables(t *testing.T) {
	r, printed := runShipped(t, t.TempDir(), "two-mode"), readCSVTable(t, "../testdata/reference/two-mode-printed.csv")
	r.expect(t, 0, "01111", "0.1182679547", "0.12019944979", "0.1208395096")
	for i := 1; i < len(printed); i++ {
		variant, order := printed[i][0], int(printed.at(i, "order"))
		got := readCSVTable(t, r.out, variant, "averages.csv")
		tolerances := []float64{1e-6, 1e-5, 1e-6, 1e-6, 1e-6}
		if variant == "paper-all" && order > 8 {
			// From here on the printed table has some cycles in place of their twins.
			tolerances = []float64{1e-6, 6e-5, 1e-6, 4e-4, 2e-3}
		}
		for k, column := range printed[0][2:] {
			requireWithin(t, fmt.Sprint(variant, order, column), got.at(order, column), printed.at(i, column), tolerances[k])
		}
	}
	requireWithin(t, "golden-mean entropy", readCSVTable(t, r.out, "golden-mean", "words.grammar.csv").at(1, "topological_entropy"), math.Log(math.Phi), 1e-12)
}

func TestCyclesDoNotDependOnTheRoute(t *testing.T) {
	dir := t.TempDir()
	want := completeTwoMode(t, dir, "words.max_length=7").table(t, "stability")
	// The map is the same to the bit, so these find every cycle in the cache.
	for _, override := range []string{"trajectory.time=20", "trajectory.start=[1, 0.3, 0.2, -0.5]", "trajectory.interval=0.7", "trajectory.method=reduced"} {
		r := completeTwoMode(t, dir, "words.max_length=7", override)
		if regexp.MustCompile("computed=[1-9]").MatchString(r.printed) {
			t.Errorf("%s solves cycles again:\n%s", override, r.printed)
		}
		requireSame(t, override, r.table(t, "stability"), want, 0, "period", "phase", "log_multiplier_1")
	}
	want = completeTwoMode(t, dir, "words.max_length=7", "words.max_multiplier=1e11").table(t, "stability")
	for _, overrides := range [][]string{
		{"cycles.segments=9"},
		{"crossings.span=null", "crossings.surface=x1 - 0.5"},
		{"crossings.span=null", "crossings.surface=x1 - 0.44", "crossings.direction=falling"},
	} {
		got := completeTwoMode(t, dir, append(overrides, "words.max_length=7", "words.max_multiplier=1e11")...).table(t, "stability")
		requireSame(t, fmt.Sprint(overrides), got, want, 1e-10, "period", "phase", "log_multiplier_1", "log_multiplier_4")
	}
}

func TestPhasesScaleWithTheModes(t *testing.T) {
	phases := func(mode int) csvTable {
		system := fmt.Sprintf("{model: two-mode, symmetry: {rotation: [{plane: [x1, y1], mode: %d}, {plane: [x2, y2], mode: %d}]}}", mode, 2*mode)
		return runText(t, pipeline(system, "[0.4, 0, -0.3, 0.1]", "x1 - 0.44"), set("words.max_multiplier=1e10")...).table(t, "cycles")
	}
	want := phases(1)
	for _, mode := range []int{-1, 2, 3} {
		got := phases(mode)
		for row := 1; row < len(want); row++ {
			requireWithin(t, fmt.Sprint(want[row][0], " with mode ", mode), got.at(row, "phase")*float64(mode), want.at(row, "phase"), 1e-10)
		}
	}
}

func TestTwoModeNearbyParameters(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for range 12 {
		overrides := []string{"words.max_length=10", "averages.observables={growth: mu1 + a1*u + b1*v + c1*w/(2*u)}"}
		for _, p := range []struct {
			name         string
			value, scale float64
		}{{"mu1", -2.8, 2.8}, {"mu2", 1, 1}, {"e2", 1, 1}, {"a1", -1, 1}, {"a2", -2.66, 2.66}, {"c1", -7.75, 7.75}, {"c2", 1, 1}, {"b1", 0, 0.3}, {"b2", 0, 0.3}} {
			overrides = append(overrides, fmt.Sprintf("system.parameters.%s=%.4f", p.name, p.value+0.03*p.scale*(2*random.Float64()-1)))
		}
		// Two averages are known to vanish: the escape rate, and d ln|z1|/dt.
		got := completeTwoMode(t, t.TempDir(), overrides...).table(t, "averages")
		requireWithin(t, fmt.Sprint(overrides, " escape rate"), got.last("escape_rate"), 0, min(got.last("escape_rate_error"), 1e-6))
		requireWithin(t, fmt.Sprint(overrides, " growth"), got.last("growth"), 0, 1e-9)
	}
}

// With b2 > 0, flights from deep in the cusp blow up.
func TestACuspThatLeavesTheBasin(t *testing.T) {
	r := completeTwoMode(t, t.TempDir(), "words.max_length=10", "system.parameters.b2=0.062")
	r.expect(t, 0, "unresolved", "says nothing of the orbits that pass nearer")
	averages := r.table(t, "averages")
	requireWithin(t, "escape rate", averages.last("escape_rate"), 0, min(averages.last("escape_rate_error"), 1e-6))
}

func TestGrammars(t *testing.T) {
	dir := t.TempDir()
	words := func(overrides ...string) csvTable {
		return completeTwoMode(t, dir, append(overrides, "words.max_length=8")...).table(t, "stability")
	}
	all, bounded := words(), words("words.max_multiplier=555")
	for row := 1; row < len(all); row++ {
		if kept := bounded.find("itinerary", all[row][0]) < len(bounded); kept != (math.Abs(all.at(row, "multiplier")) <= 555) {
			t.Errorf("cycle %s, with multiplier %v, is kept: %v", all[row][0], all.at(row, "multiplier"), kept)
		}
	}
	if tipped := words("words.tip=100"); tipped.find("itinerary", "001") == len(tipped) || tipped.find("itinerary", "00101") < len(tipped) {
		t.Errorf("a tip at 001 keeps 001 and cuts 00101, but gives %v", tipped)
	}
	// A longer trajectory comes nearer to the cusp.
	if short, long := words("words.tip=sampled"), words("words.tip=sampled", "trajectory.time=8000"); len(short) >= len(long) || len(long) >= len(all) {
		t.Errorf("%d, then %d sampled cycles, out of %d", len(short), len(long), len(all))
	}
}

func TestDirectAverages(t *testing.T) {
	const text = `
system: two-mode
stages:
  trajectory: {kind: integrate, start: [0.4, 0, -0.3, 0.1], time: 600}
  direct: {kind: lyapunov, needs: [trajectory], trajectories: 44, time: 1000}`
	got, reference := runText(t, text).table(t, "direct"), readCSVTable(t, "../testdata/reference/two-mode-averages.csv")
	for row, c := range []struct{ want, largestError float64 }{
		{reference.last("lyapunov"), 1e-3}, {0, 3e-4}, {0, 3e-4}, {math.NaN(), 0}, {reference.last("phase_velocity"), 5e-3}, {reference.last("diffusion"), 0.02},
	} {
		if !math.IsNaN(c.want) {
			requireWithin(t, got[row+1][0], got.at(row+1, "mean"), c.want, 4*min(got.at(row+1, "standard_error"), c.largestError))
		}
	}
	brief := set("direct.time=50")
	one := runText(t, text, append(brief, "--jobs", "1")...).table(t, "direct")
	requireSame(t, "other jobs", runText(t, text, append(brief, "--jobs", "2")...).table(t, "direct"), one, 0, "mean", "standard_error")
	if other := runText(t, text, append(brief, "--set", "direct.seed=2")...).table(t, "direct"); other.at(1, "mean") == one.at(1, "mean") {
		t.Error("the seed changes nothing")
	}
}

func TestNoChaosWithReflection(t *testing.T) {
	r := runShipped(t, t.TempDir(), "two-mode-reflection")
	r.expect(t, 0, "!Warning")
	invariants := r.table(t, "invariants")
	if first, last := invariants.at(1, "q"), invariants.last("q"); math.Abs(first) < 0.1 || math.Abs(last) > 1e-14 || invariants.last("u") < 0.1 {
		t.Errorf("q goes from %v to %v, and u to %v", first, last, invariants.last("u"))
	}
	requireWithin(t, "the leading exponent", r.table(t, "direct").at(1, "mean"), 0, 1e-6)
}

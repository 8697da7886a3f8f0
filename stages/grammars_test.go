package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// route is the paper's route to some length. The section's parameters may be empty.
func route(system, start string, time float64, section string, length int) string {
	return fmt.Sprintf(`
system: %s
stages:
  trajectory: {kind: integrate, start: %s, time: %v}
  crossings:  {kind: section, needs: [trajectory], %s}
  map:        {kind: fit_spline, needs: [crossings]}
  words:      {kind: enumerate_cycles, needs: [map], max_length: %d}
  cycles:     {kind: newton, needs: [words]}
  stability:  {kind: floquet, needs: [cycles]}
`, system, start, time, section, length)
}

func mapRoute(rule, more string) string {
	return route(fmt.Sprintf("{variables: [x], map: {x: %q}, %s}", rule, more), "[0.3]", 1000, "", 6)
}

func (c csvTable) texts(column string) (texts []string) {
	for row := 1; row < len(c); row++ {
		texts = append(texts, c.text(row, column))
	}
	return texts
}

// sortedColumn is for comparing sets of cycles that have different names.
func (c csvTable) sortedColumn(column string) (numbers []float64) {
	for row := 1; row < len(c); row++ {
		numbers = append(numbers, c.at(row, column))
	}
	slices.Sort(numbers)
	return numbers
}

// Each of these maps is conjugate to one with slopes of a single size.
func TestMapsWithUniformStretching(t *testing.T) {
	for _, c := range []struct {
		rule, more, peaks string
		slope             float64
		counts            []int
	}{
		{"4*x*(1 - x)", "", "smooth", 2, []int{1, 1, 2, 3, 6, 9}},
		{"4*x^3 - 3*x", "", "smooth smooth", 3, []int{1, 3, 8, 18, 48, 116}},
		{"1 - 1.8*abs(x)", "", "cusp", 1.8, nil},
		{"1.8*abs(x) - 1", "", "cusp", 1.8, nil},
		{"1.7*x - sign(x)", "", "jump jump", 1.7, nil},
		{"3*x + 1", "angles: [x]", "jump jump jump jump jump jump", 3, []int{2, 3, 8, 18, 48, 116}},
		{"2.6*(x - max(x - 1, 0) - min(x + 1, 0)) - 2.6*(max(x - 1, 0) + min(x + 1, 0))", "symmetry: {flip: [x]}", "cusp cusp", 2.6, nil},
	} {
		t.Run(c.rule, func(t *testing.T) {
			r := runText(t, mapRoute(c.rule, c.more))
			r.expect(t, 0, "!Warning")
			if peaks := strings.Join(r.table(t, "map.summary").texts("peak"), " "); peaks != c.peaks {
				t.Errorf("the critical points are %q, want %q", peaks, c.peaks)
			}
			requireWithin(t, "entropy", r.table(t, "words.grammar").at(1, "topological_entropy"), math.Log(c.slope), 1e-7)
			cycles := r.table(t, "stability")
			if counts := countByLength(cycles, 6); c.counts != nil && !slices.Equal(counts, c.counts) {
				t.Errorf("counts by length: %v, want %v", counts, c.counts)
			}
			for row := 1; row < len(cycles); row++ {
				requireWithin(t, cycles[row][0], cycles.at(row, "exponent"), math.Log(c.slope), 1e-9)
			}
		})
	}
}

func TestGrammarsOnThreeSymbols(t *testing.T) {
	cubic := mapRoute("4*x^3 - 3*x", "") + "  averages:   {kind: expand, needs: [stability], function: zeta}\n"
	// Without 11, the words that end in 1 and the others grow by the matrix ((0, 2), (1, 2)).
	r := runText(t, cubic, set(`words.forbid=["11"]`)...)
	r.expect(t, 0, "cut part of the attractor away")
	requireWithin(t, "entropy", r.table(t, "words.grammar").at(1, "topological_entropy"), math.Log(1+math.Sqrt(3)), 1e-12)
	if strings.Contains(r.printed, "Warning: the grammar") {
		t.Errorf("a cut that was asked for is a warning:\n%s", r.printed)
	}

	// Cut at 0122, the map keeps the cycles that come no nearer to ±1 than that one does.
	whole, cut := runText(t, cubic), runText(t, cubic, set("words.tip=0122")...).table(t, "cycles")
	all := whole.table(t, "cycles")
	reach := func(row int) (low, high float64) {
		x := all.at(row, "x")
		for range len(all[row][0]) {
			x = 4*x*x*x - 3*x
			low, high = min(low, x), max(high, x)
		}
		return low, high
	}
	lowest, highest := reach(all.find("itinerary", "0122"))
	for row := 1; row < len(all); row++ {
		low, high := reach(row)
		if want := low >= lowest && high <= highest; want != (cut.find("itinerary", all[row][0]) < len(cut)) {
			t.Errorf("%s should be kept: %v", all[row][0], want)
		}
	}

	// With all the weights 3⁻ⁿ, shadowing is exact, and 1/ζ = (1 − z)/(1 − z/3)² lacks the two ends.
	terms := whole.table(t, "averages.terms")
	for row := 1; row < len(terms); row++ {
		requireWithin(t, "a curvature term", terms.at(row, "curvature"), 0, 1e-12)
	}
}

// Without its symmetry, the Lorenz flow has two arcs, and a map that jumps from one to the other.
func TestLorenzWithJumps(t *testing.T) {
	lorenz := inline("x, y, z", "x: 10*(y - x), y: 28*x - y - x*z, z: x*y - 8/3*z")
	r := runText(t, route(lorenz, "[1, 1, 1]", 300, "surface: x*y - 8/3*z, direction: falling", 6))
	r.expect(t, 0, "!Warning")
	got, reference := r.table(t, "stability"), readCSVTable(t, "../testdata/reference/lorenz-cycles.csv")
	if counts := countByLength(got, 6); !slices.Equal(counts, []int{0, 1, 2, 3, 6, 9}) {
		t.Errorf("counts by length: %v", counts)
	}
	for i := 1; i < len(reference); i++ {
		found := slices.ContainsFunc(got.sortedColumn("period"), func(period float64) bool { return math.Abs(period-reference.at(i, "period")) < 1e-10 })
		if !found && len(reference[i][0]) <= 6 {
			t.Errorf("%s is not found", reference[i][0])
		}
	}
	other := runText(t, route(lorenz, "[-3, 2, 20]", 100, "surface: x*y - 8/3*z, direction: falling", 6)).table(t, "stability")
	requireSame(t, "another trajectory", other, got, 0, "period", "multiplier")
}

func TestRosslerFunnel(t *testing.T) {
	r := runShipped(t, t.TempDir(), "rossler-funnel", append(set("words.max_length=6", "direct.trajectories=8", "direct.time=100"), "--variant", "complete")...)
	r.expect(t, 0, "!incomplete")
	periods := r.table(t, "stability").sortedColumn("period")
	for _, orbit := range referenceFlows(t)["RosslerFunnel"].Orbits {
		if orbit[0] < 30 && !slices.ContainsFunc(periods, func(period float64) bool { return math.Abs(period/orbit[0]-1) < 1e-7 }) {
			t.Errorf("the orbit of period %v is not found", orbit[0])
		}
	}
}

func TestAChosenSectionCanBePastedIn(t *testing.T) {
	text := route("rossler", "[1, 1, 0]", 700, "", 5)
	chosen := runText(t, text)
	chosen.expect(t, 0, "with 2 branches", "!Warning")
	requireSame(t, "reference", chosen.table(t, "stability"), readCSVTable(t, "../testdata/reference/rossler-cycles.csv"), 1e-8, "itinerary", "period")
	_, pasted, _ := strings.Cut(chosen.printed, "To keep it, write ")
	pasted, _, _ = strings.Cut(pasted, "\n")
	again := runText(t, route("rossler", "[1, 1, 0]", 700, pasted, 5))
	again.expect(t, 0, "!was chosen")
	requireSame(t, pasted, again.table(t, "crossings"), chosen.table(t, "crossings"), 0, "time", "x", "y", "z")
}

func TestAThickAttractorStillGetsASection(t *testing.T) {
	hyperchaos := inline("x, y, z, w", "x: -y - z, y: x + 0.25*y + w, z: 3 + x*z, w: -0.5*z + 0.05*w")
	r := runText(t, route(hyperchaos, "[-10, -6, 0, 10]", 500, "", 5))
	r.expect(t, 1, "map: failed", "find_cycles", "!Leave out", "!not chaotic")
	// A loop takes about 6.
	if flights := r.table(t, "crossings").sortedColumn("flight_time")[1:]; flights[0] < 4 || flights[len(flights)-1] > 9 {
		t.Errorf("the flights take from %v to %v", flights[0], flights[len(flights)-1])
	}
}

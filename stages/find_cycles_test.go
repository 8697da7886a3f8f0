package stages

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// searched is an experiment that finds the cycles of a system, and their multipliers.
func searched(system, trajectory, search string) string {
	return fmt.Sprintf(`
system: %s
stages:
  trajectory: {kind: integrate, %s}
  found: {kind: find_cycles, needs: [trajectory], %s}
  spectra: {kind: floquet, needs: [found]}
`, system, trajectory, search)
}

// rows returns the rows, counted from 1, whose value in a column passes a test.
func (c csvTable) rows(column string, passes func(float64) bool) (rows []int) {
	for row := 1; row < len(c); row++ {
		if passes(c.at(row, column)) {
			rows = append(rows, row)
		}
	}
	return rows
}

// requireSameCycles matches some rows of a table one to one with some of another,
// by period, phase and multiplier.
func requireSameCycles(t *testing.T, got csvTable, gotRows []int, want csvTable, wantRows []int) {
	t.Helper()
	for _, w := range wantRows {
		k := slices.IndexFunc(gotRows, func(g int) bool {
			return math.Abs(got.at(g, "period")-want.at(w, "period")) < 1e-9 && math.Abs(got.at(g, "phase")-want.at(w, "phase")) < 1e-8 &&
				math.Abs(got.at(g, "multiplier")/want.at(w, "multiplier")-1) < 1e-7
		})
		if k < 0 {
			t.Errorf("the search lacks %v", want[w][:6])
		} else {
			gotRows = slices.Delete(gotRows, k, k+1)
		}
	}
	for _, g := range gotRows {
		t.Errorf("the search has an extra cycle, %v", got[g][:6])
	}
	if len(wantRows) < 5 {
		t.Errorf("only %d cycles are compared", len(wantRows))
	}
}

func TestSearchGivesLorenzCyclesOfTheGrammar(t *testing.T) {
	r := runText(t, pipeline("lorenz", "[1, 1, 1]", "27 - z")+`
  found: {kind: find_cycles, needs: [trajectory, crossings], max_period: 8.1}
  spectra: {kind: floquet, needs: [found]}
  expanded: {kind: expand, needs: [spectra]}
`, set("words.max_length=10", "trajectory.time=500")...)
	r.expect(t, 0)
	found, listed := r.table(t, "spectra"), r.table(t, "stability")
	short := func(length float64) bool { return length <= 10 }
	requireSameCycles(t, found, found.rows("length", short), listed, listed.rows("length", short))
	requireSame(t, "the expansions", r.table(t, "expanded"), r.table(t, "averages"), 1e-9, "order", "cycles", "lyapunov")
	points := r.table(t, "found")
	for row := 1; row < len(points); row++ {
		requireWithin(t, "z on the section", points.at(row, "z"), 27, 1e-10)
	}
}

func TestSearchGivesTwoModeTwins(t *testing.T) {
	r := runText(t, `
system: two-mode
stages:
  wave: {kind: equilibrium, guess: [0.44, 0, -0.39, 0.07]}
  trajectory: {kind: integrate, needs: [wave], time: 5000}
  crossings: {kind: section, needs: [trajectory, wave], span: [unstable_imag, y2]}
  map: {kind: fit_spline, needs: [crossings]}
  words: {kind: enumerate_cycles, needs: [map], max_length: 8}
  cycles: {kind: newton, needs: [words]}
  stability: {kind: floquet, needs: [cycles]}
  found: {kind: find_cycles, needs: [trajectory, crossings], max_period: 32}
  spectra: {kind: floquet, needs: [found]}`)
	r.expect(t, 0)
	mild := func(c csvTable) []int {
		return slices.DeleteFunc(c.rows("multiplier", func(m float64) bool { return math.Abs(m) < 1000 }), func(row int) bool { return c.at(row, "length") > 8 })
	}
	found, listed := r.table(t, "spectra"), r.table(t, "stability")
	requireSameCycles(t, found, mild(found), listed, mild(listed))
}

func TestSearchGivesHenonCycles(t *testing.T) {
	r := runShipped(t, t.TempDir(), "henon", set("cycles.max_period=14", "cycles.effort=1", "direct.time=2000")...)
	r.expect(t, 0)
	found, want := r.table(t, "stability"), readCSVTable(t, "../testdata/reference/henon-cycles.csv")
	outside := found.rows("near_trajectory", func(near float64) bool { return near == 0 })
	if len(outside) > 1 || len(found)-len(outside) != len(want)-1 {
		t.Fatalf("%d cycles, %d of them outside; want the %d of the attractor", len(found)-1, len(outside), len(want)-2)
	}
	for w := 2; w < len(want); w++ {
		same := found.rows("multiplier", func(m float64) bool { return math.Abs(m/want.at(w, "multiplier")-1) < 1e-10 })
		if len(same) != 1 || found.at(same[0], "length") != want.at(w, "length") {
			t.Errorf("the cycle %v is in the rows %v", want[w], same)
		}
	}
	averages := r.table(t, "averages")
	requireWithin(t, "the last order", averages.last("order"), 14, 0)
	requireWithin(t, "the cycles expanded", averages.last("cycles"), float64(len(want)-2), 0)
	requireWithin(t, "lyapunov", averages.last("lyapunov"), r.table(t, "direct").at(1, "mean"), averages.last("lyapunov_error"))
}

// rosslerIn is the Rössler flow with x in a unit, z in its reciprocal, and time in another.
func rosslerIn(unit, second float64) string {
	return searched(fmt.Sprintf(`{variables: [x, y, z], parameters: {u: %g, s: %g},
    equations: {x: (-y - z/u)/u/s, y: (u*x + 0.2*y)/s, z: (0.2*u + z*(u*x - 5.7))/s}}`, unit, second),
		fmt.Sprintf("start: [%g, 1, 0], time: %g", 1/unit, 3000*second), fmt.Sprintf("max_period: %g, effort: 0.3", 30*second))
}

func TestSearchInAnyUnits(t *testing.T) {
	want := readCSVTable(t, "../testdata/reference/rossler-cycles.csv")
	for _, c := range [][2]float64{{1, 1}, {1e9, 1e-6}, {1e-7, 300}} {
		found := runText(t, rosslerIn(c[0], c[1])).table(t, "spectra")
		for w := 1; w < len(want); w++ {
			same := found.rows("period", func(period float64) bool { return math.Abs(period/c[1]-want.at(w, "period")) < 1e-8 })
			if len(same) != 1 {
				t.Fatalf("in the units %v, the cycle %v is in the rows %v", c, want[w], same)
			}
			requireWithin(t, "its multiplier", found.at(same[0], "multiplier"), want.at(w, "multiplier"), 1e-5)
		}
	}
}

func TestSearchIsRepeatableAndResumes(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "test.yaml")
	if err := os.WriteFile(path, []byte(rosslerIn(1, 1)), 0o600); err != nil {
		t.Fatal(err)
	}
	little := runFile(t, dir, path, "--jobs", "3", "--set", "found.effort=0.1").table(t, "found")
	resumed := runFile(t, dir, path, "--jobs", "2")
	resumed.expect(t, 0, "stage=found", "!stage=found variant=base computed=0")
	if want := fmt.Sprint("reused=", 16+len(little)-1); !slices.Contains(strings.Fields(resumed.printed), want) {
		t.Errorf("want %s in\n%s", want, resumed.printed)
	}
	fresh := runFile(t, t.TempDir(), path, "--jobs", "1").table(t, "found")
	if !slices.EqualFunc(resumed.table(t, "found"), fresh, slices.Equal) {
		t.Error("a resumed search on two processors differs from a fresh one on one")
	}
	other := runText(t, rosslerIn(1, 1), set("found.seed=5", "trajectory.time=700")...).table(t, "found")
	for row := 1; row < len(little); row++ {
		if name := little.text(row, "cycle"); fresh.find("cycle", name) == len(fresh) || other.find("cycle", name) == len(other) {
			t.Errorf("the cycle %s is lost, or has another name, with more effort or another seed", name)
		}
	}
}

func TestForcedCyclesWindAndCloseAtTheStrobe(t *testing.T) {
	r := runText(t, searched("pendulum", "start: [0.2, 0], time: 5000", "max_period: 9*pi, effort: 0.3")+`
  averages: {kind: weigh, needs: [spectra, trajectory], observables: {balance: g*v*cos(omega*t) - v^2/q}}
  expanded: {kind: expand, needs: [spectra], max_order: 1, observables: {spin: v}}`)
	found, spectra := r.table(t, "found"), r.table(t, "spectra")
	winding := found.rows("winding_theta", func(turns float64) bool { return turns != 0 })
	if len(winding) == 0 {
		t.Fatalf("no cycle winds:\n%s", r.printed)
	}
	for row := 1; row < len(found); row++ {
		requireWithin(t, "a period", found.at(row, "period"), 3*math.Pi*found.at(row, "length"), 1e-12)
		requireWithin(t, "the contraction", spectra.at(row, "log_multiplier_1")+spectra.at(row, "log_multiplier_2"), -found.at(row, "period")/2, 1e-9)
	}
	// On every cycle, the drive's work is what friction takes.
	requireWithin(t, "the balance of power", r.table(t, "averages").at(1, "mean"), 0, 1e-12)

	row := winding[len(winding)-1]
	path := runText(t, fmt.Sprintf("system: pendulum\nstages: {path: {kind: integrate, start: [%s, %s], time: %s}}",
		found.text(row, "theta"), found.text(row, "v"), found.text(row, "period"))).table(t, "path")
	for _, column := range []string{"theta", "v", "winding_theta"} {
		requireWithin(t, column+" after a period", path.last(column), found.at(row, column), 1e-8)
	}
}

// The flow has two positive exponents, and cycles whose leading multipliers are complex.
func TestSearchAndWeightsOfAPublishedFlow(t *testing.T) {
	var flows []struct {
		Name                                    string
		Variables, Parameters, Equations, Start json.RawMessage
		MeanSquare                              []float64 `json:"mean_square"`
		Orbits                                  [][2]float64
	}
	text, err := os.ReadFile("../testdata/reference/flows.json")
	if err != nil || json.Unmarshal(text, &flows) != nil {
		t.Fatal("flows.json cannot be read: ", err)
	}
	for _, f := range flows {
		if f.Name != "HyperLorenz" {
			continue
		}
		r := runText(t, searched(fmt.Sprintf("{variables: %s, parameters: %s, equations: %s}", f.Variables, f.Parameters, f.Equations),
			fmt.Sprintf("start: %s, time: 1500", f.Start), "max_period: 5, effort: 0.4")+`
  leading: {kind: floquet, needs: [found], exponents: 2}
  averages: {kind: weigh, needs: [spectra, trajectory], observables: {square: x^2}}`)
		r.expect(t, 0, "complex pair")
		found, averages, weights := r.table(t, "spectra"), r.table(t, "averages"), r.table(t, "averages.weights")
		for _, orbit := range f.Orbits {
			if same := found.rows("period", func(period float64) bool { return math.Abs(period/orbit[0]-1) < 1e-8 }); len(same) > 0 {
				requireWithin(t, "an exponent", found.at(same[0], "exponent")/orbit[1], 1, 0.02)
			} else if orbit[0] < 5 {
				t.Errorf("the orbit %v is not found", orbit)
			}
		}
		requireSame(t, "the leading multipliers", r.table(t, "leading"), found, 1e-9, "log_multiplier_1", "log_multiplier_2", "angle")
		requireWithin(t, "the mean square", averages.at(1, "mean"), f.MeanSquare[0], 4*math.Hypot(averages.at(1, "standard_error"), f.MeanSquare[1]))
		requireWithin(t, "its relative error", averages.at(1, "standard_error")/averages.at(1, "mean"), 0.01, 0.01)
		sum := 0.0
		for _, row := range weights.rows("weight", func(weight float64) bool { return weight >= 0 }) {
			sum += weights.at(row, "weight")
		}
		requireWithin(t, "the sum of the weights", sum, 1, 1e-12)
		if trials := r.table(t, "averages.convergence"); !(trials.last("misfit") < trials.at(1, "misfit")/3) {
			t.Errorf("the misfit does not fall: %v", trials)
		}
	}
}

func TestSearchesThatCannotWork(t *testing.T) {
	for _, c := range []struct {
		name, text string
		status     int
		phrase     string
	}{
		{"at rest", searched("{model: lorenz, parameters: {r: 10}}", "start: [1, 1, 1], time: 1000", "effort: 0.1"), 1, "has come to rest"},
		{"short", searched("lorenz", "start: [8, 9, 20], time: 2", "effort: 0.1"), 1, "too short"},
		{"clock", searched(inline("x, v, s", "x: v, v: 0.3*cos(s) + x - x^3 - 0.2*v, s: 1"), "start: [0.1, 0.25, 0], time: 900", "effort: 0.1"), 1, "s drifts from"},
		{"conserved", searched(inline("x, y, u, v", "x: u, y: v, u: -x - 2*x*y, v: -y - x^2 + y^2"), "start: [0, 0.1, 0.55, 0], time: 900", "effort: 0.1, max_period: 15"), 1, "conserved quantity"},
		{"too low", searched("rossler", "start: [1, 1, 0], time: 900", "effort: 0.1, max_period: 3"), 1, "raise max_period"},
		{"too high", searched("rossler", "start: [1, 1, 0], time: 900", "max_period: 1e5"), 1, "past the limit"},
		{"no period", searched("{model: duffing, forcing_period: null}", "start: [1, 1]", "effort: 1"), 2, "forcing_period"},
		{"below the forcing", searched("duffing", "start: [1, 1]", "max_period: 6"), 2, "shorter than 6.283185"},
		{"no length", searched("rossler", "start: [1, 1, 0]", "effort: 0.1") + "  e: {kind: expand, needs: [spectra]}", 1, "name a section"},
	} {
		t.Run(c.name, func(t *testing.T) { runText(t, c.text).expect(t, c.status, c.phrase) })
	}
}

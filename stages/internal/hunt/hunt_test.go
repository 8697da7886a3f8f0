package hunt

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

func twoModeHunter(t testing.TB) *Hunter {
	model := flowtest.TwoMode
	g, nodes := model.Build(t, "x1 - 0.44", "1", "0", "0", "0")
	f := taylor.New(g, nodes[:4], model.Planes())
	section := poincare.Section{Slice: symmetry.NewSlice(model.Group, 4, nil), Surface: g.Compile(nodes[4:]...)}
	returner, orbit := section.NewReturner(f), [][]float64{{0.44, 0, -1.4, 0.1}}
	for i := range 100 {
		orbit = append(orbit, slices.Clone(returner.Fly(orbit[i])[0].End))
	}
	m, err := interval.Refine(t.Context(), flow.System{Flow: f, Group: model.Group}, section, orbit, 0.05)
	if err != nil {
		t.Fatal(err)
	}
	return New(flow.System{Flow: f, Group: model.Group}, section, &m, Options{Segments: 2, MaxIterations: 40, Tolerance: 1e-11})
}

func TestATwinIsNotTakenForItsPartner(t *testing.T) {
	h := twoModeHunter(t)
	for _, twins := range [][2]symbolic.Word{{"001", "011"}, {"0011", "0001"}} {
		h.m.Cycle(&h.guess, twins[1])
		if _, err := h.shoot(twins[0], 1); err == nil || !strings.Contains(err.Error(), "another itinerary, "+string(twins[1])) {
			t.Errorf("the guess for %s passes as %s: %v", twins[1], twins[0], err)
		}
	}
}

// With its branches cut short, the map no longer resolves cycles that are still
// within reach, so its estimates of their weights can be checked.
func TestWeightsPastTheResolvedCuspAreBounds(t *testing.T) {
	h := twoModeHunter(t)
	shallow := *h.m
	shallow.Branches = slices.Clone(shallow.Branches)
	for k, branch := range shallow.Branches {
		var knots, values []float64
		for i, u := range branch.Graph.Cubic.Knots {
			if math.Abs(u) < -math.Log(1e-6) {
				knots, values = append(knots, u), append(values, branch.Graph.Cubic.Values[i])
			}
		}
		shallow.Branches[k].Graph = spline.InterpolateFalling(knots, values)
	}
	words, _ := h.m.Grammar.Cycles(9, 1000)
	checked := 0
	for _, w := range words {
		cycle, err := h.Find(w)
		if err != nil {
			t.Fatal(w, err)
		}
		var guess interval.Cycle
		shallow.Cycle(&guess, w)
		excess := floats.Sum(guess.Stretches) - cycle.Stretch
		if guess.Clearance <= 1 {
			checked++
		} else {
			excess = math.Abs(excess)
		}
		if excess > math.Log(1.1) {
			t.Errorf("%s: the map gives ln|Λ| = %v, and the flow %v", w, floats.Sum(guess.Stretches), cycle.Stretch)
		}
	}
	if checked < 20 {
		t.Errorf("only %d cycles lie past the cut", checked)
	}
}

func BenchmarkFind(b *testing.B) {
	h := twoModeHunter(b)
	for b.Loop() {
		if _, err := h.Find("001011101011"); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkReturnMap(b *testing.B) {
	for b.Loop() {
		twoModeHunter(b)
	}
}

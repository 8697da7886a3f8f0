package symmetry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestNearestBeatsEveryElementTried(t *testing.T) {
	g := Group{Planes: []Plane{{0, 1, -1}, {2, 3, 2}, {4, 5, 5}}, Flip: []int{1, 3, 5, 6}, Angles: []Angle{{7, 2 * math.Pi}}}
	random, matcher := rand.New(rand.NewPCG(5, 6)), g.NewMatcher(8)
	for range 200 {
		x, y := make([]float64, 8), make([]float64, 8)
		for i := range x {
			x[i], y[i] = 3*random.NormFloat64(), 3*random.NormFloat64()
		}
		square := func(e Element) float64 {
			moved := slices.Clone(x)
			g.Apply(e, moved, 8)
			g.Unwind(moved, y)
			return math.Pow(floats.Distance(moved, y, 2), 2)
		}
		best, least := matcher.Nearest(x, y)
		if math.Abs(square(best)-least) > 1e-10 || square(best.Times(best).Times(best.Inverse()))-least > 1e-10 {
			t.Fatalf("%v gives %v, not %v", best, square(best), least)
		}
		for k := range 400 {
			if e := (Element{float64(k/2) * math.Pi / 100, k%2 == 1}); square(e) < least-1e-9 {
				t.Fatalf("%v gives %v, below the %v of %v", e, square(e), least, best)
			}
		}
		g.Sketch(x, x)
		g.Sketch(y, y)
		if bound := math.Pow(floats.Distance(x, y, 2), 2); bound > least+1e-9 {
			t.Fatalf("the sketches are %v apart, and the points only %v", bound, least)
		}
	}
}

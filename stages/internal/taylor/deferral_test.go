package taylor

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

func TestDeferredSumsKeepTheirBitsOnEveryKernel(t *testing.T) {
	const sites, tangents = 72, 11
	f := newFlow(t, lorenz96(sites))
	// follow takes some steps, between which lanes end and vectors are set and read.
	follow := func(deferring bool) []float64 {
		s := f.NewStepper(flow.Options{Tolerance: 1e-8, Tangents: tangents, TangentTolerance: 1e-8}).(*stepper)
		if s.deferral == nil {
			t.Fatal("so many vectors should be deferred")
		} else if !deferring {
			s.deferral = nil
		}
		random := rand.New(rand.NewPCG(1, 1))
		draw := func(n int) (x []float64) {
			for range n {
				x = append(x, random.NormFloat64())
			}
			return x
		}
		for lane := range 5 {
			s.SetState(lane, draw(sites))
			s.SetTangents(lane, draw(sites*tangents))
		}
		for i, lanes := range []int{5, 5, 5, 2, 2, 2, 2, 2, 2} {
			var steps [flow.Lanes]float64
			copy(steps[:], slices.Repeat([]float64{1}, lanes))
			switch s.Step(&steps); i {
			case 4:
				s.SetTangents(1, draw(sites*tangents))
			case 6:
				s.InterleavedTangents()[3][0] *= 2
			}
		}
		ends := make([]float64, 2*sites*tangents)
		s.Tangents(0, ends)
		s.Tangents(1, ends[sites*tangents:])
		return ends
	}
	want := follow(false)
	for _, f.kernel = range kernel.Available() {
		if !slices.Equal(follow(true), want) {
			t.Errorf("kernel %s: deferring changes the tangent vectors", f.kernel.Name)
		}
	}
}

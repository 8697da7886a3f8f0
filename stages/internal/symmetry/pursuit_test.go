package symmetry

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func TestAPursuitGivesTheFramesOfFollow(t *testing.T) {
	for _, mode := range []int{1, -1, 2} {
		for _, size := range []float64{1e-200, 1e-40, 1, 1e120} {
			s := NewSlice(Group{Planes: []Plane{{X: 0, Y: 1, Mode: mode}}}, 2, []float64{1, 0})
			random, frame, pursuit, angle, refusals := rand.New(rand.NewPCG(1, 1)), Identity, Identity.Pursuit(), 0.0, 0
			for range 500 {
				turn := 0.5 + random.NormFloat64()
				z := cmplx.Rect(size*(0.1+random.Float64()), angle+turn)
				x := []float64{real(z), imag(z)}
				next, continuous := s.Follow(frame, x)
				if continuous {
					frame, angle = next, angle+turn
				} else {
					refusals++
				}
				if s.Pursue(&pursuit, x) != continuous || pursuit.Frame() != frame {
					t.Fatalf("mode %d, size %v: the pursuit has %v, and Follow %v", mode, size, pursuit.Frame(), frame)
				}
			}
			if refusals == 0 || frame.turns == 0 {
				t.Errorf("mode %d, size %v: %d refusals and %d turns test too little", mode, size, refusals, frame.turns)
			}
		}
	}
}

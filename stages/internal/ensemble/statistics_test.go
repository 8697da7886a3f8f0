package ensemble

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A phase that drifts and diffuses, and also jitters without getting anywhere.
func TestDiffusionIgnoresBoundedMotion(t *testing.T) {
	const drift, diffusion, jitter, window = 0.3, 0.05, 1.0, 10.0
	random, members := rand.New(rand.NewPCG(1, 1)), make([]Member, 4000)
	for i := range members {
		members[i].Stretches = []float64{-2 * window * Windows, window * Windows}
		offset := jitter * random.NormFloat64()
		for k := range Windows {
			next := jitter * random.NormFloat64()
			members[i].Shifts[k] = drift*window + math.Sqrt(2*diffusion*window)*random.NormFloat64() + next - offset
			offset = next
		}
	}
	a := Average(members, window*Windows)
	if a.Exponents[0] != (Mean{1, 0}) || math.Abs(a.PhaseVelocity.Value-drift) > 3*a.PhaseVelocity.Error ||
		math.Abs(a.Diffusion.Value-diffusion) > 3*a.Diffusion.Error || a.Diffusion.Error > diffusion/20 {
		t.Errorf("got %+v", a)
	}
}

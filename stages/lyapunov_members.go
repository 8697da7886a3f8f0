package stages

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/orbitrun/orbitrun/stages/internal/ensemble"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// startMembers starts an ensemble in the second half of a trajectory, past its
// transient. Members are spread evenly in time, not over the samples, which crowd where
// the flow is fast: a flow with nearly equal return times would remember that for long.
func startMembers(motion *flow.System, samples *reduction.Samples, p lyapunovParams) []ensemble.Member {
	random, exponents := rand.New(rand.NewPCG(uint64(p.Seed), 0)), p.exponents(motion)
	low, high := slices.Clone(samples.Point(0)), slices.Clone(samples.Point(0))
	for i := 1; i < samples.Len() && motion.Discrete; i++ {
		for j, x := range samples.Point(i) {
			low[j], high[j] = min(low[j], x), max(high[j], x)
		}
	}
	return list.Make(p.Trajectories, func(i int) ensemble.Member {
		along := (1 + (float64(i)+random.Float64())/float64(p.Trajectories)) / 2
		time := (1-along)*samples.Times[0] + along*samples.Times[samples.Len()-1]
		point := samples.Point(min(sort.SearchFloat64s(samples.Times, time), samples.Len()-1))
		m := ensemble.NewMember(motion, point, exponents, random)
		// A map's attractor may reach the very edge of its basin, as that of 4x(1 − x)
		// does, so a member that was moved out of the trajectory's range is moved inward.
		for j, x := range m.State {
			angle := slices.ContainsFunc(motion.Group.Angles, func(a symmetry.Angle) bool { return a.Index == j })
			if !angle && (x < low[j] || x > high[j]) && 2*math.Abs(x-point[j]) < high[j]-low[j] {
				m.State[j] = 2*point[j] - x
			}
		}
		return m
	})
}

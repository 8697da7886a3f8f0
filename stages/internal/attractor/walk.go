package attractor

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A Walk says how to sample trajectories of the attractor, in a portrait's scales.
type Walk struct {
	// Nudge is how far each starts from a given point. In Transient, it falls back
	// onto the attractor. A forced system then goes on to its next tick.
	Nudge, Transient float64
	Interval         float64
	Samples          int
}

// From returns the samples of a trajectory from beside each start. One that fails,
// or leaves the attractor far behind, has fewer than the others.
func (w Walk) From(system *flow.System, stepper flow.Stepper, random *rand.Rand, starts [][]float64) [][]float64 {
	const farAway = 1e3
	dim, free := system.Dim(), system.Free()
	paths, firsts := make([][]float64, len(starts)), make([]float64, len(starts))
	x, v := make([]float64, dim), make([]float64, dim)
	flow.Drive(stepper, flow.Tasks{
		Count: len(starts), MaxSteps: 2000 * (w.Samples + int(w.Transient/w.Interval)),
		Begin: func(task, lane int) float64 {
			copy(x, starts[task])
			system.Group.Wrap(x)
			for _, j := range free {
				// A coordinate that is 0 may be so on an invariant subspace, and stays.
				x[j] += w.Nudge * min(math.Abs(x[j]), 1) * random.NormFloat64()
			}
			stepper.SetState(lane, x)
			paths[task], firsts[task] = make([]float64, 0, w.Samples*dim), system.ToTick(x)+w.Transient
			return firsts[task] + float64(w.Samples)*w.Interval
		},
		Stepped: func(step flow.Step) bool {
			for path := &paths[step.Task]; len(*path) < w.Samples*dim; {
				time := firsts[step.Task] + float64(len(*path)/dim)*w.Interval
				if time > step.Time {
					break
				}
				stepper.Within(step.Lane, time-(step.Time-step.Size), x, v)
				*path = append(*path, x...)
				system.Group.Unwind(x, starts[step.Task])
				if slices.ContainsFunc(free, func(j int) bool { return !(math.Abs(x[j]-starts[step.Task][j]) < farAway) }) {
					return false
				}
			}
			return true
		},
		Failed: func(int, error) {},
	})
	return paths
}

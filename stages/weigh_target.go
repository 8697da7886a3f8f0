package stages

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/weights"
)

// A target is the motion that weighted cycles are to imitate.
type target struct {
	motion   flow.System
	portrait attractor.Portrait
	kernels  *weights.Kernels
	// chain is the trajectory, and halves holds the kernels' means over its two halves.
	chain  shooting.Orbit
	halves [][]float64
	// doubt is the largest relative error of a variable's mean square over it.
	doubt float64
}

func newTarget(job runner.Job, sys *model.System, t result.Trajectory) (*target, error) {
	const centres, leastLoops = 127, 20
	g := &target{motion: sys.Motion(t.Stepping), chain: t.Settled(sys)}
	even, err := t.Outline(sys)
	if err != nil {
		return nil, err
	}
	if g.portrait, err = attractor.NewPortrait(g.motion, even); err != nil {
		return nil, fmt.Errorf("%w, so there is nothing to weigh the cycles against", err)
	}
	if loops := g.chain.Period() / g.portrait.Loop; loops < leastLoops {
		return nil, fmt.Errorf("the trajectory makes only %.0f loops, too few to estimate errors from; integrate for some thousands, of %.3g each", loops, g.portrait.Loop)
	}
	g.portrait.Scales.Shrink(even)
	dim := sys.Dim()
	g.kernels = weights.NewKernels(sys.Group, slices.Concat(list.Make(centres, func(i int) []float64 {
		return even[i*(len(even)/dim)/centres*dim:][:dim]
	})...), dim, g.portrait.Radius)
	return g, g.measure(job)
}

// measure finds the kernels' means over the halves of the chain.
func (g *target) measure(job runner.Job) error {
	// The samples in a loop are no whole number, lest they keep time with it.
	const perLoop, mostSamples = 9.618, 40_000
	g.halves = make([][]float64, 2)
	var samples [2][]float64
	err := job.Parallel(2, func() func(int) error {
		return func(i int) error {
			half := g.part(i, 2)
			points, err := shooting.NewTracer(g.motion, 1e-10).Spread(&half, int(min(perLoop*half.Period()/g.portrait.Loop, mostSamples))+1)
			g.portrait.Scales.Shrink(points)
			g.halves[i], samples[i] = g.kernels.Means(points), points
			return err
		}
	})
	if err == nil {
		g.doubt = weights.Doubt(attractor.NewCloud(g.motion.Group, slices.Concat(samples[:]...), g.motion.Dim()))
	}
	return err
}

// wanders reports whether the chain is long, and yet gives averages less than two
// good digits, as when the motion drifts slowly between parts of the attractor. A
// short one is taken to be meant so.
func (g *target) wanders() bool {
	const manyLoops, twoDigits = 300, 0.015
	return g.chain.Period() > manyLoops*g.portrait.Loop && g.doubt > twoDigits
}

// part returns one of some parts of the chain, which have equally many segments.
func (g *target) part(i, parts int) shooting.Orbit {
	from, to, dim := i*g.chain.Len()/parts, (i+1)*g.chain.Len()/parts, g.motion.Dim()
	return shooting.Orbit{Points: g.chain.Points[from*dim : to*dim], Times: g.chain.Times[from:to]}
}

// means returns the kernels' means over the whole chain.
func (g *target) means() []float64 {
	first := g.part(0, 2)
	share := first.Period() / g.chain.Period()
	return weights.Mix(g.halves, []float64{share, 1 - share})
}

// misfit returns the relative distance of some means from those of the second half.
func (g *target) misfit(means []float64) float64 {
	return floats.Distance(means, g.halves[1], 2) / floats.Norm(g.halves[1], 2)
}

// extend adds trajectories that branch off the chain, each as long, and returns their
// number. It adds none if one of them fails, or if they go where the chain did not.
func (g *target) extend(job runner.Job) (int, error) {
	const batches, nudge, transientLoops, mostLoops = 2, 1e-5, 20, 10_000
	loop, dim, scaled := g.portrait.Loop, g.motion.Dim(), g.motion.Rescaled(g.portrait.Scales)
	walk := attractor.Walk{Nudge: nudge, Transient: transientLoops * loop, Interval: loop, Samples: int(min(g.chain.Period()/loop, mostLoops))}
	paths := make([][]float64, batches*flow.Lanes)
	err := job.Parallel(batches, func() func(int) error {
		return func(batch int) error {
			starts := list.Make(flow.Lanes, func(lane int) []float64 {
				start := slices.Clone(g.chain.Point((batch*flow.Lanes + lane) * g.chain.Len() / len(paths)))
				g.portrait.Scales.Shrink(start)
				return start
			})
			stepper := scaled.NewStepper(flow.Options{Tolerance: 1e-12})
			copy(paths[batch*flow.Lanes:], walk.From(&scaled, stepper, rand.New(rand.NewPCG(uint64(batch), 0)), starts))
			return nil
		}
	})
	points := slices.Concat(paths...)
	if err != nil || len(points) < len(paths)*walk.Samples*dim {
		return 0, err
	}
	g.portrait.Scales.Restore(points)
	longer := *g
	longer.chain = shooting.Orbit{Points: points, Times: slices.Repeat([]float64{loop}, len(points)/dim)}
	if err := longer.measure(job); err != nil || floats.Distance(longer.means(), g.means(), 2) > 3*floats.Distance(g.halves[0], g.halves[1], 2) {
		return 0, err
	}
	*g = longer
	return len(paths), nil
}

// ofCycles returns the kernels' means over each cycle.
func (g *target) ofCycles(job runner.Job, cycles []result.Cycle) ([][]float64, error) {
	const perLoop = 16
	means := make([][]float64, len(cycles))
	return means, job.Parallel(len(means), func() func(int) error {
		tracer := shooting.NewTracer(g.motion, 1e-8)
		return func(i int) error {
			curve, err := tracer.Spread(&cycles[i].Orbit, perLoop*int(cycles[i].Orbit.Period()/g.portrait.Loop+2))
			g.portrait.Scales.Shrink(curve)
			means[i] = g.kernels.Means(curve)
			return err
		}
	})
}

// integrate returns the batches of each observable that a flow adds up.
func (g *target) integrate(job runner.Job, observing flow.Flow) ([]weights.Batches, error) {
	count := min(weights.BatchCount, g.chain.Len())
	batches := list.Make(observing.Dim()-g.motion.Dim(), func(int) weights.Batches { return make(weights.Batches, count) })
	if len(batches) == 0 {
		return nil, nil
	}
	return batches, job.Parallel(count, func() func(int) error {
		stepper := observing.NewStepper(flow.Options{Tolerance: 1e-12})
		return func(b int) error {
			part := g.part(b, count)
			integrals, err := shooting.Integrals(stepper, &part)
			if err != nil {
				return fmt.Errorf("an observable is not smooth and finite along the trajectory: %w", err)
			}
			for k, sum := range weights.Mix(integrals, slices.Repeat([]float64{1}, len(integrals))) {
				batches[k][b] = weights.Batch{Integral: sum, Time: part.Period()}
			}
			return nil
		}
	})
}

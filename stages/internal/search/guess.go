package search

import (
	"errors"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// FromGuess returns the cycle that passes near a point with about a given period,
// and the plan that it was found under, whose scales are those of the guess's own path. It
// shoots with at least the given number of segments in each loop.
func FromGuess(system flow.System, point []float64, period float64, segments int, limits Limits) (Cycle, Plan, error) {
	dim, samples := system.Dim(), 512
	if system.Discrete {
		samples = int(period)
	}
	tracer := shooting.NewTracer(system, flow.Rounding)
	follow := func(point []float64, period float64, samples int) ([]float64, error) {
		// One long segment serves as the path, since no time reaches its end.
		path := shooting.Orbit{Points: point, Times: []float64{period * (1 + 1e-9)}}
		if system.Discrete {
			path.Times[0] = period + 1
		}
		return tracer.At(&path, list.Make(samples+1, func(i int) float64 { return float64(i) * period / float64(samples) }))
	}
	points, err := follow(point, period, samples)
	if err != nil {
		return Cycle{}, Plan{}, err
	}
	// A coordinate that stays at 0 but for rounding gets its size from a path nearby.
	if other, err := follow(beside(&system, point), period, samples); err == nil {
		points = append(points, magnified(points, other, dim)...)
	}
	plan, err := NewPlan(system, points, period, 0)
	if err != nil {
		return Cycle{}, Plan{}, errors.New("the point is at rest, or moves only with the symmetry; the equilibrium stage finds such solutions")
	}
	w := NewWorker(system, &plan)
	l := w.fine()
	if system.Autonomous() {
		period = w.nearestReturn(plan.Starts[:dim], period)
	}
	if samples = plan.segments(&system, period); !system.Discrete {
		samples = max(samples, int(float64(segments)*period/plan.Loop))
	}
	if points, err = follow(point, period, samples); err != nil {
		return Cycle{}, Plan{}, err
	}
	plan.Scales.Shrink(points)
	guess := l.evenChain(points, period/float64(samples))
	plan.Scales.Restore(guess.Points)
	cycle, err := w.Close(guess, limits)
	return cycle, plan, err
}

// nearestReturn returns the time, near a rough period, at which the trajectory from
// a point comes nearest to it again. An exact point then needs no other change,
// which matters where orbits come in families: the guess chooses the member.
func (w *Worker) nearestReturn(point []float64, period float64) float64 {
	l, dim := w.fine(), len(point)
	window := min(period/4, max(w.plan.Loop/2, period/50))
	stepper, x, v := l.system.NewStepper(flow.Options{Tolerance: flow.Rounding}), make([]float64, dim), make([]float64, dim)
	best, least := period, math.Inf(1)
	flow.Drive(stepper, flow.Tasks{
		Count: 1, MaxSteps: 10_000_000,
		Begin: func(_, lane int) float64 {
			stepper.SetState(lane, point)
			return period + window
		},
		Stepped: func(step flow.Step) bool {
			began := step.Time - step.Size
			square := func(t float64) float64 {
				stepper.Within(step.Lane, t, x, v)
				return l.matcher.Square(point, x)
			}
			// A step is a small part of a loop, so the distance has one minimum in it at most.
			low, high := max(period-window-began, 0), step.Size
			for i := 0; i < 90 && low < high; i++ {
				if a, b := (2*low+high)/3, (low+2*high)/3; square(a) < square(b) {
					high = b
				} else {
					low = a
				}
			}
			if low <= step.Size && square(low) < least {
				best, least = began+low, square(low)
			}
			return true
		},
		Failed: func(int, error) {}, // The caller follows the path again, and reports that.
	})
	return best
}

// beside returns a point with each free coordinate changed by a part in a million.
func beside(system *flow.System, point []float64) []float64 {
	point = slices.Clone(point)
	for _, j := range system.Free() {
		point[j] *= 1 + 1e-6
	}
	return point
}

// magnified returns a copy of a path in which each coordinate that is only rounding
// error follows another path instead, enlarged to about its natural size.
func magnified(path, other []float64, dim int) []float64 {
	path = slices.Clone(path)
	for j := range dim {
		var own, others float64
		for i := j; i < len(path); i += dim {
			own, others = max(own, math.Abs(path[i])), max(others, math.Abs(other[i]))
		}
		for i := j; i < len(path) && own < 1e-6*others; i += dim {
			path[i] = 1e5 * other[i]
		}
	}
	return path
}

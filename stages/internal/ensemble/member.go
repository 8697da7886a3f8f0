// Package ensemble measures long-time averages directly, over many trajectories.
package ensemble

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Windows is the number of equal parts of a run in which the phase is recorded.
const Windows = 20

// A Member is one trajectory of an ensemble.
type Member struct {
	State []float64
	basis
	record
	// Shifts holds the phase gained in each window; NaN from a border crossing on.
	Shifts [Windows]float64
}

// NewMember returns a member near a point, with some random tangent vectors. Each
// free coordinate moves by a part in 100000, which keeps an invariant subspace and
// stays within all but the narrowest basin.
func NewMember(system *flow.System, point []float64, tangents int, random *rand.Rand) Member {
	m, free := Member{State: slices.Clone(point)}, system.Free()
	system.Group.Wrap(m.State)
	for _, i := range free {
		m.State[i] *= 1 + 1e-5*random.NormFloat64()
	}
	m.basis = newBasis(len(point), free, tangents, random)
	m.random = rand.New(rand.NewPCG(random.Uint64(), 0))
	m.whole.include(m.State)
	return m
}

// A Runner advances members, in one goroutine.
type Runner struct {
	// Divergence, if not nil, gives the rate at which volumes grow at a state.
	Divergence func(state []float64) float64

	system  flow.System
	stepper flow.Stepper
	slice   *symmetry.Slice
	widest  float64
	// end is the length of the run, with its transient.
	end float64
	// due lists the lanes whose bases wait for renewal by batch, which may be nil.
	batch *batch
	due   []int
	x, v  []float64
}

// NewRunner returns a runner for members with some tangent vectors each. Their
// phase is as a slice defines it.
func NewRunner(system flow.System, slice *symmetry.Slice, tangents int, tolerance float64) *Runner {
	stepper := system.NewStepper(flow.Options{Tolerance: tolerance, Tangents: tangents, TangentTolerance: tolerance})
	return &Runner{
		system: system, stepper: stepper, slice: slice, widest: widestRatio(tolerance),
		batch: newBatch(&system, stepper, tangents), x: make([]float64, system.Dim()), v: make([]float64, system.Dim()),
	}
}

// Run advances up to flow.Lanes members, by the method of Benettin et al.
// (Meccanica 15, 9, 1980). It discards the transient, in which the tangent vectors
// turn toward their natural directions, and then measures for a time, which for a
// map is a whole number.
func (r *Runner) Run(ctx context.Context, members []Member, transient, time float64) error {
	if r.system.Discrete {
		transient = math.Ceil(transient)
	}
	r.end = transient + time
	if err := r.leg(ctx, members, transient, transientLeg); err != nil {
		return err
	}
	for i := range members {
		clear(members[i].Stretches)
		members[i].history[0] = slices.Clone(members[i].Stretches)
	}
	for window := range Windows {
		if err := r.leg(ctx, members, windowLength(&r.system, time, window), window); err != nil {
			return err
		}
		for i := range members {
			members[i].history[window+1] = slices.Clone(members[i].Stretches)
		}
	}
	return nil
}

// windowLength divides a time into windows, which for a map hold whole iterations.
func windowLength(system *flow.System, time float64, window int) float64 {
	if system.Discrete {
		return math.Floor(time*float64(window+1)/Windows) - math.Floor(time*float64(window)/Windows)
	}
	return time / Windows
}

func (r *Runner) leg(ctx context.Context, members []Member, duration float64, window int) (err error) {
	if duration == 0 {
		return nil
	}
	var frames [flow.Lanes]symmetry.Pursuit
	var shifts [flow.Lanes]float64
	flow.Drive(r.stepper, flow.Tasks{
		Count: len(members), MaxSteps: 30_000_000,
		Begin: func(task, lane int) float64 {
			m := &members[task]
			r.system.Group.Wrap(m.State)
			r.stepper.SetState(lane, m.State)
			r.stepper.SetTangents(lane, m.Tangents)
			frame, border := r.slice.Fix(m.State)
			if frames[lane] = frame.Pursuit(); border != nil {
				shifts[lane] = math.NaN()
			} else {
				shifts[lane] = -frame.Phase()
			}
			m.plan(duration, window)
			return duration
		},
		Stepped: func(step flow.Step) bool {
			m := &members[step.Task]
			if r.slice.Continuous() && !math.IsNaN(shifts[step.Lane]) && !r.follow(&frames[step.Lane], step) {
				shifts[step.Lane] = math.NaN()
			}
			// One step of a map may stretch by any amount.
			m.steps++
			switch due := step.Count&(m.interval-1) == 0; {
			case step.Last || r.system.Discrete || due && r.batch == nil:
				r.renew(m, step.Lane, step.Last)
			case due:
				r.due = append(r.due, step.Lane)
			}
			if step.Last {
				r.stepper.State(step.Lane, m.State)
				if window != transientLeg {
					m.Shifts[window] = shifts[step.Lane] + frames[step.Lane].Frame().Phase()
				}
			}
			if (step.Count == m.next || step.Count%flow.LookoutSteps == 0 || step.Last) && err == nil {
				err = cmp.Or(r.observe(m, step, window), ctx.Err())
			}
			return err == nil
		},
		AllStepped: func() {
			if len(r.due) > 0 {
				r.renewDue(members)
			}
		},
		Failed: func(task int, failure error) {
			var breakdown *flow.Breakdown
			if errors.As(failure, &breakdown) {
				breakdown.Time += members[task].elapsed
			}
			err = failure
		},
	})
	return err
}

// renew renews one member's basis.
func (r *Runner) renew(m *Member, lane int, settle bool) {
	r.stepper.Tangents(lane, m.Tangents)
	m.pace(m.orthonormalise(r.system.Fixed, settle), r.widest, settle)
	r.stepper.SetTangents(lane, m.Tangents)
}

// renewDue renews the bases that are due. All members begin together, so a member's
// index is its lane.
func (r *Runner) renewDue(members []Member) {
	done := r.batch.orthonormalise(r.due)
	for _, lane := range r.due {
		m := &members[lane]
		if !done[lane] {
			r.renew(m, lane, false)
			continue
		}
		growths := unity
		for k := range r.batch.norms {
			norm := r.batch.norms[k][lane]
			m.grow(k, norm, false)
			growths.include(norm)
		}
		m.pace(growths.ratio(), r.widest, false)
	}
	r.due = r.due[:0]
}

// follow carries a frame through a step, and reports whether it could.
func (r *Runner) follow(pursuit *symmetry.Pursuit, step flow.Step) bool {
	r.stepper.State(step.Lane, r.x)
	if r.slice.Pursue(pursuit, r.x) {
		return true
	}
	next, _, err := r.slice.Track(pursuit.Frame(), func(t float64) []float64 {
		r.stepper.Within(step.Lane, t, r.x, r.v)
		return r.x
	}, 0, step.Size)
	*pursuit = next.Pursuit()
	return err == nil
}

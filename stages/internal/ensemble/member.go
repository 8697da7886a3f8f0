// Package ensemble measures long-time averages directly, over many trajectories.
package ensemble

import (
	"context"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Windows is the number of equal parts of a run in which the phase is recorded.
const Windows = 20

// A Member is one trajectory of an ensemble.
type Member struct {
	// State is where it is, and Tangents its orthonormal tangent vectors.
	State, Tangents []float64
	// Stretches holds the logarithm of each tangent vector's growth.
	Stretches []float64
	// growths holds the growth that is not yet in Stretches: logarithms are slow.
	growths []float64
	// Shifts holds the phase gained in each window; NaN from a border crossing on.
	Shifts [Windows]float64
}

// A Runner advances members, in one goroutine.
type Runner struct {
	stepper flow.Stepper
	slice   *symmetry.Slice
	x, v    []float64
}

// NewRunner returns a runner for a flow, with its phase as a slice defines it.
func NewRunner(f flow.Flow, slice *symmetry.Slice, tolerance float64) *Runner {
	options := flow.Options{Tolerance: tolerance, Tangents: f.Dim(), TangentTolerance: tolerance}
	return &Runner{f.NewStepper(options), slice, make([]float64, f.Dim()), make([]float64, f.Dim())}
}

// Run advances up to flow.Lanes members, by the method of Benettin et al.
// (Meccanica 15, 9, 1980). It discards the transient, in which the tangent vectors
// turn toward their natural directions, and then measures for a time.
func (r *Runner) Run(ctx context.Context, members []Member, transient, time float64) error {
	if transient > 0 {
		if err := r.leg(ctx, members, transient, 0); err != nil {
			return err
		}
	}
	for i := range members {
		clear(members[i].Stretches)
	}
	for window := range Windows {
		if err := r.leg(ctx, members, time/Windows, window); err != nil {
			return err
		}
	}
	return nil
}

// stepsPerBasis is the number of steps between orthonormalisations. A step
// stretches by no more than about e, so few digits are lost in between.
const stepsPerBasis = 6

func (r *Runner) leg(ctx context.Context, members []Member, duration float64, window int) (err error) {
	var frames [flow.Lanes]symmetry.Frame
	flow.Drive(r.stepper, flow.Tasks{
		Count: len(members), MaxSteps: 30_000_000,
		Begin: func(task, lane int) float64 {
			m := &members[task]
			r.stepper.SetState(lane, m.State)
			r.stepper.SetTangents(lane, m.Tangents)
			var border error
			frames[lane], border = r.slice.Fix(m.State)
			if border != nil {
				m.Shifts[window] = math.NaN()
			} else {
				m.Shifts[window] = -frames[lane].Phase()
			}
			return duration
		},
		Stepped: func(step flow.Step) bool {
			m := &members[step.Task]
			if r.slice.Continuous() && !math.IsNaN(m.Shifts[window]) && !r.follow(&frames[step.Lane], step) {
				m.Shifts[window] = math.NaN()
			}
			if step.Count%stepsPerBasis == 0 || step.Last {
				r.stepper.Tangents(step.Lane, m.Tangents)
				m.orthonormalise(step.Last)
				r.stepper.SetTangents(step.Lane, m.Tangents)
			}
			if step.Last {
				r.stepper.State(step.Lane, m.State)
				m.Shifts[window] += frames[step.Lane].Phase()
			}
			if step.Count%4096 == 1 && err == nil {
				err = ctx.Err()
			}
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return err
}

// follow carries a frame through a step, and reports whether it could.
func (r *Runner) follow(frame *symmetry.Frame, step flow.Step) bool {
	r.stepper.State(step.Lane, r.x)
	next, continuous := r.slice.Follow(*frame, r.x)
	var err error
	if !continuous {
		next, _, err = r.slice.Track(*frame, func(t float64) []float64 {
			r.stepper.Within(step.Lane, t, r.x, r.v)
			return r.x
		}, 0, step.Size)
	}
	*frame = next
	return err == nil
}

// orthonormalise is the modified Gram–Schmidt process. With settle, it brings
// Stretches up to date.
func (m *Member) orthonormalise(settle bool) {
	dim := len(m.State)
	for k := range dim {
		vector := m.Tangents[k*dim:][:dim]
		square := 0.0
		for _, x := range vector {
			square += x * x
		}
		norm := math.Sqrt(square)
		m.growths[k] *= norm
		if settle || m.growths[k] > 1e100 || m.growths[k] < 1e-100 {
			m.Stretches[k], m.growths[k] = m.Stretches[k]+math.Log(m.growths[k]), 1
		}
		scale := 1 / norm
		for i := range vector {
			vector[i] *= scale
		}
		for later := m.Tangents[(k+1)*dim:]; len(later) >= dim; later = later[dim:] {
			along := 0.0
			for i, x := range vector {
				along += x * later[i]
			}
			for i, x := range vector {
				later[i] -= along * x
			}
		}
	}
}

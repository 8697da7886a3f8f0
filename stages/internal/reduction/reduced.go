package reduction

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Equations returns the velocity of (x̂, θ, t) in a slice:
//
//	dx̂/dt = v(x̂) − θ̇·T·x̂,   θ̇ = ⟨v(x̂), t′⟩ / ⟨T·x̂, t′⟩.
//
// If rescaled, they are multiplied by the distance to the border, which removes
// the division. For the first Fourier mode slice that distance is x̂₁.
func Equations(g *expression.Graph, velocity []expression.Node, slice *symmetry.Slice, rescaled bool) []expression.Node {
	dim := len(velocity)
	tangent := make([]expression.Node, dim)
	for i := range tangent {
		tangent[i] = g.Constant(0)
	}
	for _, p := range slice.Planes {
		tangent[p.X], tangent[p.Y] = g.Scale(-float64(p.Mode), g.Variable(p.Y)), g.Scale(float64(p.Mode), g.Variable(p.X))
	}
	// ⟨T·x̂, t′⟩ is the distance to the border times the length of T·t′.
	turned := make([]float64, dim)
	slice.Tangent(turned, slice.Normal)
	length := floats.Norm(turned, 2)
	var along, across []expression.Term
	for i, weight := range slice.Normal {
		along = append(along, expression.Term{Weight: weight / length, Node: velocity[i]})
		across = append(across, expression.Term{Weight: weight / length, Node: tangent[i]})
	}
	phase, clock := g.Sum(0, along...), g.Sum(0, across...)
	if !rescaled {
		phase, clock = g.Quotient(phase, clock), g.Constant(1)
	}
	equations := make([]expression.Node, dim)
	for i := range equations {
		equations[i] = g.Sum(0,
			expression.Term{Weight: 1, Node: g.Product(clock, velocity[i])},
			expression.Term{Weight: -1, Node: g.Product(phase, tangent[i])})
	}
	return append(equations, phase, clock)
}

// ReducedFlow integrates a flow made from Equations, from a full-space start.
func ReducedFlow(ctx context.Context, f flow.Flow, slice *symmetry.Slice, start []float64, schedule Schedule) (samples Samples, err error) {
	dim := len(start)
	frame, err := slice.Fix(start)
	if err != nil {
		return samples, &BorderError{0, start}
	}
	state, x, v := append(slices.Clone(start), frame.Phase(), 0), make([]float64, dim+2), make([]float64, dim+2)
	slice.Reduce(state[:dim], frame)
	err = samples.add(0, state[:dim], state[dim], schedule.Time)

	stepper := f.NewStepper(flow.Options{Tolerance: schedule.Tolerance})
	var lookout flow.Lookout
	advance := func(step flow.Step) error {
		stepper.State(step.Lane, state)
		if !(slice.BorderDistance(state[:dim]) > 0) {
			return &BorderError{state[dim+1], state[:dim]}
		}
		slice.Flatten(state[:dim])
		stepper.SetState(step.Lane, state)
		for {
			time, sampled := schedule.due(samples.Len(), samples.Times[samples.Len()-1], state[dim+1])
			if !sampled {
				return ctx.Err()
			}
			// Time rises through the step, so halving finds the moment of the sample.
			copy(x, state)
			for low, high := 0.0, step.Size; x[dim+1] != time && high-low > 1e-16*step.Size; {
				middle := (low + high) / 2
				if middle == low || middle == high {
					break
				}
				stepper.Within(step.Lane, middle, x, v)
				if x[dim+1] < time {
					low = middle
				} else {
					high = middle
				}
			}
			slice.Flatten(x[:dim])
			if err := samples.add(time, x[:dim], x[dim], schedule.Time); err != nil {
				return err
			}
		}
	}
	flow.Drive(stepper, flow.Tasks{
		Count: 1, MaxSteps: maxSteps,
		Begin: func(_, lane int) float64 {
			stepper.SetState(lane, state)
			return math.Inf(1)
		},
		Stepped: func(step flow.Step) bool {
			if step.Last {
				err = &BorderError{state[dim+1], state[:dim]}
			} else {
				err = advance(step)
			}
			if err == nil && step.Count%flow.LookoutSteps == 0 {
				err = lookout.Look(state[dim+1], schedule.Time, state[:dim])
			}
			return err == nil && state[dim+1] < schedule.Time
		},
		Failed: func(_ int, failure error) {
			var breakdown *flow.Breakdown
			err = failure
			if errors.As(failure, &breakdown) {
				breakdown.Time, breakdown.State = state[dim+1], state[:dim]
			}
			if slice.BorderDistance(state[:dim]) < 1e-6*floats.Norm(state[:dim], 2) {
				err = &BorderError{state[dim+1], state[:dim]}
			}
		},
	})
	return samples, err
}

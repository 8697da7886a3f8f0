// Package dynamics is what a stage kind from another module sees of orbitrun: the
// system, and the results of the shipped kinds.
//
// Use [System] as the first type argument of a runner.Stage, and the other types as
// fields of its inputs. A point has a number for each of [System.Variables], and is
// in the full state space. Slices that are returned are the caller's own.
package dynamics

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// A System is the system section of an experiment: a flow, a map, a ring or a field.
// Several goroutines may use one.
type System struct{ model *model.System }

// Variables names the coordinates of a point.
func (s System) Variables() []string { return slices.Clone(s.model.Variables) }

// Follow steps the system from a point at the first of some rising times, and returns
// the point at each of them. The times of a map are whole numbers.
func (s System) Follow(ctx context.Context, start, times []float64) ([][]float64, error) {
	if problems := s.model.CheckEquations(); len(problems) > 0 {
		return nil, problems[0]
	}
	switch {
	case len(start) != len(s.model.Variables):
		return nil, fmt.Errorf("the start has %d numbers, but the system has %d variables", len(start), len(s.model.Variables))
	case len(times) == 0 || !slices.IsSorted(times) || !(times[len(times)-1]-times[0] < math.Inf(1)):
		return nil, errors.New("the times must be finite and rise, from that of the start")
	case slices.ContainsFunc(times, func(t float64) bool { return len(s.model.CheckTime(t, "time")) > 0 }):
		return nil, errors.New("the times of a map count iterations, so they are whole numbers")
	}
	state, duration := s.model.State(start, times[0]), times[len(times)-1]-times[0]
	points := [][]float64{slices.Clone(start)}
	for len(points) < len(times) && times[len(points)] == times[0] {
		points = append(points, slices.Clone(start))
	}
	if duration == 0 {
		return points, nil
	}
	stepping, err := s.model.SteppingFrom(ctx, state, duration)
	if err != nil {
		return nil, err
	}
	stepper, velocity := s.model.Motion(stepping).NewStepper(flow.Options{Tolerance: flow.Rounding}), make([]float64, len(state))
	flow.Drive(stepper, flow.Tasks{
		Count: 1, MaxSteps: math.MaxInt32,
		Begin: func(_, lane int) float64 {
			stepper.SetState(lane, state)
			return duration
		},
		Stepped: func(step flow.Step) bool {
			for len(points) < len(times) && times[len(points)]-times[0] <= step.Time {
				stepper.Within(step.Lane, step.Size-(step.Time-(times[len(points)]-times[0])), state, velocity)
				points = append(points, slices.Clone(state[:len(start)]))
			}
			err = ctx.Err()
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return points, err
}

// points returns the variables of consecutive states.
func (s System) points(states []float64) (points [][]float64) {
	for state := range slices.Chunk(states, s.model.Dim()) {
		points = append(points, slices.Clone(state[:len(s.model.Variables)]))
	}
	return points
}

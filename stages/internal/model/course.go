package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/spectral"
)

// A Request is what the user asks of a trajectory. A number that is 0 is left to the system.
type Request struct {
	Time, Interval           float64
	Tolerance, Step, MaxStep float64
}

// A Course is how to compute one trajectory.
type Course struct {
	Flow flow.Flow
	// Interval is the time between samples, or 0 for one after each step.
	Interval float64
	// Stepping is for the stages that follow.
	Stepping flow.Stepping
	Warnings []string
}

// Plan returns the course of the trajectory from a state. For a field, it first
// follows that trajectory roughly.
func (s *System) Plan(ctx context.Context, start []float64, r Request) (Course, error) {
	c := Course{Interval: r.Interval, Stepping: flow.Stepping{MaxStep: r.MaxStep}}
	if s.field == nil {
		c.Flow = s.Motion(c.Stepping).Flow
		return c, nil
	}
	survey, err := s.survey(ctx, start, r)
	if survey == nil {
		return c, err
	}
	if needed, enough := survey.NeededModes(ctx, err != nil); needed > 0 {
		advice := fmt.Sprintf("%d modes are too few for this trajectory, which needs %d; set modes to that", s.field.Modes, needed)
		if !enough {
			advice = fmt.Sprintf("%d modes are too few for this trajectory, which needs more than %d; it may have a shock, a corner or a singularity", s.field.Modes, needed)
		}
		if c.Warnings = []string{advice}; err != nil {
			err = fmt.Errorf("%s; with so few, %w", advice, err)
		}
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return c, err
	}
	c.Stepping = survey.Stepping(r.Tolerance, r.Step)
	grid, step := c.Stepping.Grid, c.Stepping.Step(flow.Rounding)
	c.Flow, c.Interval = s.field.Cautious(c.Stepping), cmp.Or(r.Interval, max(survey.Interval(step), min(r.Step, step)))
	if grid.Tolerance > 100*max(r.Tolerance, spectral.Usual) {
		c.Warnings = append(c.Warnings, fmt.Sprintf("steps of %.3g err by %.1g, and shorter ones would gain little, as when the equations are not smooth; "+
			"set step to try them", grid.Step, grid.Tolerance))
	}
	if limit := survey.Longest(); r.Step > limit {
		c.Warnings = append(c.Warnings, fmt.Sprintf("a step of %g is too long to follow this trajectory, which needs %.2g or less; shorten step, or leave it out", r.Step, limit))
	}
	return c, nil
}

// survey returns nil if the trajectory cannot begin, and else what it has seen, even if it fails.
func (s *System) survey(ctx context.Context, start []float64, r Request) (*spectral.Survey, error) {
	if fault := s.field.CheckPosedAt(start); fault != nil {
		return nil, errors.New("at the start, " + s.illPosed(fault))
	}
	return s.field.Survey(ctx, start, r.Time, r.MaxStep)
}

// SteppingFrom returns the finest stepping for what happens within some time of a
// state, where no trajectory has one to offer.
func (s *System) SteppingFrom(ctx context.Context, start []float64, time float64) (flow.Stepping, error) {
	if s.field == nil {
		return flow.Stepping{}, nil
	}
	survey, err := s.survey(ctx, start, Request{Time: time})
	if err != nil {
		return flow.Stepping{}, err
	}
	return survey.Stepping(spectral.Usual, 0), nil
}

// StatisticalTolerance returns a tolerance that is ample for averages over chaos.
// It is far looser for a field, whose method is of low order.
func (s *System) StatisticalTolerance() float64 {
	if s.field != nil {
		return 1e-7
	}
	return 1e-12
}

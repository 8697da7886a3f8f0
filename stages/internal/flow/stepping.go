package flow

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Stepping holds the choices of a trajectory about its steps. Whatever is
// computed from that trajectory keeps to them.
type Stepping struct {
	// MaxStep bounds the length of a step, unless it is 0.
	MaxStep float64
	// Grid is zero unless the system is a field.
	Grid Grid
}

// A Grid says how finely a field is followed. A stepper's steps all have one length,
// but for the last, so that where it ends is a smooth function of where it starts.
type Grid struct {
	// Step is the finest step, and Tolerance its relative error on the trajectory.
	// A Tolerance of 0 says that the step was dictated, and serves for any tolerance.
	Step, Tolerance float64
	// CoarseStep and CoarseModes are enough for a few digits.
	CoarseStep  float64
	CoarseModes int
	// Stiffness holds, for each field whose highest derivative has a weight that
	// varies, the constant that stands for that weight in the linear part.
	Stiffness []float64
}

// Step returns a field's step for a tolerance, between the finest and the coarse one.
// The error of a step goes as the fifth power of its length. Other systems have 0.
func (s Stepping) Step(tolerance float64) float64 {
	g := s.Grid
	if g.Tolerance > 0 && tolerance > g.Tolerance {
		g.Step = min(g.Step*math.Pow(tolerance/g.Tolerance, 0.2), g.CoarseStep)
	}
	return min(g.Step, cmp.Or(s.MaxStep, g.Step))
}

// WithStep returns the grid with a step dictated, unless that is 0.
func (g Grid) WithStep(step float64) Grid {
	if step > 0 {
		g.Step, g.Tolerance = step, 0
	}
	return g
}

// Doubts warns of exponents, which are in falling order, that the step for a tolerance
// cannot resolve: a direction must not shrink by much in one step.
func (s Stepping) Doubts(tolerance float64, exponents []float64) []string {
	const most = 3
	step := s.Step(tolerance)
	if step > most*s.Grid.CoarseStep {
		return []string{fmt.Sprintf("a step of %g is too long to follow this motion, for which even a few digits take %.2g; shorten step, or leave it out", step, s.Grid.CoarseStep)}
	}
	first := slices.IndexFunc(exponents, func(exponent float64) bool { return -exponent*step > most })
	if first < 0 {
		return nil
	}
	return []string{fmt.Sprintf("the exponents from number %d on, below %.3g, are too fast for a step of %.3g, and may be far off; "+
		"ask for fewer, or set a shorter step", first+1, -most/step, step)}
}

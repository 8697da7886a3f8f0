package flow

import "math"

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

// StepAt returns the step for a tolerance, between the finest and the coarse one.
// The error of a step goes as the fifth power of its length.
func (g Grid) StepAt(tolerance float64) float64 {
	if g.Tolerance == 0 || tolerance <= g.Tolerance {
		return g.Step
	}
	return min(g.Step*math.Pow(tolerance/g.Tolerance, 0.2), g.CoarseStep)
}

// WithStep returns the grid with a step dictated, unless that is 0.
func (g Grid) WithStep(step float64) Grid {
	if step > 0 {
		g.Step, g.Tolerance = step, 0
	}
	return g
}

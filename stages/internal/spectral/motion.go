package spectral

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A discretisation is an equation with some modes and a rule for its step.
type discretisation struct {
	*Equation
	// A state has modes, and the engine inner, which are no fewer.
	modes, inner int
	stepping     flow.Stepping
	// stretch multiplies the step.
	stretch float64
}

func (d discretisation) Dim() int { return d.WithModes(d.modes).Coefficients() + d.extras() }

func (d discretisation) NewStepper(o flow.Options) flow.Stepper {
	return d.newStepper(d.build(o), d.modes)
}

func (d discretisation) build(o flow.Options) build {
	b := build{modes: d.inner, tangents: o.Tangents, longest: d.stepping.Step(o.Tolerance), kernel: kernel.Best()}
	if o.MaxStep > 0 {
		b.longest = min(b.longest, o.MaxStep)
	}
	b.longest *= d.stretch
	copy(b.stiffness[:], d.stepping.Grid.Stiffness)
	return b
}

// Flow returns the equation as a flow.
func (e *Equation) Flow(s flow.Stepping) flow.Flow { return discretisation{e, e.Modes, e.Modes, s, 1} }

// Coarse returns the flow with the stepping's coarse step and modes, whatever the
// tolerance, and the position in a full state of each of its coordinates.
func (e *Equation) Coarse(s flow.Stepping) (_ flow.Flow, kept []int) {
	modes := s.Grid.CoarseModes
	for field := range e.Fields {
		for i := e.Index(field, 0); i < e.Index(field, modes+1); i++ {
			kept = append(kept, i)
		}
	}
	for i := range e.extras() {
		kept = append(kept, e.Coefficients()+i)
	}
	s.Grid = s.Grid.WithStep(s.Grid.CoarseStep)
	return discretisation{e, modes, modes, s, 1}, kept
}

// Rival returns a flow that differs from Flow by a little more than that errs. Its
// step is longer, so that it errs three times as much, and it has half as many modes
// again. Those are hidden, and start from 0 whenever a state is set.
func (e *Equation) Rival(s flow.Stepping) flow.Flow {
	return discretisation{e, e.Modes, e.Modes + (e.Modes+1)/2, s, math.Pow(3, 0.25)}
}

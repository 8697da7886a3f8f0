package spectral

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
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

func (d discretisation) NewStepper(o flow.Options) flow.Stepper { return d.newStepper(d.build(o), d.modes) }

func (d discretisation) build(o flow.Options) build {
	b := build{modes: d.inner, tangents: o.Tangents, longest: d.stepping.Grid.StepAt(o.Tolerance), kernel: kernel.Best()}
	for _, bound := range []float64{o.MaxStep, d.stepping.MaxStep} {
		if bound > 0 {
			b.longest = min(b.longest, bound)
		}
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

// A Gauge evaluates formulas at states, in one goroutine.
type Gauge struct {
	machine
	count int
}

// NewGauge returns a gauge for some of the formulas.
func (f Formulas) NewGauge(nodes []expression.Node) *Gauge {
	e := NewEquation(f, nil, false).Observing(f, nodes)
	for _, integrand := range f.Means {
		e.degree = max(e.degree, f.degree(integrand)-1)
	}
	return &Gauge{e.newMachine(build{modes: f.Modes, kernel: kernel.Best()}, f.Modes), len(nodes)}
}

// Evaluate stores the formulas' values in dst. The time and the spare variable may follow the coefficients in x.
func (g *Gauge) Evaluate(dst, x []float64) {
	size := g.domain.Coefficients() + 2
	for i, value := range x[:min(len(x), size)] {
		g.memory[g.input+i][0] = value
	}
	g.velocity()(g.memory, 1)
	for i := range g.count {
		dst[i] = g.memory[g.output+size+i][0]
	}
}

// A Lineariser gives the velocity with its Jacobian, in one goroutine.
type Lineariser struct {
	machine
	x []float64
}

// NewLineariser returns one for states with some modes, of an equation without a clock.
func (e *Equation) NewLineariser(modes int) *Lineariser {
	m := e.newMachine(build{modes: modes, tangents: 1, kernel: kernel.Best()}, modes)
	return &Lineariser{m, make([]float64, len(m.slotOf))}
}

// Evaluate stores the velocity at x in dst, and then its Jacobian by rows.
func (l *Lineariser) Evaluate(dst, x []float64) {
	dim := len(l.x)
	for lane := range flow.Lanes {
		l.put(l.input, lane, x)
	}
	for first := 0; first < dim; first += flow.Lanes {
		lanes, vector := min(flow.Lanes, dim-first), l.memory[l.tangents:][:dim]
		clear(vector)
		for lane := range lanes {
			vector[first+lane][lane] = 1
		}
		l.rates(dst[:dim], lanes)
		for i := range vector {
			copy(dst[dim+i*dim+first:], vector[i][:lanes])
		}
	}
}

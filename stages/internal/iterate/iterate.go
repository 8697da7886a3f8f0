// Package iterate steps a map as if it were a flow whose every step has length 1.
package iterate

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Map is the rule x → f(x). Several goroutines may share one.
type Map struct {
	graph *expression.Graph
	image []expression.Node
	group symmetry.Group
}

// New returns the map with the given components. The graph must not change afterwards.
//
// Angles are wrapped before each step, and not after it: they stay small, and
// still show how often the step has wound them.
func New(g *expression.Graph, image []expression.Node, angles []symmetry.Angle) *Map {
	return &Map{g, image, symmetry.Group{Angles: angles}}
}

// Dim returns the number of variables.
func (m *Map) Dim() int { return len(m.image) }

// NewStepper returns a stepper whose velocity is the displacement f(x) − x.
func (m *Map) NewStepper(o flow.Options) flow.Stepper {
	g, dim, outputs := m.graph.Clone(), m.Dim(), m.image
	s := &stepper{group: m.group, image: g.Compile(m.image...), product: make([]float64, dim)}
	if o.Tangents > 0 {
		zero := g.Constant(0)
		for k, entry := range g.Jacobian(m.image, dim) {
			if entry != zero {
				outputs, s.entries = append(outputs[:len(outputs):len(outputs)], entry), append(s.entries, [2]int{k / dim, k % dim})
			}
		}
	}
	s.step, s.values = g.Compile(outputs...), make([]float64, len(outputs))
	for i := range s.lanes {
		s.lanes[i] = lane{make([]float64, dim), make([]float64, dim), make([]float64, o.Tangents*dim)}
	}
	return s
}

type lane struct{ before, state, tangents []float64 }

type stepper struct {
	group symmetry.Group
	// step gives the image, and then the entries of the Jacobian that are not
	// always zero, whose rows and columns are in entries.
	image, step     *expression.Program
	entries         [][2]int
	lanes           [flow.Lanes]lane
	values, product []float64
}

func (s *stepper) Dim() int { return len(s.product) }

func (s *stepper) Velocity(dst, x []float64) {
	s.image.Evaluate(dst, x)
	for i := range s.product {
		dst[i] -= x[i]
	}
}

func (s *stepper) SetState(lane int, x []float64)          { copy(s.lanes[lane].state, x) }
func (s *stepper) SetTangents(lane int, vectors []float64) { copy(s.lanes[lane].tangents, vectors) }
func (s *stepper) State(lane int, dst []float64)           { copy(dst, s.lanes[lane].state) }
func (s *stepper) Tangents(lane int, dst []float64)        { copy(dst, s.lanes[lane].tangents) }

// Step cannot go backward, nor less than 1 forward.
func (s *stepper) Step(steps *[flow.Lanes]float64) {
	for i, limit := range steps {
		if limit != 0 {
			steps[i] = math.NaN()
			if s.advance(&s.lanes[i]) && limit >= 1 {
				steps[i] = 1
			}
		}
	}
}

// advance reports whether the image is finite.
func (s *stepper) advance(l *lane) bool {
	dim := s.Dim()
	for _, a := range s.group.Angles {
		// The margin keeps rounding from deciding the turns of a point at ±π.
		if x := &l.state[a.Index]; math.Abs(*x) > 0.501*a.Period {
			*x -= a.Period * a.Turns(*x)
		}
	}
	copy(l.before, l.state)
	s.step.Evaluate(s.values, l.before)
	copy(l.state, s.values)
	for vectors := l.tangents; len(vectors) > 0; vectors = vectors[dim:] {
		clear(s.product)
		for k, at := range s.entries {
			s.product[at[0]] += s.values[dim+k] * vectors[at[1]]
		}
		copy(vectors, s.product)
	}
	for _, x := range s.values {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return false
		}
	}
	return true
}

// Within stays at the start of the step until its end.
func (s *stepper) Within(lane int, t float64, x, v []float64) {
	l := &s.lanes[lane]
	copy(x, l.before)
	if t >= 1 {
		copy(x, l.state)
	}
	for i := range l.state {
		v[i] = l.state[i] - l.before[i]
	}
}

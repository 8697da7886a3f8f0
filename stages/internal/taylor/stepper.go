package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

type stepper struct {
	velocity *expression.Program
	// expand computes the series and their margins, and sum takes the step.
	expand, sum kernel.Routine
	// parts holds the state, and then the tangent vectors if there are any.
	parts    []part
	tangents int

	// The other slices, and sizes, point into memory.
	memory, state, vectors []kernel.Vector
	sizes                  *kernel.Vector
}

func (s *stepper) Dim() int { return len(s.state) }

func (s *stepper) Velocity(dst, x []float64) { s.velocity.Evaluate(dst, x) }

func (s *stepper) SetState(lane int, x []float64) {
	for i := range s.state {
		s.state[i][lane] = x[i]
	}
}

func (s *stepper) State(lane int, dst []float64) {
	for i := range s.state {
		dst[i] = s.state[i][lane]
	}
}

func (s *stepper) SetTangents(lane int, vectors []float64) {
	for j := range s.tangents {
		for i, x := range vectors[j*len(s.state):][:len(s.state)] {
			s.vectors[i*s.tangents+j][lane] = x
		}
	}
}

func (s *stepper) Tangents(lane int, dst []float64) {
	for j := range s.tangents {
		for i := range s.state {
			dst[j*len(s.state)+i] = s.vectors[i*s.tangents+j][lane]
		}
	}
}

func (s *stepper) Step(steps *[flow.Lanes]float64) {
	lanes := flow.Lanes
	for lanes > 0 && steps[lanes-1] == 0 {
		lanes--
	}
	s.expand(s.memory, lanes)
	for i := range s.parts {
		s.parts[i].limit(s.memory, steps[:lanes])
	}
	*s.sizes = *steps
	s.sum(s.memory, lanes)
}

func (s *stepper) Within(lane int, t float64, x, v []float64) {
	p := &s.parts[0]
	lane &= flow.Lanes - 1
	// Two variables at a time, since each sum is one chain of dependent operations.
	for i := 0; i < p.count; i += 2 {
		j := min(i+1, p.count-1)
		a, b := s.memory[p.series.Index+i*kernel.Stride:][:p.order+1], s.memory[p.series.Index+j*kernel.Stride:][:p.order+1]
		xa, xb, va, vb := a[0][lane], b[0][lane], a[1][lane], b[1][lane]
		if t != 0 {
			xa, xb, va, vb = a[p.order][lane], b[p.order][lane], 0, 0
			for k := p.order - 1; k >= 0; k-- {
				va, vb = math.FMA(va, t, xa), math.FMA(vb, t, xb)
				xa, xb = math.FMA(xa, t, a[k][lane]), math.FMA(xb, t, b[k][lane])
			}
		}
		x[i], x[j], v[i], v[j] = xa, xb, va, vb
	}
}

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
	maxStep  float64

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
	if s.maxStep > 0 {
		for lane, step := range steps {
			steps[lane] = math.Copysign(min(math.Abs(step), s.maxStep), step)
		}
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
	for i := range p.count {
		series := s.memory[p.series.Index+i*kernel.Stride:][:p.order+1]
		switch t {
		case 0:
			x[i], v[i] = series[0][lane], series[1][lane]
		case s.sizes[lane]:
			x[i], v[i] = s.state[i][lane], s.memory[p.values.Index+p.count+i][lane]
		default:
			sum, slope := series[p.order][lane], 0.0
			for k := p.order - 1; k >= 0; k-- {
				slope, sum = math.FMA(slope, t, sum), math.FMA(sum, t, series[k][lane])
			}
			x[i], v[i] = sum, slope
		}
	}
}

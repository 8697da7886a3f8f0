package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

type stepper struct {
	kernel         kernel.Kernel
	velocity       *expression.Program
	memory         []kernel.Vector
	state, tangent part
	tangents       int
}

func (s *stepper) Dim() int { return len(s.state.values) }

func (s *stepper) Velocity(dst, x []float64) { s.velocity.Evaluate(dst, x) }

func (s *stepper) SetState(lane int, x []float64) {
	for i := range s.state.values {
		s.state.values[i][lane] = x[i]
	}
}

func (s *stepper) State(lane int, dst []float64) {
	for i := range s.state.values {
		dst[i] = s.state.values[i][lane]
	}
}

func (s *stepper) SetTangents(lane int, vectors []float64) {
	dim, columns := s.Dim(), max(s.tangents, 2)
	for j := range columns {
		// A lone vector is carried twice, to fill the kernel's narrowest tile.
		for i, x := range vectors[j%s.tangents*dim:][:dim] {
			s.tangent.values[i*columns+j][lane] = x
		}
	}
}

func (s *stepper) Tangents(lane int, dst []float64) {
	dim, columns := s.Dim(), max(s.tangents, 2)
	for j := range s.tangents {
		for i := range dim {
			dst[j*dim+i] = s.tangent.values[i*columns+j][lane]
		}
	}
}

func (s *stepper) Step(steps *[flow.Lanes]float64) {
	lanes := flow.Lanes
	for lanes > 0 && steps[lanes-1] == 0 {
		lanes--
	}
	s.load(&s.state)
	if s.tangents > 0 {
		s.load(&s.tangent)
		s.kernel.Expand(s.tangent.tape, s.memory, 0, s.tangent.order, lanes)
	}
	s.kernel.Expand(s.state.tape, s.memory, s.tangent.order, s.state.order, lanes)

	s.limit(&s.state, steps, lanes)
	if s.tangents > 0 {
		s.limit(&s.tangent, steps, lanes)
		s.kernel.Horner(s.tangent.values, s.memory[s.tangent.first:], s.tangent.order, steps, lanes)
	}
	s.kernel.Horner(s.state.values, s.memory[s.state.first:], s.state.order, steps, lanes)
}

func (s *stepper) load(p *part) {
	for i := range p.values {
		s.memory[p.first+i*kernel.Stride] = p.values[i]
	}
}

// limit shortens the steps to what the part's tolerance allows.
func (s *stepper) limit(p *part, steps *[flow.Lanes]float64, lanes int) {
	const suspicious = 1e9
	s.kernel.Margins(&p.margins, s.memory, p.blocks, p.order, lanes)
	for lane, limit := range steps[:lanes] {
		longest := p.step(lane)
		if longest > suspicious && limit != 0 {
			longest = p.cautiousStep(s.memory, lane)
		}
		if !(math.Abs(limit) <= longest) && !math.IsNaN(limit) {
			steps[lane] = math.Copysign(longest, limit)
		}
	}
}

func (s *stepper) Within(lane int, t float64, x, v []float64) {
	for i := range s.state.values {
		series := s.memory[i*kernel.Stride:][:s.state.order+1]
		if t == 0 {
			x[i], v[i] = series[0][lane], series[1][lane]
			continue
		}
		sum, slope := series[len(series)-1][lane], 0.0
		for k := len(series) - 2; k >= 0; k-- {
			slope = slope*t + sum
			sum = math.FMA(sum, t, series[k][lane])
		}
		x[i], v[i] = sum, slope
	}
}

package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

type stepper struct {
	graph     *expression.Graph
	equations []expression.Node
	pieces    *pieces
	// expand computes the series and their margins, and sum takes the step.
	expand, sum kernel.Routine
	// deferral is nil unless the tangent vectors are many.
	deferral *deferral
	// components points to the tangent vectors, one after another.
	components []*kernel.Vector
	// parts holds the state, and then the tangent vectors if there are any.
	parts    []part
	tangents int
	maxStep  float64

	// Polynomial equations of low degree have no guards and no surfaces.
	guards   []guard
	surfaces []surface
	audit    *audit
	courses  [flow.Lanes]course
	// loaded has a bit for each lane whose state was set since the last step.
	loaded uint

	// The other slices, and sizes, point into memory. slopes is the velocity at the
	// end of the last step.
	memory, state, slopes, vectors []kernel.Vector
	sizes                          *kernel.Vector
}

func (s *stepper) Dim() int { return len(s.state) }

func (s *stepper) Velocity(dst, x []float64) { s.pieces.velocity(dst, x[:len(s.state)]) }

func (s *stepper) SetState(lane int, x []float64) {
	for i := range s.state {
		s.state[i][lane] = x[i]
	}
	s.loaded |= 1 << lane
	s.courses[lane] = course{fresh: true, sides: s.courses[lane].sides, reached: none, carried: none, stuck: none}
}

func (s *stepper) State(lane int, dst []float64) {
	for i := range s.state {
		dst[i] = s.state[i][lane]
	}
}

func (s *stepper) SetTangents(lane int, vectors []float64) {
	s.settleTangents()
	for j := range s.tangents {
		for i, x := range vectors[j*len(s.state):][:len(s.state)] {
			s.vectors[i*s.tangents+j][lane] = x
		}
	}
}

func (s *stepper) Tangents(lane int, dst []float64) {
	s.settleTangents()
	for j := range s.tangents {
		for i := range s.state {
			dst[j*len(s.state)+i] = s.vectors[i*s.tangents+j][lane]
		}
	}
}

func (s *stepper) InterleavedTangents() []*kernel.Vector {
	s.settleTangents()
	if s.components == nil {
		for j := range s.tangents {
			for i := range s.state {
				s.components = append(s.components, &s.vectors[i*s.tangents+j])
			}
		}
	}
	return s.components
}

func (s *stepper) Step(steps *[flow.Lanes]float64) {
	lanes := flow.Lanes
	for lanes > 0 && steps[lanes-1] == 0 {
		lanes--
	}
	if s.maxStep > 0 {
		for lane, step := range steps {
			if math.Abs(step) > s.maxStep {
				steps[lane] = math.Copysign(s.maxStep, step)
			}
		}
	}
	if len(s.guards)+len(s.surfaces) > 0 {
		s.watchedStep(steps, lanes)
		return
	}
	s.propose(steps[:lanes])
	s.take(steps, lanes)
}

// propose computes the series, and shortens the steps to what the error control allows.
func (s *stepper) propose(steps []float64) {
	if d := s.deferral; d != nil && d.lanes > 0 && d.lanes == len(steps) {
		d.resume(s.memory, d.lanes)
		d.lanes = 0
	} else {
		s.settleTangents()
		s.expand(s.memory, len(steps))
	}
	for i := range s.parts {
		s.parts[i].limit(s.memory, steps)
	}
}

// take sums the series.
func (s *stepper) take(steps *[flow.Lanes]float64, lanes int) {
	*s.sizes = *steps
	if d := s.deferral; d != nil {
		d.sumState(s.memory, lanes)
		d.lanes = lanes
	} else {
		s.sum(s.memory, lanes)
	}
	if s.loaded != 0 {
		s.doubtStartsAtRest(lanes)
	}
	if len(s.audit.rows) > 0 || s.parts[0].gaps != 0 {
		s.verify(steps[:lanes])
	}
}

func (s *stepper) Within(lane int, t float64, x, v []float64) {
	p, lane := &s.parts[0], lane&7
	series := func(i int) []kernel.Vector { return s.memory[p.series.Index+i*kernel.Stride:][:p.order+1] }
	switch t {
	case 0:
		for i := range p.count {
			x[i], v[i] = series(i)[0][lane], series(i)[1][lane]
		}
	case s.sizes[lane]:
		for i := range s.state {
			x[i], v[i] = s.state[i][lane], s.slopes[i][lane]
		}
	default:
		// Each of Horner's steps waits for the last, so two series are summed side by side.
		for i := 0; i < p.count; i += 2 {
			j := min(i+1, p.count-1)
			a, b := series(i), series(j)
			sumA, slopeA, sumB, slopeB := a[p.order][lane], 0.0, b[p.order][lane], 0.0
			for k := p.order - 1; k >= 0; k-- {
				slopeA, sumA = math.FMA(slopeA, t, sumA), math.FMA(sumA, t, a[k][lane])
				slopeB, sumB = math.FMA(slopeB, t, sumB), math.FMA(sumB, t, b[k][lane])
			}
			x[i], v[i], x[j], v[j] = sumA, slopeA, sumB, slopeB
		}
	}
}

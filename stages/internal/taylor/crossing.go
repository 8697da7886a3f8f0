package taylor

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// pieces evaluates the equations on either side of their surfaces.
type pieces struct {
	surfaces []surface
	jumps    bool
	// program gives the velocity and then each surface's u, and normals gives the
	// gradient of u for each surface with a jump.
	program *expression.Program
	normals []*expression.Program

	// before and after hold the program's outputs on two sides. The rest is scratch.
	before, after, x, normal, sides []float64
}

func newPieces(g *expression.Graph, velocity []expression.Node, surfaces []surface) *pieces {
	dim, operands := len(velocity), make([]expression.Node, len(surfaces))
	for j, f := range surfaces {
		operands[j] = f.u
	}
	p := &pieces{
		surfaces: surfaces, normals: make([]*expression.Program, len(surfaces)),
		program: g.CompileSided(operands, append(velocity[:dim:dim], operands...)...),
		before:  make([]float64, dim+len(surfaces)), after: make([]float64, dim+len(surfaces)),
		x: make([]float64, dim), normal: make([]float64, dim), sides: make([]float64, len(surfaces)),
	}
	for j, f := range surfaces {
		if f.jumps {
			p.jumps, p.normals[j] = true, g.CompileSided(operands, g.Jacobian([]expression.Node{f.u}, dim)...)
		}
	}
	return p
}

// locate finds the sides of x, and leaves the outputs there in before.
func (p *pieces) locate(x, sides []float64) {
	for j := range sides {
		sides[j] = math.NaN()
	}
	p.program.EvaluateSided(p.before, x, sides)
}

// rate returns du/dt for surface j and the velocity in before, and leaves the
// gradient of u in normal.
func (p *pieces) rate(j int, x, sides []float64) float64 {
	p.normals[j].EvaluateSided(p.normal, x, sides)
	return floats.Dot(p.normal, p.before[:len(x)])
}

// change moves to a side of a surface with a jump, and leaves the outputs there in after.
func (p *pieces) change(j int, side float64, x, sides []float64) {
	sides[j] = side
	for _, i := range p.surfaces[j].dependents {
		sides[i] = math.NaN()
	}
	p.program.EvaluateSided(p.after, x, sides)
}

// imminent returns a surface with a jump that x is on, or is about to cross as time
// runs in a direction, and the side beyond it. before must hold the outputs at x.
//
// A cycle whose section is such a surface starts and ends there, on whichever side
// rounding puts it. Its tangent vectors must make the jump exactly once, so for them,
// and for the velocity that they are compared with, such a point lies beyond it.
func (p *pieces) imminent(x, sides []float64, direction float64) (j int, beyond float64) {
	const moment = 1e-10
	if !p.jumps {
		return none, 0
	}
	time := moment * min(1, floats.Norm(x, math.Inf(1))/(floats.Norm(p.before[:len(x)], math.Inf(1))+leastSize))
	for j, f := range p.surfaces {
		if !f.jumps {
			continue
		}
		rate := direction * p.rate(j, x, sides)
		if rate != 0 && sides[j]*rate <= 0 && math.Abs(p.before[len(x)+j]) <= time*math.Abs(rate) {
			return j, math.Copysign(1, rate)
		}
	}
	return none, 0
}

// velocity evaluates the equations. On a jump it takes the side that the flow goes to.
func (p *pieces) velocity(dst, x []float64) {
	p.locate(x, p.sides)
	copy(dst, p.before[:len(x)])
	if j, beyond := p.imminent(x, p.sides, 1); j != none {
		p.change(j, beyond, x, p.sides)
		copy(dst, p.after[:len(x)])
	}
}

// start finds the sides of a lane whose state has been set.
func (s *stepper) start(lane int, direction float64) {
	c, p := &s.courses[lane], s.pieces
	s.State(lane, p.x)
	p.locate(p.x, c.sides)
	if j, _ := p.imminent(p.x, c.sides, direction); j != none && c.sides[j] != 0 {
		c.carried = j
	}
	s.storeSides(lane)
}

func (s *stepper) storeSides(lane int) {
	for j := range s.surfaces {
		s.surfaces[j].store(s.memory, lane, s.courses[lane].sides[j])
	}
}

// cross takes a lane that has reached surface j to a side of it.
func (s *stepper) cross(lane, j int, side, direction float64) {
	c, p := &s.courses[lane], s.pieces
	if !s.surfaces[j].jumps {
		c.sides[j] = side
		s.surfaces[j].store(s.memory, lane, side)
		return
	}
	s.State(lane, p.x)
	p.program.EvaluateSided(p.before, p.x, c.sides)
	arriving, wasOn := p.rate(j, p.x, c.sides), c.sides[j] == 0
	p.change(j, side, p.x, c.sides)
	s.storeSides(lane)
	leaving := floats.Dot(p.normal, p.after[:len(p.x)])
	if side*direction*leaving < 0 && side*direction*arriving > 0 {
		c.stuck = j
	} else if !wasOn && c.carried != j {
		s.saltate(lane, arriving)
	}
	c.carried = none
}

// anticipate makes the jump for a lane that ends its run just short of a surface.
func (s *stepper) anticipate(lane int, direction float64) {
	c, p := &s.courses[lane], s.pieces
	s.State(lane, p.x)
	p.program.EvaluateSided(p.before, p.x, c.sides)
	j, beyond := p.imminent(p.x, c.sides, direction)
	if j == none || c.sides[j] == 0 {
		return
	}
	copy(p.sides, c.sides)
	rate := p.rate(j, p.x, p.sides)
	p.change(j, beyond, p.x, p.sides)
	if c.carried != j {
		s.saltate(lane, rate)
	}
	c.carried = j
	for i, v := range p.after[:len(p.x)] {
		s.slopes[i][lane] = v
	}
}

// saltate carries the tangent vectors across a jump of the velocity, from before to
// after. A neighbour at δ crosses earlier by (∇u·δ)/rate, and so gains that time
// multiplied by the jump. This is the saltation matrix.
func (s *stepper) saltate(lane int, rate float64) {
	p := s.pieces
	for v := range s.tangents {
		lead := 0.0
		for i, n := range p.normal {
			lead += n * s.vectors[i*s.tangents+v][lane]
		}
		for i := range p.normal {
			if jump := p.after[i] - p.before[i]; jump != 0 && lead != 0 {
				s.vectors[i*s.tangents+v][lane] += jump * lead / rate
			}
		}
	}
}

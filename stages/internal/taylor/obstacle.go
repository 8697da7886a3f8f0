package taylor

import (
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// Obstacle looks at the start of a lane's last step for the term that hinders it.
func (s *stepper) Obstacle(lane int) flow.Obstacle {
	c := &s.courses[lane]
	if c.stuck != none {
		term := s.graph.Source(s.surfaces[c.stuck].node)
		return flow.Obstacle{Term: term, Cause: fmt.Sprintf("the solution would slide along the jump of %s, where the equations "+
			"push it back from both sides; sliding is not followed, so smooth the jump, as tanh(1000*u) does for sign(u); it begins", term)}
	}
	x, v := make([]float64, s.Dim()), make([]float64, s.Dim())
	s.Within(lane, 0, x, v)
	for i := range s.guards {
		g := &s.guards[i]
		if cause := g.fault(g.value(s.memory, lane), s.speed(g, lane), c.pace); cause != "" {
			return flow.Obstacle{Term: s.graph.Source(g.node), Cause: fmt.Sprintf(cause, s.graph.Source(g.node))}
		}
	}
	if n, ok := s.overflow(x); ok {
		return flow.Obstacle{Term: s.graph.Source(n), Cause: s.graph.Source(n) + " overflows, being too large for double precision,"}
	}
	if c.reached != none {
		return flow.Obstacle{Term: s.graph.Source(s.surfaces[c.reached].node)}
	}
	if escapes(x, v, c.pace) {
		return flow.Obstacle{}
	}
	// A guard counts as in the way if the steps use up some of its leeway.
	var nearest flow.Obstacle
	most := noticeable
	for i := range s.guards {
		g := &s.guards[i]
		var p polynomial
		g.load(&p, s.memory, lane)
		p.degree = 2
		used := p.travel(math.Abs(c.pace)) / g.leeway(p.c[0])
		if c.pace == 0 && !(math.Abs(s.memory[g.series+g.degree][lane]) < math.Inf(1)) {
			used = 1
		}
		if used > most {
			nearest.Term, most = s.graph.Source(g.node), used
		}
	}
	return nearest
}

// noticeable is less than the part of the distance to a singularity that a step
// covers when the error control sets it.
const noticeable = 1e-3

// escapes reports whether the largest variable grows as fast as the steps allow.
// Then every term that uses it varies fast, and none is to blame.
func escapes(x, v []float64, pace float64) bool {
	largest := 0
	for i := range x {
		if math.Abs(x[i]) > math.Abs(x[largest]) {
			largest = i
		}
	}
	return math.Abs(x[largest]) > 1 && v[largest]*pace/x[largest] > noticeable
}

// speed returns du/dt for a guard's operand.
func (s *stepper) speed(g *guard, lane int) float64 { return g.weight * s.memory[g.series+1][lane] }

// fault says, as a format for the term, that the operand is at a singularity, beyond
// it, or running into it with steps of the given pace.
func (g *guard) fault(u, speed, pace float64) string {
	distance, singular := g.singularity(u)
	if !singular || math.IsNaN(distance) || math.IsInf(u, 0) {
		return ""
	}
	nearer, _ := g.singularity(u + math.Copysign(distance/2, speed*pace))
	at := distance <= 64*epsilon*max(math.Abs(g.offset), math.Abs(u)) || distance < 1e-150 || pace == 0 && distance < 1e-13
	arriving := at || nearer < distance && math.Abs(speed*pace) > noticeable*distance
	switch g.op {
	case expression.Reciprocal, expression.Bose:
		if arriving {
			return "the denominator of %s reaches 0"
		}
	case expression.Tan:
		if arriving {
			return "%s reaches a pole"
		}
	case expression.Asin, expression.Acos:
		if distance < 0 {
			return "%s is outside its domain: its argument is not between -1 and 1"
		} else if arriving {
			return "%s reaches the edge of its domain, where its argument is 1 or -1,"
		}
	default:
		if u < 0 && (g.op != expression.Power || g.exponent != math.Trunc(g.exponent)) {
			return "%s is outside its domain: its argument is negative"
		} else if arriving {
			return "%s reaches the edge of its domain, where its argument is 0 and it is not smooth,"
		}
	}
	return ""
}

// overflow returns the first part of the equations that is infinite at a finite point.
func (s *stepper) overflow(x []float64) (expression.Node, bool) {
	// The series of a term overflows a little before its value does.
	const nearOverflow = 1e250
	if len(s.guards) == 0 {
		return 0, false
	}
	for _, value := range x {
		if !(math.Abs(value) < 1/epsilon) {
			return 0, false
		}
	}
	nodes := s.graph.Below(s.equations...)
	values := make([]float64, len(nodes))
	s.graph.Compile(nodes...).Evaluate(values, x)
	for i, value := range values {
		if math.Abs(value) > nearOverflow {
			return nodes[i], true
		}
	}
	return 0, false
}

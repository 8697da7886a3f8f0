package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// An operand is the argument u of a function that is watched during a step. It is
// offset + weight·(a series in memory), so that x + 1 and 3*x share the series of x.
type operand struct {
	offset, weight float64
	// series is the position of that series, which is known up to degree.
	series, degree int
	// parts are the terms of the series if it is a sum, whose rounding error they set.
	parts []kernel.Term
	// straight says that u is linear in the variables, and so as accurate as they are.
	straight bool
}

// watched returns the node whose series stands for u.
func watched(g *expression.Graph, u expression.Node) expression.Node {
	if _, terms := g.AsSum(u); len(terms) == 1 {
		return terms[0].Node
	}
	return u
}

// keep makes the compiler store all that an operand for u reads.
func (c *compiler) keep(u expression.Node) {
	c.convolved[watched(c.graph, u)] = true
	_, terms := c.graph.AsSum(u)
	for _, t := range terms {
		c.convolved[t.Node] = true
	}
}

func (c *compiler) operand(u expression.Node, order int) operand {
	n := watched(c.graph, u)
	o := operand{weight: 1, series: c.write(n).Index, degree: order - 1, straight: true}
	constant, terms := c.graph.AsSum(u)
	if len(terms) == 1 {
		o.offset, o.weight = constant, terms[0].Weight
	} else {
		o.parts = append(c.writeTerms(terms), kernel.Term{Weight: constant, Slot: c.Constant(1)})
	}
	for _, t := range terms {
		o.straight = o.straight && c.graph.Operation(t.Node).Op == expression.Variable
	}
	if c.graph.Operation(n).Op == expression.Variable {
		o.degree = order
	}
	return o
}

// value returns u at the start of the step.
func (o *operand) value(memory []kernel.Vector, lane int) float64 {
	return o.offset + o.weight*memory[o.series][lane&7]
}

// size returns the size of the terms that were added to give the value.
func (o *operand) size(memory []kernel.Vector, lane int) float64 {
	size := math.Abs(o.offset) + math.Abs(o.weight*memory[o.series][lane&7])
	for _, t := range o.parts {
		size += math.Abs(t.Weight * memory[t.Slot.Index][lane&7])
	}
	return size
}

// load stores the series of u in one lane in p.
func (o *operand) load(p *polynomial, memory []kernel.Vector, lane int) {
	series := memory[o.series:][:o.degree+1]
	for k := range series {
		p.c[k] = o.weight * series[k][lane&7]
	}
	p.c[0], p.degree = p.c[0]+o.offset, o.degree
}

// travels bounds how far the series in memory moves in each lane's step, as
// polynomial.travel does. It is all that most steps spend on an operand.
func (o *operand) travels(dst *kernel.Vector, memory []kernel.Vector, steps []float64) {
	series := memory[o.series+1:][:o.degree]
	var h kernel.Vector
	for lane, step := range steps {
		h[lane&7] = math.Abs(step)
	}
	for first := 0; first < min(len(steps), flow.Lanes); first += 4 {
		t := (*[4]float64)(h[first&4:])
		var s0, s1, s2, s3 float64
		for k := len(series) - 1; k >= 0; k-- {
			c := (*[4]float64)(series[k][first&4:])
			s0, s1 = (s0+math.Abs(c[0]))*t[0], (s1+math.Abs(c[1]))*t[1]
			s2, s3 = (s2+math.Abs(c[2]))*t[2], (s3+math.Abs(c[3]))*t[3]
		}
		*(*[4]float64)(dst[first&4:]) = [4]float64{s0, s1, s2, s3}
	}
}

// coarsen cuts a step to 21 significant bits, like those of the error control.
func coarsen(step float64) float64 { return math.Float64frombits(math.Float64bits(step) >> 32 << 32) }

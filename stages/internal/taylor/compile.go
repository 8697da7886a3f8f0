package taylor

import (
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A compiler turns nodes of a graph into a kernel's tape.
type compiler struct {
	*kernel.Builder
	graph     *expression.Graph
	variables []kernel.Slot

	// convolved holds the nodes whose whole series is needed. The others keep
	// only their current coefficient, which leaves room in the processor's cache.
	convolved map[expression.Node]bool
	slots     map[expression.Node]kernel.Slot
	written   map[expression.Node]bool
	// slopes are the derivatives that the functions written so far wait for.
	slopes []expression.Node
	// switches are the Signs and Sides so far. Their series are constants that the stepper sets.
	switches []expression.Node
}

func newCompiler(g *expression.Graph, dim int) *compiler {
	c := &compiler{
		Builder:   kernel.NewBuilder(),
		graph:     g,
		convolved: map[expression.Node]bool{},
		slots:     map[expression.Node]kernel.Slot{},
		written:   map[expression.Node]bool{},
	}
	for i := range dim {
		n := g.Variable(i)
		c.slots[n], c.written[n] = c.Series(), true
		c.variables = append(c.variables, c.slots[n])
	}
	return c
}

// plan finds the nodes that enter a convolution.
func (c *compiler) plan(velocity, jacobian []expression.Node) {
	seen := map[expression.Node]bool{}
	var visit func(n expression.Node, convolved bool)
	visit = func(n expression.Node, convolved bool) {
		c.convolved[n] = c.convolved[n] || convolved
		if seen[n] {
			return
		}
		seen[n] = true
		switch o := c.graph.Operation(n); o.Op {
		case expression.Variable:
		case expression.Sum:
			for _, t := range o.Terms {
				visit(t.Node, false)
			}
		case expression.Product:
			visit(o.A, true)
			visit(o.B, true)
		case expression.Sign, expression.Side:
			c.convolved[n] = true
			visit(o.A, false)
		default:
			c.convolved[n] = true
			visit(o.A, true)
			visit(c.graph.Slope(n), true)
		}
	}
	for _, n := range velocity {
		visit(n, false)
	}
	for _, n := range jacobian {
		visit(n, true)
	}
}

func (c *compiler) slot(n expression.Node) kernel.Slot {
	if _, ok := c.slots[n]; !ok {
		if c.convolved[n] {
			c.slots[n] = c.Series()
		} else {
			c.slots[n] = c.Vectors(1)
		}
	}
	return c.slots[n]
}

// write puts n on the tape, after its operands, unless it is there already.
func (c *compiler) write(n expression.Node) kernel.Slot {
	dst := c.slot(n)
	if c.written[n] {
		return dst
	}
	c.written[n] = true
	switch o := c.graph.Operation(n); o.Op {
	case expression.Sum:
		c.Sum(dst, o.Constant, c.writeTerms(o.Terms))
	case expression.Product:
		c.Product(dst, c.write(o.A), c.write(o.B))
	case expression.Sign, expression.Side:
		c.switches = append(c.switches, n)
	default:
		slope := c.graph.Slope(n)
		c.Chain(dst, c.write(o.A), c.slot(slope), o.Apply)
		c.slopes = append(c.slopes, slope)
	}
	return dst
}

func (c *compiler) writeTerms(terms []expression.Term) []kernel.Term {
	written := make([]kernel.Term, len(terms))
	for i, t := range terms {
		written[i] = kernel.Term{Weight: t.Weight, Slot: c.write(t.Node)}
	}
	return written
}

func (c *compiler) writeSlopes() {
	for len(c.slopes) > 0 {
		slope := c.slopes[0]
		c.slopes = c.slopes[1:]
		c.write(slope)
	}
}

// advance writes the equations of motion.
func (c *compiler) advance(velocity []expression.Node) {
	for i, n := range velocity {
		constant, terms := c.graph.AsSum(n)
		c.Advance(c.variables[i], constant, c.writeTerms(terms))
	}
	c.writeSlopes()
}

// linearise writes the equations of some tangent vectors, and returns their
// series: component after component, and within one, vector after vector.
func (c *compiler) linearise(jacobian []expression.Node, vectors int) []kernel.Slot {
	// A tile has two rows, so an odd dimension gets a last row of zeros.
	dim := len(c.variables)
	entries := make([]kernel.Entry, (dim+dim%2)*dim)
	degrees := newDegrees(c.graph, nil)
	for i, n := range jacobian {
		if value, constant := c.graph.Value(n); !constant {
			entries[i] = kernel.Entry{Slot: c.write(n), Length: kernel.Stride}
			if degrees.of(n) == 0 {
				entries[i].Length = 1
			}
		} else if value != 0 {
			entries[i] = kernel.Entry{Slot: c.Constant(value), Length: 1}
		}
	}
	c.writeSlopes()

	series := make([]kernel.Slot, (dim+dim%2)*vectors)
	for i := range series {
		series[i] = c.Series()
	}
	tiles := (vectors + kernel.MaxColumns - 1) / kernel.MaxColumns
	for row := 0; row < dim; row += 2 {
		for tile := range tiles {
			first, end := tile*vectors/tiles, (tile+1)*vectors/tiles
			var couplings []kernel.Coupling
			for j := range dim {
				if pair := [2]kernel.Entry{entries[row*dim+j], entries[(row+1)*dim+j]}; pair[0].Length+pair[1].Length > 0 {
					couplings = append(couplings, kernel.Coupling{Entries: pair, Source: series[j*vectors+first]})
				}
			}
			c.Tangent([2]kernel.Slot{series[row*vectors+first], series[(row+1)*vectors+first]}, end-first, couplings)
		}
	}
	return series[:dim*vectors]
}

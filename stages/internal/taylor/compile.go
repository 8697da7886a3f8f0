package taylor

import (
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A compiler turns nodes of a graph into a kernel's tape.
type compiler struct {
	kernel.Builder
	graph     *expression.Graph
	variables []kernel.Slot

	// convolved holds the nodes whose whole series is needed. The others keep
	// only their current coefficient, which leaves room in the processor's cache.
	convolved map[expression.Node]bool
	slots     map[expression.Node]kernel.Slot
	written   map[expression.Node]bool
	// slopes are the derivatives that the functions written so far wait for.
	slopes    []expression.Node
	constants []kernel.Term
}

func newCompiler(g *expression.Graph, dim int) *compiler {
	c := &compiler{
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
			c.slots[n] = c.Coefficient()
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
	switch o := c.graph.Operation(n); {
	case o.Op == expression.Sum && len(o.Terms) == 0:
		c.constants = append(c.constants, kernel.Term{Weight: o.Constant, Slot: dst})
	case o.Op == expression.Sum:
		c.Sum(dst, o.Constant, c.writeTerms(o.Terms))
	case o.Op == expression.Product:
		c.Product(dst, c.write(o.A), c.write(o.B))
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
	dim, zero := len(c.variables), c.graph.Constant(0)
	c.convolved[zero] = true
	for _, n := range jacobian {
		c.write(n)
	}
	c.writeSlopes()

	// The kernel's tiles have two rows and at least two columns.
	rows, columns := dim+dim%2, max(vectors, 2)
	series := make([]kernel.Slot, rows*columns)
	for i := range series {
		series[i] = c.Series()
	}
	entry := func(i, j int) expression.Node {
		if i == dim {
			return zero
		}
		return jacobian[i*dim+j]
	}
	for row := 0; row < rows; row += 2 {
		for first, width := 0, 0; first < columns; first += width {
			if width = min(columns-first, 4); columns-first == 5 {
				width = 3
			}
			var couplings []kernel.Coupling
			for j := range dim {
				upper, lower := entry(row, j), entry(row+1, j)
				_, constantUpper := c.graph.Value(upper)
				_, constantLower := c.graph.Value(lower)
				if upper != zero || lower != zero {
					couplings = append(couplings, kernel.Coupling{
						Upper: c.write(upper), Lower: c.write(lower), Source: series[j*columns+first],
						Constant: constantUpper && constantLower,
					})
				}
			}
			c.Tangent(series[row*columns+first], series[(row+1)*columns+first], width, couplings)
		}
	}
	return series[:dim*columns]
}

// memory returns the tape's memory, with its constants in place.
func (c *compiler) memory() []kernel.Vector {
	memory := c.Memory()
	for _, constant := range c.constants {
		for lane := range kernel.Lanes {
			memory[constant.Slot.Index()][lane] = constant.Weight
		}
	}
	return memory
}

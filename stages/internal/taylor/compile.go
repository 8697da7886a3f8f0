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
func (c *compiler) plan(velocity []expression.Node, jacobian [][]entry) {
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
	for _, row := range jacobian {
		for _, p := range row {
			visit(p.Node, true)
		}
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
		c.Chain(dst, c.write(o.A), c.slot(slope), function(o))
		c.slopes = append(c.slopes, slope)
	}
	return dst
}

// function returns a function for the kernel, which has instructions for two of them.
func function(o expression.Operation) kernel.Function {
	switch o.Op {
	case expression.Reciprocal:
		return kernel.Function{Inline: func(k *kernel.Block, x kernel.Value) kernel.Value { return k.Div(k.Constant(1), x) }}
	case expression.Sqrt:
		return kernel.Function{Inline: (*kernel.Block).Sqrt}
	}
	return kernel.Function{Call: o.Function()}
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

// An entry is an element of the Jacobian: a multiple of a node.
type entry struct {
	column int
	expression.Term
}

// jacobian returns the entries of each row. A multiple of another node needs no series
// of its own, but its weight slows the kernel a little, unless it is −1. That pays in
// long rows, whose series would not fit in the processor's cache.
func (c *compiler) jacobian(velocity []expression.Node) [][]entry {
	const longRow = 16
	rows := make([][]entry, len(velocity))
	for i, gradient := range c.graph.Gradients(velocity) {
		for _, p := range gradient {
			term := expression.Term{Weight: 1, Node: p.Node}
			constant, terms := c.graph.AsSum(p.Node)
			if constant == 0 && len(terms) == 1 && (terms[0].Weight == -1 || len(gradient) > longRow) {
				term = terms[0]
			}
			rows[i] = append(rows[i], entry{p.Variable, term})
		}
	}
	return rows
}

// linearise writes the entries of the Jacobian, and returns their matrix.
func (c *compiler) linearise(jacobian [][]entry) [][]kernel.Entry {
	matrix, degrees := make([][]kernel.Entry, len(jacobian)), newDegrees(c.graph, nil)
	for i, row := range jacobian {
		for _, e := range row {
			written := kernel.Entry{Column: e.column, Weight: e.Weight, Length: 1}
			if value, constant := c.graph.Value(e.Node); constant {
				written.Slot = c.Constant(value)
			} else {
				written.Slot = c.write(e.Node)
			}
			if degrees.of(e.Node) > 0 {
				written.Length = kernel.Stride
			}
			matrix[i] = append(matrix[i], written)
		}
	}
	c.writeSlopes()
	return matrix
}

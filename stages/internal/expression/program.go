package expression

import (
	"math"
	"slices"
)

// A Program evaluates a list of nodes. It has scratch memory, so each goroutine
// needs its own Clone.
type Program struct {
	// steps refer to each other by their position here, not in the graph.
	steps   []Operation
	outputs []Node
	// values holds the result of each step, and sizes what Magnitudes makes of it.
	values, sizes []float64
}

// Compile returns a program for the given nodes.
func (g *Graph) Compile(outputs ...Node) *Program { return g.CompileSided(nil, outputs...) }

// CompileSided returns a program for EvaluateSided. surfaces lists the operand of
// every Sign and Side that the outputs depend on.
func (g *Graph) CompileSided(surfaces []Node, outputs ...Node) *Program {
	p := &Program{}
	position := map[Node]Node{}
	var place func(Node) Node
	place = func(n Node) Node {
		if at, ok := position[n]; ok {
			return at
		}
		o := g.operations[n]
		switch o.Op {
		case Variable:
		case Sum:
			o.Terms = slices.Clone(o.Terms)
			for i := range o.Terms {
				o.Terms[i].Node = place(o.Terms[i].Node)
			}
		case Product:
			o.A, o.B = place(o.A), place(o.B)
		case Sign, Side:
			o.A, o.B = place(o.A), Node(slices.Index(surfaces, o.A))
		default:
			o.A = place(o.A)
		}
		position[n], p.steps = Node(len(p.steps)), append(p.steps, o)
		return position[n]
	}
	for _, n := range outputs {
		p.outputs = append(p.outputs, place(n))
	}
	return p.Clone()
}

// Clone returns the same program with scratch memory of its own.
func (p *Program) Clone() *Program {
	return &Program{steps: p.steps, outputs: p.outputs, values: make([]float64, len(p.steps)), sizes: make([]float64, len(p.steps))}
}

// Evaluate stores the value of each output at the point x in dst.
func (p *Program) Evaluate(dst, x []float64) { p.EvaluateSided(dst, x, nil) }

// EvaluateSided evaluates the smooth piece of the outputs that lies on the given
// side (−1, 0 or 1) of each surface, wherever x is. A side that is NaN is first
// replaced with that of x.
func (p *Program) EvaluateSided(dst, x, sides []float64) {
	values := p.values
	for i := range p.steps {
		switch o := &p.steps[i]; o.Op {
		case Variable:
			values[i] = x[o.A]
		case Sum:
			sum := o.Constant
			for _, t := range o.Terms {
				sum += t.Weight * values[t.Node]
			}
			values[i] = sum
		case Product:
			values[i] = values[o.A] * values[o.B]
		case Sign, Side:
			u := values[o.A]
			if sides != nil {
				if math.IsNaN(sides[o.B]) {
					sides[o.B] = sign(u)
				}
				u = sides[o.B]
			}
			values[i] = o.Apply(u)
		default:
			values[i] = o.Apply(values[o.A])
		}
	}
	for i, n := range p.outputs {
		dst[i] = values[n]
	}
}

// Magnitudes stores in dst, for each output of the last evaluation, the size of
// the terms that were added to give it. Its rounding error scales with that.
func (p *Program) Magnitudes(dst []float64) {
	p.measure(dst, 1e-9, func(a, b Node) float64 { return p.sizes[a] * p.sizes[b] })
}

// Errors stores in dst, for each output of the last evaluation, its rounding error
// to first order, in units of the machine's precision. For a power of a small
// difference that is far less than its magnitude.
func (p *Program) Errors(dst []float64) {
	p.measure(dst, 1e-15, func(a, b Node) float64 {
		return p.sizes[a]*math.Abs(p.values[b]) + math.Abs(p.values[a])*p.sizes[b]
	})
}

// measure finds how a function passes on an error by moving its operand by nudge times its size.
func (p *Program) measure(dst []float64, nudge float64, product func(a, b Node) float64) {
	sizes := p.sizes
	for i, o := range p.steps {
		switch o.Op {
		case Variable, Sign, Side:
			sizes[i] = math.Abs(p.values[i])
		case Sum:
			sizes[i] = math.Abs(o.Constant)
			for _, t := range o.Terms {
				sizes[i] += math.Abs(t.Weight) * sizes[t.Node]
			}
		case Product:
			sizes[i] = product(o.A, o.B)
		default:
			moved := o.Apply(p.values[o.A] + nudge*sizes[o.A])
			sizes[i] = math.Abs(p.values[i]) + math.Abs(moved-p.values[i])/nudge
		}
	}
	for i, n := range p.outputs {
		dst[i] = sizes[n]
	}
}

package expression

import "slices"

// A Partial is the derivative of a function by one variable.
type Partial struct {
	Variable int
	Node     Node
}

// Gradients returns the rows of the Jacobian of f, by rising variable and without
// their zeros. Its work is in proportion to the entries, not to the whole matrix.
func (g *Graph) Gradients(f []Node) [][]Partial {
	known := map[Node][]Partial{}
	rows := make([][]Partial, len(f))
	for i, n := range f {
		rows[i] = g.gradient(n, known)
	}
	return rows
}

func (g *Graph) gradient(n Node, known map[Node][]Partial) []Partial {
	if row, ok := known[n]; ok {
		return row
	}
	// By the chain rule each operand adds its own gradient, times a factor.
	type share struct {
		variable int
		term     Term
	}
	var shares []share
	through := func(operand Node, times func(d Node) Term) {
		for _, p := range g.gradient(operand, known) {
			shares = append(shares, share{p.Variable, times(p.Node)})
		}
	}
	switch o := g.operations[n]; o.Op {
	case Variable:
		return []Partial{{int(o.A), g.Constant(1)}}
	case Sum:
		for _, t := range o.Terms {
			through(t.Node, func(d Node) Term { return Term{t.Weight, d} })
		}
	case Product:
		through(o.A, func(d Node) Term { return Term{1, g.Product(d, o.B)} })
		through(o.B, func(d Node) Term { return Term{1, g.Product(o.A, d)} })
	default:
		slope := g.Slope(n)
		through(o.A, func(d Node) Term { return Term{1, g.Product(slope, d)} })
	}

	slices.SortStableFunc(shares, func(a, b share) int { return a.variable - b.variable })
	var row []Partial
	var terms []Term
	for i, s := range shares {
		terms = append(terms, s.term)
		if i+1 < len(shares) && shares[i+1].variable == s.variable {
			continue
		}
		d := g.Sum(0, terms...)
		if value, constant := g.Value(d); !constant || value != 0 {
			row = append(row, Partial{s.variable, d})
		}
		terms = terms[:0]
	}
	known[n] = row
	return row
}

package expression

import "slices"

// rewrite returns a node that equals n, but has a value at its removable
// singularities (see patch.go) and where exp overflows to no effect (see
// saturate.go). A node that needs neither is returned as it is.
func (g *Graph) rewrite(n Node) Node {
	if known, ok := g.rewritten[n]; ok {
		return known
	}
	first := len(g.operations)
	var result Node
	switch o := g.operations[n]; o.Op {
	case Product, Reciprocal:
		result = g.rewriteProduct(n)
	case Sum:
		if result = g.patchSum(n); result == n {
			result = g.mapOperands(n, g.rewrite)
		}
	case Log:
		if result = g.saturateLog(n); result == n {
			result = g.mapOperands(n, g.rewrite)
		}
	default:
		result = g.mapOperands(n, g.rewrite)
	}
	g.attribute(first, g.sources[n])
	if g.rewritten == nil {
		g.rewritten = map[Node]Node{}
	}
	g.rewritten[n], g.rewritten[result] = result, result
	return result
}

func (g *Graph) rewriteProduct(n Node) Node {
	m := g.Factors(n)
	before := slices.Clone(m.Factors)
	if slices.ContainsFunc(m.Factors, func(f Factor) bool { return f.Exponent < 0 }) {
		if patched := g.patchProduct(n); patched != n {
			return patched
		}
		m = g.saturateProduct(m)
	}
	for i, f := range m.Factors {
		m.Factors[i].Node = g.rewrite(f.Node)
	}
	if slices.Equal(m.Factors, before) {
		return n
	}
	return g.multiply(m)
}

// mapOperands returns the operation of n, done on the images of its operands.
func (g *Graph) mapOperands(n Node, image func(Node) Node) Node {
	o := g.operations[n]
	operands := o.Operands()
	for i, operand := range operands {
		operands[i] = image(operand)
	}
	if slices.Equal(operands, o.Operands()) {
		return n
	}
	first := len(g.operations)
	defer g.attribute(first, g.sources[n])
	switch o.Op {
	case Sum:
		terms := slices.Clone(o.Terms)
		for i := range terms {
			terms[i].Node = operands[i]
		}
		return g.Sum(o.Constant, terms...)
	case Product:
		return g.Product(operands[0], operands[1])
	}
	o.A = operands[0]
	return g.function(o)
}

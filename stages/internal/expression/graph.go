package expression

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

// A Node is a function of the variables: an index into a Graph. A node's
// operands have smaller indices than it has.
type Node int32

// A Term is a multiple of a node that is not itself a sum.
type Term struct {
	Weight float64
	Node   Node
}

// An Operation defines a node.
type Operation struct {
	Op Op
	// A and B are the operands. For a Variable, A is its number.
	A, B     Node
	Constant float64
	Terms    []Term
}

// Operands returns the nodes that an operation reads.
func (o Operation) Operands() []Node {
	switch o.Op {
	case Variable:
		return nil
	case Sum:
		nodes := make([]Node, len(o.Terms))
		for i, t := range o.Terms {
			nodes[i] = t.Node
		}
		return nodes
	case Product:
		return []Node{o.A, o.B}
	}
	return []Node{o.A}
}

// A Graph holds functions of numbered variables. Equal operations share a node,
// constants are folded, and sums are kept flat, so that a term with a zero
// parameter costs nothing and a Jacobian reuses the products of its equations.
//
// Building changes a graph; several goroutines each need their own Clone.
type Graph struct {
	operations []Operation
	index      map[string]Node
	// sources holds the part of a formula that each node was first made for, if any.
	sources []*Syntax
	// rewritten remembers the results of rewrite, and clear the nodes that a patch
	// keeps clear of zero.
	rewritten map[Node]Node
	clear     []Node
}

// Clone returns a graph with the same nodes, which can grow on its own.
func (g *Graph) Clone() *Graph {
	clone := &Graph{rewritten: maps.Clone(g.rewritten), clear: slices.Clone(g.clear)}
	for _, o := range g.operations {
		clone.intern(o)
	}
	copy(clone.sources, g.sources)
	return clone
}

// Source returns the term that n was made for, as its formula spells it.
func (g *Graph) Source(n Node) string {
	if g.sources[n] == nil {
		return "a term of the equations"
	}
	return g.sources[n].String()
}

// attribute gives a source to the nodes from first on that have none.
func (g *Graph) attribute(first int, s *Syntax) {
	for n := first; n < len(g.sources); n++ {
		if g.sources[n] == nil {
			g.sources[n] = s
		}
	}
}

// Operation returns the definition of n.
func (g *Graph) Operation(n Node) Operation { return g.operations[n] }

// Below returns the given nodes and all that they depend on, operands first.
func (g *Graph) Below(roots ...Node) []Node {
	seen := map[Node]bool{}
	for pending := slices.Clone(roots); len(pending) > 0; {
		n := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !seen[n] {
			seen[n], pending = true, append(pending, g.operations[n].Operands()...)
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

func (g *Graph) intern(o Operation) Node {
	key := append(make([]byte, 0, 64), byte(o.Op))
	put := func(n Node, x float64) {
		key = binary.LittleEndian.AppendUint32(key, uint32(n))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	put(o.A, o.Constant)
	put(o.B, 0)
	for _, t := range o.Terms {
		put(t.Node, t.Weight)
	}
	n, ok := g.index[string(key)]
	if !ok {
		if g.index == nil {
			g.index = map[string]Node{}
		}
		n = Node(len(g.operations))
		g.operations, g.index[string(key)] = append(g.operations, o), n
		g.sources = append(g.sources, nil)
	}
	return n
}

// Constant returns the node of a number.
func (g *Graph) Constant(c float64) Node { return g.intern(Operation{Op: Sum, Constant: c}) }

// Variable returns the node of variable i.
func (g *Graph) Variable(i int) Node { return g.intern(Operation{Op: Variable, A: Node(i)}) }

// Value returns the value of n, if n is a constant.
func (g *Graph) Value(n Node) (float64, bool) {
	o := g.operations[n]
	return o.Constant, o.Op == Sum && len(o.Terms) == 0
}

// AsSum writes any node as a constant plus terms.
func (g *Graph) AsSum(n Node) (float64, []Term) {
	if o := g.operations[n]; o.Op == Sum {
		return o.Constant, o.Terms
	}
	return 0, []Term{{1, n}}
}

// Sum returns constant + Σ terms. Here the terms may be sums themselves.
func (g *Graph) Sum(constant float64, terms ...Term) Node {
	var flat []Term
	for _, t := range terms {
		c, inner := g.AsSum(t.Node)
		constant += t.Weight * c
		for _, u := range inner {
			flat = append(flat, Term{t.Weight * u.Weight, u.Node})
		}
	}
	slices.SortStableFunc(flat, func(a, b Term) int { return int(a.Node - b.Node) })
	merged := flat[:0]
	for _, t := range flat {
		if last := len(merged) - 1; last >= 0 && merged[last].Node == t.Node {
			merged[last].Weight += t.Weight
		} else {
			merged = append(merged, t)
		}
	}
	merged = slices.DeleteFunc(merged, func(t Term) bool { return t.Weight == 0 })
	if constant == 0 && len(merged) == 1 && merged[0].Weight == 1 {
		return merged[0].Node
	}
	return g.intern(Operation{Op: Sum, Constant: constant, Terms: merged})
}

// Scale returns c·a.
func (g *Graph) Scale(c float64, a Node) Node { return g.Sum(0, Term{c, a}) }

// Product returns a·b.
func (g *Graph) Product(a, b Node) Node {
	if c, ok := g.Value(a); ok {
		return g.Scale(c, b)
	}
	if c, ok := g.Value(b); ok {
		return g.Scale(c, a)
	}
	s, t := g.factor(a), g.factor(b)
	product := g.intern(Operation{Op: Product, A: min(s.Node, t.Node), B: max(s.Node, t.Node)})
	return g.Scale(s.Weight*t.Weight, product)
}

// factor takes the weight out of a sum of one term.
func (g *Graph) factor(n Node) Term {
	if c, terms := g.AsSum(n); c == 0 && len(terms) == 1 {
		return terms[0]
	}
	return Term{1, n}
}

// Quotient returns a/b.
func (g *Graph) Quotient(a, b Node) Node {
	top, constantTop := g.Value(a)
	if bottom, ok := g.Value(b); ok && constantTop {
		return g.Constant(top / bottom)
	}
	return g.Product(a, g.Call(Reciprocal, b))
}

// Call returns a function of a, other than Power.
func (g *Graph) Call(op Op, a Node) Node { return g.function(Operation{Op: op, A: a}) }

func (g *Graph) function(o Operation) Node {
	if c, ok := g.Value(o.A); ok {
		return g.Constant(o.Apply(c))
	}
	return g.intern(o)
}

// Power returns a^b. A whole exponent becomes products, which stay regular
// where a vanishes or changes sign.
func (g *Graph) Power(a, b Node) Node {
	const largestExpanded = 1 << 16
	p, ok := g.Value(b)
	_, constantBase := g.Value(a)
	switch {
	case !ok:
		return g.Call(Exp, g.Product(b, g.Call(Log, a)))
	case constantBase || math.Abs(p) > largestExpanded:
		return g.realPower(a, p)
	case p != math.Trunc(p):
		return g.root(a, p)
	case p < 0:
		return g.Call(Reciprocal, g.wholePower(a, int(-p)))
	}
	return g.wholePower(a, int(p))
}

func (g *Graph) realPower(a Node, p float64) Node {
	if p == 0.5 {
		return g.Call(Sqrt, a)
	}
	return g.function(Operation{Op: Power, A: a, Constant: p})
}

func (g *Graph) wholePower(a Node, p int) Node {
	switch {
	case p == 0:
		return g.Constant(1)
	case p%2 == 1:
		return g.Product(a, g.wholePower(a, p-1))
	}
	half := g.wholePower(a, p/2)
	return g.Product(half, half)
}

package expression

import (
	"math"
	"slices"
)

// A Factor is a node raised to a whole power.
type Factor struct {
	Node     Node
	Exponent int
}

// A Monomial is a weight times a product of factors.
type Monomial struct {
	Weight  float64
	Factors []Factor
}

// Factors takes apart the products and quotients at the top of n. Factors that are
// multiples of each other are merged, unless one is above the line and one below.
func (g *Graph) Factors(n Node) Monomial {
	return g.factorsUntil(n, func(Node) bool { return false })
}

// factorsUntil is Factors, but leaves some nodes in one piece.
func (g *Graph) factorsUntil(n Node, whole func(Node) bool) Monomial {
	// Powers of powers could otherwise overflow an int.
	const largestExponent = 1 << 20
	m := Monomial{Weight: 1}
	// Taking the highest node first visits a shared operand once.
	pending := []Factor{{n, 1}}
	push := func(n Node, exponent int) {
		if i := slices.IndexFunc(pending, func(f Factor) bool { return f.Node == n && f.Exponent*exponent > 0 }); i >= 0 {
			pending[i].Exponent += exponent
		} else {
			pending = append(pending, Factor{n, exponent})
		}
	}
	for len(pending) > 0 {
		slices.SortStableFunc(pending, func(a, b Factor) int { return int(b.Node - a.Node) })
		f := pending[0]
		pending = pending[1:]
		switch o := g.operations[f.Node]; {
		case whole(f.Node) || max(f.Exponent, -f.Exponent) > largestExponent:
			m.Factors = append(m.Factors, f)
		case o.Op == Product:
			push(o.A, f.Exponent)
			push(o.B, f.Exponent)
		case o.Op == Reciprocal:
			push(o.A, -f.Exponent)
		case o.Op == Sum && o.Constant == 0 && len(o.Terms) == 1:
			m.Weight *= math.Pow(o.Terms[0].Weight, float64(f.Exponent))
			push(o.Terms[0].Node, f.Exponent)
		default:
			g.merge(&m, f)
		}
	}
	return m
}

func (g *Graph) merge(m *Monomial, f Factor) {
	for i, known := range m.Factors {
		if offset, scale, ok := g.affine(f.Node, known.Node); ok && offset == 0 && f.Exponent*known.Exponent > 0 {
			m.Weight *= math.Pow(scale, float64(f.Exponent))
			m.Factors[i].Exponent += f.Exponent
			return
		}
	}
	m.Factors = append(m.Factors, f)
}

// multiply is the inverse of Factors.
func (g *Graph) multiply(m Monomial) Node {
	n := g.Constant(m.Weight)
	for _, f := range m.Factors {
		n = g.Product(n, g.Power(f.Node, g.Constant(float64(f.Exponent))))
	}
	return n
}

// sameNumber is the relative difference within which two constants count as one
// number that was rounded in two ways, such as 0.1*55 and 55/10.
const sameNumber = 2e-15

// cancel returns a − b, which is exactly 0 if they differ only by rounding.
func cancel(a, b float64) float64 {
	if math.Abs(a-b) <= sameNumber*math.Abs(a) {
		return 0
	}
	return a - b
}

// affine writes n as offset + scale·w, if it can. Neither may be a constant.
func (g *Graph) affine(n, w Node) (offset, scale float64, ok bool) {
	c, terms := g.AsSum(n)
	d, others := g.AsSum(w)
	if len(terms) != len(others) || len(terms) == 0 {
		return 0, 0, false
	}
	scale = terms[0].Weight / others[0].Weight
	for i, t := range terms {
		if t.Node != others[i].Node || cancel(t.Weight, scale*others[i].Weight) != 0 {
			return 0, 0, false
		}
	}
	return cancel(c, scale*d), scale, true
}

// monic writes a node that is not constant as a multiple of one whose first weight is 1.
func (g *Graph) monic(n Node) Term {
	c, terms := g.AsSum(n)
	lead := terms[0].Weight
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Weight /= lead
	}
	// Adding 0 turns −0 into 0.
	return Term{lead, g.Sum(c/lead+0, terms...)}
}

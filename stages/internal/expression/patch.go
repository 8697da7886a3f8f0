package expression

import (
	"math"
	"slices"
)

// A quotient such as w/(1 − exp(−w)) is smooth at w = 0, but as written it is 0/0
// there, and loses its digits nearby. A patch replaces it, for |w| below some
// radius, with its Taylor polynomial. The two pieces agree to rounding where they meet.

// patchDegree is the degree of that polynomial.
const patchDegree = 24

// bases returns the nodes w such that n may be singular at w = 0: the operands of
// the functions in its denominators, which have the most natural scale, and its factors.
func (g *Graph) bases(n Node) (bases []Node) {
	factors := g.Factors(n).Factors
	var denominators []Node
	for _, f := range factors {
		if f.Exponent < 0 {
			denominators = append(denominators, f.Node)
		}
	}
	if len(denominators) == 0 {
		return nil
	}
	for _, inner := range g.Below(denominators...) {
		if o := g.operations[inner]; o.Op >= Reciprocal {
			bases = append(bases, o.A, inner)
		}
	}
	for _, inner := range g.Below(n) {
		if o := g.operations[inner]; o.Op == Reciprocal {
			bases = append(bases, o.A)
		}
	}
	for _, f := range factors {
		bases = append(bases, f.Node)
	}
	return slices.DeleteFunc(bases, func(w Node) bool {
		return g.piecewiseConstant(w) || slices.ContainsFunc(g.clear, func(clear Node) bool {
			offset, _, ok := g.affine(w, clear)
			return ok && offset == 0
		})
	})
}

// piecewiseConstant reports whether n is a sum of switches.
func (g *Graph) piecewiseConstant(n Node) bool {
	_, terms := g.AsSum(n)
	return !slices.ContainsFunc(terms, func(t Term) bool { return g.operations[t.Node].Op < Sign })
}

// patchProduct patches the factors of n that vanish together above and below the
// line. It returns n if there are none.
func (g *Graph) patchProduct(n Node) Node {
	for _, w := range g.bases(n) {
		e := g.expansionIn(w)
		m := g.factorsUntil(n, func(n Node) bool { _, _, ok := g.affine(n, w); return ok })
		vanishing, rest := Monomial{Weight: 1}, Monomial{Weight: m.Weight}
		order, singular, plain := 0, false, true
		for _, f := range m.Factors {
			if series := e.of(f.Node); series.exists() && series.low != 0 {
				_, _, affine := g.affine(f.Node, w)
				vanishing.Factors = append(vanishing.Factors, f)
				order, singular, plain = order+series.low*f.Exponent, singular || series.low*f.Exponent < 0, plain && affine
			} else {
				rest.Factors = append(rest.Factors, g.exposed(f))
			}
		}
		if !singular || order < 0 {
			continue
		}
		if plain {
			for _, f := range vanishing.Factors {
				rest.Weight *= math.Pow(e.of(f.Node).c[0], float64(f.Exponent))
			}
			rest.Factors = append(rest.Factors, Factor{w, order})
			return g.rewrite(g.multiply(rest))
		}
		if patch, ok := g.patch(g.multiply(vanishing), e); ok {
			return g.Product(patch, g.rewrite(g.multiply(rest)))
		}
	}
	return n
}

// exposed turns the Sides of a factor into Signs. When the factor u of |u| cancels,
// as in u/|u|, what is left of the kink is a jump.
func (g *Graph) exposed(f Factor) Factor {
	if !g.piecewiseConstant(f.Node) {
		return f
	}
	if g.operations[f.Node].Op == Side {
		f.Exponent = max(f.Exponent, -f.Exponent)
	}
	constant, terms := g.AsSum(f.Node)
	terms = slices.Clone(terms)
	for i, t := range terms {
		terms[i].Node = g.Call(Sign, g.operations[t.Node].A)
	}
	return Factor{g.Sum(constant, terms...), f.Exponent}
}

// patchSum patches terms of n whose poles cancel, as in 1/tanh(x) − 1/x. It
// returns n if there are none.
func (g *Graph) patchSum(n Node) Node {
	constant, terms := g.AsSum(n)
	if len(terms) < 2 {
		return n
	}
	for _, t := range terms {
		for _, w := range g.bases(t.Node) {
			e := g.expansionIn(w)
			if e.of(t.Node).low >= 0 {
				continue
			}
			var poles, rest []Term
			for _, t := range terms {
				if e.of(t.Node).low < 0 {
					poles = append(poles, t)
				} else {
					rest = append(rest, t)
				}
			}
			if series := e.sum(0, poles); !series.exists() || series.low < 0 {
				continue
			}
			if patch, ok := g.patch(g.Sum(0, poles...), e); ok {
				return g.Sum(0, Term{1, patch}, Term{1, g.rewrite(g.Sum(constant, rest...))})
			}
		}
	}
	return n
}

// patch joins n to its polynomial in w. Each piece is given a harmless argument
// where the other one holds, so that both are finite everywhere.
func (g *Graph) patch(n Node, e expansion) (Node, bool) {
	series := e.of(n)
	if len(series.c) <= patchDegree+2 || series.low < 0 {
		return n, false
	}
	radius, w := e.radius(n), g.rewrite(e.w)
	inside := g.Sum(0, Term{0.5, g.switchOf(Side, g.Sum(radius, Term{1, w}))}, Term{-0.5, g.switchOf(Side, g.Sum(-radius, Term{1, w}))})
	outside := g.Sum(1, Term{-1, inside})
	near, far := g.Product(inside, w), g.Sum(0, Term{1, g.Product(outside, w)}, Term{radius, inside})
	g.clear = append(g.clear, far)

	moved := map[Node]Node{}
	var move func(Node) Node
	move = func(n Node) Node {
		if offset, slope, ok := g.affine(n, e.w); ok {
			return g.Sum(offset, Term{slope, far})
		}
		if _, ok := moved[n]; !ok {
			moved[n] = g.mapOperands(n, move)
		}
		return moved[n]
	}
	polynomial := g.Product(g.wholePower(near, series.low), g.polynomial(series.c[:patchDegree+1], near))
	return g.Sum(0, Term{1, g.Product(inside, polynomial)}, Term{1, g.Product(outside, g.rewrite(move(n)))}), true
}

// radius returns how far from w = 0 the polynomial of n is right to rounding. There
// its terms must not cancel much, nor any function's operand have moved far: a
// series does not foresee a switch or a pulse.
func (e expansion) radius(n Node) float64 {
	const negligible, farthestMove = 1e-17, 2
	c, radius := e.of(n).c, math.Inf(1)
	limit := func(size, coefficient float64, k int) {
		radius = min(radius, math.Pow(size/math.Abs(coefficient), 1/float64(k)))
	}
	for k := 1; k < len(c); k++ {
		if k <= patchDegree {
			limit(math.Abs(c[0])/2, c[k], k)
		} else {
			limit(math.Abs(c[0])*negligible, c[k], k)
		}
	}
	for _, inner := range e.graph.Below(n) {
		if o := e.graph.operations[inner]; o.Op > Reciprocal && e.known[inner].exists() {
			operand := e.known[o.A]
			for k := 1; k < min(operand.end(), laurentTerms); k++ {
				limit(farthestMove, operand.at(k), k)
			}
		}
	}
	if math.IsInf(radius, 1) {
		return 1
	}
	return radius
}

// polynomial returns Σ c[k]·w^k by Horner's rule in w⁵ (Paterson and Stockmeyer),
// which takes few products.
func (g *Graph) polynomial(c []float64, w Node) Node {
	const block = 5
	var terms []Term
	for k := 1; k < min(block, len(c)); k++ {
		terms = append(terms, Term{c[k], g.wholePower(w, k)})
	}
	if len(c) > block {
		terms = append(terms, Term{1, g.Product(g.wholePower(w, block), g.polynomial(c[block:], w))})
	}
	return g.Sum(c[0], terms...)
}

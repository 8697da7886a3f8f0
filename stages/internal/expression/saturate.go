package expression

import (
	"math"
	"slices"
)

// A steep logistic such as exp(u)/(1 + exp(u)) is 1 long before exp(u) overflows,
// and then, as written, ∞/∞. Here the quotients and logarithms of a sum of two
// exponentials are rewritten with functions that stay finite.

// An exponential is weight·exp(power). A constant has the power 0.
type exponential struct {
	weight float64
	power  Node
}

// exponentials writes n as a sum of exponentials, or returns nil.
func (g *Graph) exponentials(n Node) (sum []exponential) {
	constant, terms := g.AsSum(n)
	if len(terms) == 0 || len(terms) > 2 {
		return nil
	}
	for _, t := range terms {
		if o := g.operations[t.Node]; o.Op == Cosh || o.Op == Sinh {
			falling := exponential{t.Weight / 2, g.Scale(-1, o.A)}
			if o.Op == Sinh {
				falling.weight = -falling.weight
			}
			sum = append(sum, exponential{t.Weight / 2, o.A}, falling)
			continue
		}
		m := g.Factors(t.Node)
		var powers []Term
		for _, f := range m.Factors {
			o := g.operations[f.Node]
			if o.Op != Exp {
				return nil
			}
			powers = append(powers, Term{float64(f.Exponent), o.A})
		}
		sum = append(sum, exponential{t.Weight * m.Weight, g.Sum(0, powers...)})
	}
	if constant != 0 {
		sum = append(sum, exponential{constant, g.Constant(0)})
	}
	return sum
}

// A pair is the sum of two exponentials.
type pair struct {
	first, second exponential
	// ratio is log|first/second|.
	ratio Node
	alike bool
}

func (g *Graph) pairOf(n Node) (pair, bool) {
	sum := g.exponentials(n)
	if len(sum) != 2 {
		return pair{}, false
	}
	a, b := sum[0], sum[1]
	ratio := g.Sum(math.Log(math.Abs(a.weight/b.weight)), Term{1, a.power}, Term{-1, b.power})
	return pair{a, b, ratio, a.weight*b.weight > 0}, true
}

// share returns the first exponential's part in the pair for side 1, and the
// second's for side −1.
func (g *Graph) share(p pair, side float64) Node {
	if p.alike {
		return g.Call(Logistic, g.Scale(side, p.ratio))
	}
	return g.Scale(-1, g.Call(Bose, g.Scale(-side, p.ratio)))
}

// over returns numerator/p, if each exponential of the numerator is a multiple of one of p.
func (g *Graph) over(numerator []exponential, p pair) (Node, bool) {
	multiple := func(e, of exponential) (float64, bool) {
		if _, scale, ok := g.affine(e.power, of.power); e.power != of.power && (!ok || cancel(scale, 1) != 0) {
			return 0, false
		}
		c, _ := g.AsSum(e.power)
		d, _ := g.AsSum(of.power)
		x := e.weight / of.weight * math.Exp(c-d)
		return x, isFinite(x) && x != 0
	}
	var first, second float64
	for _, e := range numerator {
		if x, ok := multiple(e, p.first); ok {
			first += x
		} else if x, ok := multiple(e, p.second); ok {
			second += x
		} else {
			return 0, false
		}
	}
	if p.alike && first == -second {
		return g.Scale(first, g.Call(Tanh, g.Scale(0.5, p.ratio))), true
	}
	return g.Sum(0, Term{first, g.share(p, 1)}, Term{second, g.share(p, -1)}), true
}

// inverse returns 1/p, if it can be written without an exponential that grows.
func (g *Graph) inverse(p pair) (Node, bool) {
	if n, ok := g.over([]exponential{{1, g.Constant(0)}}, p); ok {
		return n, true
	}
	mean, constant := g.Value(g.Sum(0, Term{0.5, p.first.power}, Term{0.5, p.second.power}))
	if !constant {
		return 0, false
	}
	scale := math.Copysign(math.Exp(-mean)/math.Sqrt(math.Abs(p.first.weight*p.second.weight)), p.first.weight)
	half := g.Scale(0.5, p.ratio)
	if p.alike {
		return g.Scale(scale/2, g.Call(Sech, half)), true
	}
	// 1/sinh(u) = sech(u)/tanh(u).
	return g.Scale(scale/2, g.Quotient(g.Call(Sech, half), g.Call(Tanh, half))), true
}

// asPowerOf regroups a power of an exponential, if it can, as a power of one that
// grows like a term of p: beside 1 + exp(u), exp(2u) is exp(u)².
func (g *Graph) asPowerOf(f Factor, p pair) Factor {
	const mostTimes = 64
	if o := g.operations[f.Node]; o.Op == Exp {
		for _, e := range []exponential{p.first, p.second} {
			_, scale, ok := g.affine(o.A, e.power)
			if times := math.Round(scale * float64(f.Exponent)); ok && times >= 1 && times <= mostTimes && cancel(times, scale*float64(f.Exponent)) == 0 {
				return Factor{g.Call(Exp, g.Scale(float64(f.Exponent)/times, o.A)), int(times)}
			}
		}
	}
	return f
}

// saturateProduct divides each pair below the line into a factor above it that
// grows with it, or else inverts the pair alone.
func (g *Graph) saturateProduct(m Monomial) Monomial {
	for i := range len(m.Factors) {
		if m.Factors[i].Exponent >= 0 {
			continue
		}
		p, ok := g.pairOf(m.Factors[i].Node)
		if !ok {
			continue
		}
		for j, f := range m.Factors {
			f = g.asPowerOf(f, p)
			times, numerator := min(f.Exponent, -m.Factors[i].Exponent), g.exponentials(f.Node)
			if times <= 0 || numerator == nil {
				continue
			}
			if quotient, ok := g.over(numerator, p); ok {
				m.Factors[i].Exponent += times
				m.Factors[j] = Factor{f.Node, f.Exponent - times}
				m.Factors = append(m.Factors, Factor{quotient, times})
			}
		}
		if inverse, ok := g.inverse(p); ok {
			m.Factors[i] = Factor{inverse, -m.Factors[i].Exponent}
		}
	}
	m.Factors = slices.DeleteFunc(m.Factors, func(f Factor) bool { return f.Exponent == 0 })
	return m
}

// saturateLog rewrites the logarithm of a positive pair. It returns n for any other.
func (g *Graph) saturateLog(n Node) Node {
	p, ok := g.pairOf(g.operations[n].A)
	if !ok || !p.alike || p.second.weight < 0 {
		return n
	}
	return g.rewrite(g.Sum(math.Log(p.second.weight), Term{1, p.second.power}, Term{1, g.Call(Softplus, p.ratio)}))
}

package spectral

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A monomial is a weight times a product of jets, which are in rising order.
type monomial struct {
	weight  float64
	factors []int
}

type polynomial []monomial

// plus adds a monomial, whose factors it takes over. A term that cancels to rounding is dropped.
func (p polynomial) plus(weight float64, factors []int) polynomial {
	slices.Sort(factors)
	i := slices.IndexFunc(p, func(m monomial) bool { return slices.Equal(m.factors, factors) })
	if i < 0 {
		return append(p, monomial{weight, factors})
	}
	if p[i].weight += weight; math.Abs(p[i].weight) <= 1e-15*math.Abs(weight) {
		return slices.Delete(p, i, i+1)
	}
	return p
}

// expand multiplies a node out, if it is a short polynomial in the jets.
func (f Formulas) expand(root expression.Node) (polynomial, bool) {
	const longest = 100
	known := map[expression.Node]polynomial{}
	for _, n := range f.Graph.Below(root) {
		var p polynomial
		switch o := f.Graph.Operation(n); o.Op {
		case expression.Variable:
			if _, _, ok := f.jet(int(o.A)); !ok {
				return nil, false
			}
			p = p.plus(1, []int{int(o.A)})
		case expression.Sum:
			if o.Constant != 0 {
				p = p.plus(o.Constant, nil)
			}
			for _, t := range o.Terms {
				for _, m := range known[t.Node] {
					p = p.plus(t.Weight*m.weight, slices.Clone(m.factors))
				}
			}
		case expression.Product:
			for _, a := range known[o.A] {
				for _, b := range known[o.B] {
					if p = p.plus(a.weight*b.weight, slices.Concat(a.factors, b.factors)); len(p) > longest || len(a.factors) > longest {
						return nil, false
					}
				}
			}
		default:
			return nil, false
		}
		known[n] = p
	}
	return known[root], true
}

// antiderivative returns the polynomial whose derivative in x is p, if there is one.
// It integrates by parts, always the term with the highest derivative.
func (f Formulas) antiderivative(p polynomial) (integral polynomial, ok bool) {
	top := func(m monomial) int { return slices.Max(append([]int{0}, m.factors...)) }
	p = slices.Clone(p)
	for attempt := 0; len(p) > 0; attempt++ {
		m := slices.MaxFunc(p, func(a, b monomial) int { return top(a) - top(b) })
		_, order, isJet := f.jet(top(m))
		last := len(m.factors) - 1
		if attempt > 1000 || !isJet || order == 0 || last > 0 && m.factors[last-1] >= f.Jet(0, order) {
			return nil, false
		}
		lowered, power := append(slices.Clone(m.factors[:last]), top(m)-f.Fields), 0.0
		for _, v := range lowered {
			if v == lowered[last] {
				power++
			}
		}
		for i := range lowered {
			raised := slices.Clone(lowered)
			raised[i] += f.Fields
			p = p.plus(-m.weight/power, raised)
		}
		integral = integral.plus(m.weight/power, lowered)
	}
	return integral, true
}

// flux writes a node as a derivative in x, of as high an order as it can: u·u_x is
// that of u²/2. The derivative is then taken mode by mode, which saves transforms.
func (f Formulas) flux(n expression.Node) (_ expression.Node, order int) {
	p, ok := f.expand(n)
	if ok && len(p) == 0 {
		return f.Graph.Constant(0), 0
	}
	for ok {
		var integral polynomial
		if integral, ok = f.antiderivative(p); ok {
			p, order = integral, order+1
		}
	}
	if order == 0 {
		return n, 0
	}
	terms := make([]expression.Term, len(p))
	for i, m := range p {
		terms[i] = expression.Term{Weight: m.weight, Node: f.Graph.Constant(1)}
		for _, v := range m.factors {
			terms[i].Node = f.Graph.Product(terms[i].Node, f.Graph.Variable(v))
		}
	}
	return f.Graph.Sum(0, terms...), order
}

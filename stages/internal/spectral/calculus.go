package spectral

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// variables returns those that some nodes depend on, in rising order.
func (f Formulas) variables(nodes ...expression.Node) (variables []int) {
	for _, n := range f.Graph.Below(nodes...) {
		if o := f.Graph.Operation(n); o.Op == expression.Variable {
			variables = append(variables, int(o.A))
		}
	}
	slices.Sort(variables)
	return variables
}

// jets returns the jets that some nodes depend on, by rising order.
func (f Formulas) jets(nodes ...expression.Node) []int {
	return slices.DeleteFunc(f.variables(nodes...), func(v int) bool { return v < f.Jet(0, 0) || v >= f.Mean(0) })
}

// HasPlace reports whether a node has x itself in it, outside any mean.
func (f Formulas) HasPlace(n expression.Node) bool { return slices.Contains(f.variables(n), f.Place()) }

// HasFields reports whether a node has a field's value or derivative in it, outside any mean.
func (f Formulas) HasFields(n expression.Node) bool { return len(f.jets(n)) > 0 }

// HasGlobals reports whether a node has a coefficient or a mean in it.
func (f Formulas) HasGlobals(n expression.Node) bool {
	return slices.ContainsFunc(f.variables(n), func(v int) bool { return v < f.Coefficients() || v >= f.Mean(0) })
}

// HasMeans reports whether any of some nodes has a mean in it.
func (f Formulas) HasMeans(nodes ...expression.Node) bool {
	return slices.ContainsFunc(f.variables(nodes...), func(v int) bool { return v >= f.Mean(0) })
}

// Average returns the mean of a node over x.
func (f *Formulas) Average(n expression.Node) expression.Node {
	if !f.HasPlace(n) && !f.HasFields(n) {
		return n
	}
	if !slices.Contains(f.Means, n) {
		f.Means = append(f.Means, n)
	}
	return f.Graph.Variable(f.Mean(slices.Index(f.Means, n)))
}

// differentiate returns the rate of change of a node, given that of each variable.
func (f Formulas) differentiate(root expression.Node, rate func(variable int) expression.Node) expression.Node {
	g, rates := f.Graph, map[expression.Node]expression.Node{}
	for _, n := range g.Below(root) {
		switch o := g.Operation(n); o.Op {
		case expression.Variable:
			rates[n] = rate(int(o.A))
		case expression.Sum:
			rates[n] = g.Sum(0, replaced(o.Terms, rates)...)
		case expression.Product:
			rates[n] = f.add(g.Product(rates[o.A], o.B), 1, g.Product(o.A, rates[o.B]))
		default:
			rates[n] = g.Product(g.Slope(n), rates[o.A])
		}
	}
	return rates[root]
}

func replaced(terms []expression.Term, by map[expression.Node]expression.Node) []expression.Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Node = by[terms[i].Node]
	}
	return terms
}

// add returns a + weight·b.
func (f Formulas) add(a expression.Node, weight float64, b expression.Node) expression.Node {
	return f.Graph.Sum(0, expression.Term{Weight: 1, Node: a}, expression.Term{Weight: weight, Node: b})
}

func (f Formulas) partial(n expression.Node, variable int) expression.Node {
	return f.differentiate(n, func(v int) expression.Node {
		if v == variable {
			return f.Graph.Constant(1)
		}
		return f.Graph.Constant(0)
	})
}

// Derivative returns a node's derivative in x, of some order.
func (f Formulas) Derivative(n expression.Node, order int) (expression.Node, error) {
	if jets := f.jets(n); order > MaxOrder || len(jets) > 0 && jets[len(jets)-1]+order*f.Fields >= f.Mean(0) {
		return n, fmt.Errorf("this takes a derivative past the limit of order %d", MaxOrder)
	}
	for range order {
		n = f.differentiate(n, func(v int) expression.Node {
			if _, _, ok := f.jet(v); ok {
				return f.Graph.Variable(v + f.Fields)
			} else if v == f.Place() {
				return f.Graph.Constant(1)
			}
			return f.Graph.Constant(0)
		})
	}
	return n, nil
}

// substitute returns a node with each variable replaced.
func (f Formulas) substitute(root expression.Node, value func(variable int) expression.Node) expression.Node {
	g, values := f.Graph, map[expression.Node]expression.Node{}
	for _, n := range g.Below(root) {
		switch o := g.Operation(n); o.Op {
		case expression.Variable:
			values[n] = value(int(o.A))
		case expression.Sum:
			values[n] = g.Sum(o.Constant, replaced(o.Terms, values)...)
		case expression.Product:
			values[n] = g.Product(values[o.A], values[o.B])
		case expression.Power:
			values[n] = g.Power(values[o.A], g.Constant(o.Constant))
		default:
			values[n] = g.Call(o.Op, values[o.A])
		}
	}
	return values[root]
}

// Integrand returns a node with each mean replaced by what it is the mean of.
func (f Formulas) Integrand(n expression.Node) expression.Node {
	return f.substitute(n, func(v int) expression.Node {
		if v < f.Mean(0) {
			return f.Graph.Variable(v)
		}
		return f.Integrand(f.Means[v-f.Mean(0)])
	})
}

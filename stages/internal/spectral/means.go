package spectral

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// InCoefficients writes out the means in a node as formulas in the state alone. The
// mean of anything but a quadratic is a sum over a grid, whose size grows as the square of the modes.
func (f Formulas) InCoefficients(n expression.Node, points int) expression.Node {
	g := f.Graph
	return f.substitute(n, func(v int) expression.Node {
		if v < f.Mean(0) {
			return g.Variable(v)
		}
		if p, ok := f.quadratic(f.Means[v-f.Mean(0)]); ok {
			return f.parseval(p)
		}
		integrand, terms := f.InCoefficients(f.Means[v-f.Mean(0)], points), make([]expression.Term, points)
		for j := range terms {
			terms[j] = expression.Term{Weight: 1 / float64(points), Node: f.substitute(integrand, func(v int) expression.Node {
				if field, order, ok := f.jet(v); ok {
					return f.jetAt(field, order, j, points)
				} else if v == f.Place() {
					return g.Constant(f.place(j, points))
				}
				return g.Variable(v)
			})}
		}
		return g.Sum(0, terms...)
	})
}

// place returns the value of the variable Place at point j of a grid.
func (d Domain) place(j, points int) float64 {
	return d.Length * float64(2*j-points) / float64(2*points)
}

// jetAt returns the Fourier series of a jet at point j of a grid.
func (f Formulas) jetAt(field, order, j, points int) expression.Node {
	var terms []expression.Term
	for mode := range f.Modes + 1 {
		weight := float64(min(mode+1, 2)) * math.Pow(float64(mode)*f.Wavenumber(), float64(order))
		sin, cos := math.Sincos(2*math.Pi*float64(j*mode%points)/float64(points) + float64(order%4)*math.Pi/2)
		terms = append(terms,
			expression.Term{Weight: weight * cos, Node: f.Graph.Variable(f.Index(field, mode))},
			expression.Term{Weight: -weight * sin, Node: f.Graph.Variable(f.Index(field, mode) + 1)})
	}
	return f.Graph.Sum(0, terms...)
}

// quadratic returns a node multiplied out, if it is a polynomial of degree 2 at most.
func (f Formulas) quadratic(n expression.Node) (polynomial, bool) {
	p, ok := f.expand(n)
	return p, ok && !slices.ContainsFunc(p, func(m monomial) bool { return len(m.factors) > 2 })
}

// NeedsGrid reports whether InCoefficients takes a grid for a node.
func (f Formulas) NeedsGrid(n expression.Node) bool {
	return slices.ContainsFunc(f.variables(n), func(v int) bool {
		if v < f.Mean(0) {
			return false
		}
		_, ok := f.quadratic(f.Means[v-f.Mean(0)])
		return !ok
	})
}

// parseval returns the mean of a quadratic, as a sum over the modes.
func (f Formulas) parseval(p polynomial) expression.Node {
	g := f.Graph
	// mode returns the real and the imaginary part of a mode of a jet.
	mode := func(jet, k int) (re, im expression.Node) {
		field, order, _ := f.jet(jet)
		re, im = g.Variable(f.Index(field, k)), g.Variable(f.Index(field, k)+1)
		for range order {
			re, im = g.Scale(-float64(k)*f.Wavenumber(), im), g.Scale(float64(k)*f.Wavenumber(), re)
		}
		return re, im
	}
	var terms []expression.Term
	add := func(weight float64, n expression.Node) {
		terms = append(terms, expression.Term{Weight: weight, Node: n})
	}
	for _, m := range p {
		mean := g.Constant(1)
		for _, jet := range m.factors {
			re, _ := mode(jet, 0)
			mean = g.Product(mean, re)
		}
		add(m.weight, mean)
		for k := 1; k <= f.Modes && len(m.factors) == 2; k++ {
			a, b := mode(m.factors[0], k)
			c, d := mode(m.factors[1], k)
			add(2*m.weight, g.Product(a, c))
			add(2*m.weight, g.Product(b, d))
		}
	}
	return g.Sum(0, terms...)
}

package spectral

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// WithGradient returns a node, and its derivative by each of the first few variables,
// as formulas in the state alone. The mean of anything but a quadratic becomes a sum over
// a grid of some points, whose size grows as the square of the modes.
func (f Formulas) WithGradient(n expression.Node, variables, points int) []expression.Node {
	e := expansion{f, points, map[[2]int]expression.Node{}}
	nodes := []expression.Node{e.expanded(n)}
	if !f.NeedsGrid(n) {
		return append(nodes, f.Graph.Jacobian(nodes, variables)...)
	}
	for i := range variables {
		nodes = append(nodes, e.expanded(e.slope(n, i)))
	}
	return nodes
}

// An expansion writes out means. It keeps what it has made of each variable at each point.
type expansion struct {
	Formulas
	points int
	known  map[[2]int]expression.Node
}

// slope returns a node's derivative by a coordinate of the state. That of a mean is a
// mean too, which is far shorter than the derivative of its sum would be.
func (e *expansion) slope(n expression.Node, coordinate int) expression.Node {
	g := e.Graph
	slope := e.partial(n, coordinate)
	for _, v := range e.variables(n) {
		var inner expression.Node
		switch field, order, isJet := e.jet(v); {
		case v >= e.Mean(0):
			inner = e.slope(e.Means[v-e.Mean(0)], coordinate)
			inner = e.Average(inner)
		case isJet && coordinate/e.Index(1, 0) == field:
			inner = e.wave(coordinate, order)
		default:
			continue
		}
		slope = e.add(slope, 1, g.Product(e.partial(n, v), inner))
	}
	return slope
}

// wave returns what a coefficient multiplies in a derivative of its field, as a function of x.
func (f Formulas) wave(coefficient, order int) expression.Node {
	g, mode := f.Graph, coefficient%f.Index(1, 0)/2
	if mode == 0 && coefficient%2 == 1 {
		return g.Constant(0)
	}
	k := float64(mode) * f.Wavenumber()
	quarters := 2*mode + order + coefficient%2 // Place counts from the middle of the domain.
	angle := g.Sum(float64(quarters%4)*math.Pi/2, expression.Term{Weight: k, Node: g.Variable(f.Place())})
	return g.Scale(float64(min(mode+1, 2))*math.Pow(k, float64(order)), g.Call(expression.Cos, angle))
}

// expanded returns a node with its means written out.
func (e *expansion) expanded(n expression.Node) expression.Node { return e.at(n, 0) }

// at returns a node as it is at a point of the grid.
func (e *expansion) at(n expression.Node, point int) expression.Node {
	return e.substitute(n, func(v int) expression.Node {
		key := [2]int{v, point}
		if v >= e.Mean(0) {
			key[1] = 0
		}
		if _, ok := e.known[key]; !ok {
			e.known[key] = e.variableAt(v, point)
		}
		return e.known[key]
	})
}

func (e *expansion) variableAt(v, point int) expression.Node {
	g := e.Graph
	if v < e.Place() {
		return g.Variable(v)
	} else if v == e.Place() {
		return g.Constant(e.place(point, e.points))
	}
	var terms []expression.Term
	if field, order, ok := e.jet(v); ok {
		for i := e.Index(field, 0); i < e.Index(field+1, 0); i++ {
			weight, _ := g.Value(e.at(e.wave(i, order), point))
			terms = append(terms, expression.Term{Weight: weight, Node: g.Variable(i)})
		}
		return g.Sum(0, terms...)
	}
	integrand := e.Means[v-e.Mean(0)]
	if p, ok := e.quadratic(integrand); ok {
		return e.parseval(p)
	}
	for j := range e.points {
		terms = append(terms, expression.Term{Weight: 1 / float64(e.points), Node: e.at(integrand, j)})
	}
	return g.Sum(0, terms...)
}

// place returns the value of the variable Place at point j of a grid.
func (d Domain) place(j, points int) float64 {
	return d.Length * float64(2*j-points) / float64(2*points)
}

// quadratic returns a node multiplied out, if it is a polynomial of degree 2 at most.
func (f Formulas) quadratic(n expression.Node) (polynomial, bool) {
	p, ok := f.expand(n)
	return p, ok && !slices.ContainsFunc(p, func(m monomial) bool { return len(m.factors) > 2 })
}

// NeedsGrid reports whether WithGradient takes a grid for a node.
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

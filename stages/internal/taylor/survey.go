package taylor

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// findGuards returns the guards of all functions in the equations, and of the
// powers that are too high for series of the given order to notice near their zeros.
func findGuards(g *expression.Graph, velocity []expression.Node, order int, tolerance float64) (guards []guard) {
	nodes, degrees := g.Below(velocity...), newDegrees(g, nil)
	// scales holds the least value at which a node counts beside 1, or beside the
	// constant that it is added to.
	scales := map[expression.Node]float64{}
	for _, n := range slices.Backward(nodes) {
		scale, ok := scales[n]
		if !ok {
			scale = 1
		}
		lower := func(n expression.Node, scale float64) {
			if known, ok := scales[n]; scale > 0 && (!ok || scale < known) {
				scales[n] = min(scale, 1)
			}
		}
		switch o := g.Operation(n); o.Op {
		case expression.Variable, expression.Sign, expression.Side:
		case expression.Sum:
			for _, t := range o.Terms {
				lower(t.Node, scale/math.Abs(t.Weight))
				lower(t.Node, math.Abs(o.Constant/t.Weight))
			}
		case expression.Product:
			if degrees.of(n) < highDegree(order) {
				continue
			}
			for _, f := range g.Factors(n).Factors {
				exponent := math.Abs(float64(f.Exponent))
				if exponent >= highDegree(order) && !slices.ContainsFunc(guards, func(known guard) bool {
					return known.op == expression.Product && known.u == f.Node && known.exponent >= exponent
				}) {
					power := newGuard(n, expression.Operation{Op: expression.Product, A: f.Node, Constant: exponent}, order, tolerance)
					power.above.flat = math.Pow(tolerance*epsilon, 1/exponent) * math.Pow(scale, 1/exponent)
					guards = append(guards, power)
				}
			}
		default:
			guards = append(guards, newGuard(n, o, order, tolerance))
		}
	}
	// Inner functions come first, since the series of outer ones rest on theirs.
	slices.Reverse(guards)
	return guards
}

// highDegree is the least degree of a polynomial that the last two terms of a series may miss.
func highDegree(order int) float64 { return float64(max(order-2, 5)) }

// degrees finds the degree of nodes as polynomials between the switches, which is
// infinite for other functions. A variable counts as 1, unless it is fed by a chain
// of others without a loop: from x' = 1 and y' = x⁵, y has the degree 6 in time.
type degrees struct {
	graph     *expression.Graph
	variables []float64
	known     map[expression.Node]float64
}

func newDegrees(g *expression.Graph, velocity []expression.Node) degrees {
	d := degrees{g, make([]float64, len(velocity)), map[expression.Node]float64{}}
	feeds := make([][]int, len(velocity))
	for i, n := range velocity {
		for _, inner := range g.Below(n) {
			if o := g.Operation(inner); o.Op == expression.Variable && int(o.A) != i {
				feeds[i] = append(feeds[i], int(o.A))
			}
		}
	}
	for progress := true; progress; {
		progress = false
		for i, n := range velocity {
			if d.variables[i] == 0 && !slices.ContainsFunc(feeds[i], func(j int) bool { return d.variables[j] == 0 }) {
				d.variables[i], progress = 1, true
				if degree := d.of(n); len(feeds[i]) > 0 && !math.IsInf(degree, 1) {
					d.variables[i] += degree
				}
				clear(d.known)
			}
		}
	}
	return d
}

func (d degrees) of(n expression.Node) (degree float64) {
	if known, ok := d.known[n]; ok {
		return known
	}
	switch o := d.graph.Operation(n); o.Op {
	case expression.Sign, expression.Side:
	case expression.Variable:
		if degree = 1; int(o.A) < len(d.variables) {
			degree = max(1, d.variables[o.A])
		}
	case expression.Sum:
		for _, t := range o.Terms {
			degree = max(degree, d.of(t.Node))
		}
	case expression.Product:
		degree = d.of(o.A) + d.of(o.B)
	default:
		degree = math.Inf(1)
	}
	d.known[n] = degree
	return degree
}

// findSurfaces returns the surfaces on which the equations switch, inner ones first.
func findSurfaces(g *expression.Graph, velocity []expression.Node) (surfaces []surface) {
	for _, n := range g.Below(velocity...) {
		o := g.Operation(n)
		if o.Op != expression.Sign && o.Op != expression.Side {
			continue
		}
		i := slices.IndexFunc(surfaces, func(s surface) bool { return s.u == o.A })
		if i < 0 {
			i, surfaces = len(surfaces), append(surfaces, surface{u: o.A, node: n, sign: none, side: none})
		}
		if o.Op == expression.Sign {
			surfaces[i].node, surfaces[i].jumps = n, true
		}
	}
	for i, outer := range surfaces {
		below := g.Below(outer.u)
		for j, inner := range surfaces {
			if inner.jumps && slices.Contains(below, inner.node) {
				surfaces[j].dependents = append(surfaces[j].dependents, i)
			}
		}
	}
	return surfaces
}

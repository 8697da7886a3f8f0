package expression

import (
	"math"
	"slices"
)

// A laurent is the series Σ c[k]·w^(low+k), cut off after len(c) terms, with c[0] ≠ 0.
// One without terms stands for a function that has no such series.
type laurent struct {
	low int
	c   []float64
}

// laurentTerms leaves room for a patch's polynomial after leading terms have cancelled.
const laurentTerms = 40

func newLaurent(low int, c []float64) laurent {
	first := slices.IndexFunc(c, func(x float64) bool { return x != 0 })
	if first < 0 || slices.ContainsFunc(c, func(x float64) bool { return !isFinite(x) }) {
		return laurent{}
	}
	return laurent{low + first, c[first:]}
}

func line(offset, slope float64) laurent {
	c := make([]float64, laurentTerms)
	c[0], c[1] = offset, slope
	return newLaurent(0, c)
}

func (a laurent) exists() bool { return len(a.c) > 0 }

// at returns the coefficient of w^k, for k < end.
func (a laurent) at(k int) float64 {
	if k < a.low {
		return 0
	}
	return a.c[k-a.low]
}

func (a laurent) end() int { return a.low + len(a.c) }

func (a laurent) times(b laurent) laurent {
	c := make([]float64, min(len(a.c), len(b.c)))
	for k := range c {
		for j := range k + 1 {
			c[k] += a.c[j] * b.c[k-j]
		}
	}
	return newLaurent(a.low+b.low, c)
}

func (a laurent) reciprocal() laurent {
	c := make([]float64, len(a.c))
	for k := range c {
		if k == 0 {
			c[0] = 1
		}
		for j := range k {
			c[k] -= c[j] * a.c[k-j]
		}
		c[k] /= a.c[0]
	}
	return newLaurent(-a.low, c)
}

// apply returns f(a) by the chain rule, k·f[k] = Σ j·a[j]·f′[k−j].
func (a laurent) apply(f Operation) laurent {
	if !a.exists() || a.low < 0 || f.Op == Sign || f.Op == Side {
		return laurent{}
	}
	var g Graph
	known := map[Node][]float64{}
	var coefficient func(n Node, k int) float64
	coefficient = func(n Node, k int) (c float64) {
		if k < len(known[n]) {
			return known[n][k]
		}
		if k > 0 {
			coefficient(n, k-1)
		}
		switch o := g.operations[n]; {
		case o.Op == Variable:
			c = a.at(k)
		case o.Op == Sum:
			if k == 0 {
				c = o.Constant
			}
			for _, t := range o.Terms {
				c += t.Weight * coefficient(t.Node, k)
			}
		case o.Op == Product:
			for j := range k + 1 {
				c += coefficient(o.A, j) * coefficient(o.B, k-j)
			}
		case k == 0:
			c = o.Apply(coefficient(o.A, 0))
			// The sine of a rounded π stands for 0.
			if u := coefficient(o.A, 0); (o.Op == Sin || o.Op == Cos || o.Op == Tan) && math.Abs(c) < sameNumber*math.Abs(u) {
				c = 0
			}
		default:
			slope := g.Slope(n)
			for j := 1; j <= k; j++ {
				c += float64(j) * coefficient(o.A, j) * coefficient(slope, k-j)
			}
			c /= float64(k)
		}
		known[n] = append(known[n], c)
		return c
	}
	f.A = g.Variable(0)
	n := g.function(f)
	coefficient(n, min(a.end(), laurentTerms)-1)
	return newLaurent(0, known[n])
}

// An expansion finds the Laurent series in a node w of the nodes that depend on
// the variables through w alone.
type expansion struct {
	graph *Graph
	w     Node
	known map[Node]laurent
}

func (g *Graph) expansionIn(w Node) expansion { return expansion{g, w, map[Node]laurent{}} }

func (e expansion) of(n Node) (series laurent) {
	if known, ok := e.known[n]; ok {
		return known
	}
	offset, slope, affine := e.graph.affine(n, e.w)
	switch o := e.graph.operations[n]; {
	case affine:
		series = line(offset, slope)
	case o.Op == Variable:
	case o.Op == Sum:
		series = e.sum(o.Constant, o.Terms)
	case o.Op == Product:
		series = e.of(o.A).times(e.of(o.B))
	case o.Op == Reciprocal:
		series = e.of(o.A).reciprocal()
	default:
		series = e.of(o.A).apply(o)
	}
	e.known[n] = series
	return series
}

// sum takes a coefficient whose terms cancel to rounding error as zero.
func (e expansion) sum(constant float64, terms []Term) laurent {
	low, end := 0, laurentTerms
	for _, t := range terms {
		a := e.of(t.Node)
		if !a.exists() || a.low < -laurentTerms {
			return laurent{}
		}
		low, end = min(low, a.low), min(end, a.end())
	}
	c := make([]float64, end-low)
	for i := range c {
		if low+i == 0 {
			c[i] = constant
		}
		size := math.Abs(c[i])
		for _, t := range terms {
			x := t.Weight * e.of(t.Node).at(low+i)
			c[i], size = c[i]+x, size+math.Abs(x)
		}
		if math.Abs(c[i]) <= sameNumber*size {
			c[i] = 0
		}
	}
	return newLaurent(low, c)
}

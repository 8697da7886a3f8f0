package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Print identifies an orbit, wherever its first point lies and whichever of its
// copies under the symmetry is meant. Periods alone would not: all the orbits of
// a forced flow share a few.
type Print struct {
	Period float64
	// Means holds the time averages of some functions of the orbit's points, which
	// are chosen to have no meaning, and so no reason to agree.
	Means [4]float64
	// Shape depends on the order in which the orbit does things. Two that make the
	// same loops in another order have very nearly the same means.
	Shape shape
	// Turn is the rotation by which the orbit closes, as a point of the unit circle.
	Turn [2]float64
	// Sign is that of det(1 − M), for the transverse Jacobian M. It tells apart the
	// twins that are born together at a fold or a cusp, which may agree in all else.
	Sign int
}

func (p *Print) matches(q *Print, alike float64) bool {
	// The phase adds up over the period, so its error is the largest.
	return p.Sign == q.Sign && math.Abs(p.Period-q.Period) <= alike*p.Period &&
		floats.Distance(p.Means[:], q.Means[:], math.Inf(1)) <= alike && floats.Distance(p.Shape[:], q.Shape[:], math.Inf(1)) <= alike &&
		floats.Distance(p.Turn[:], q.Turn[:], 2) <= 30*alike
}

// A printer mixes the group's features into two numbers, each with mean 0 and
// variance 1 over the attractor.
type printer struct {
	group    symmetry.Group
	weights  [2][]float64
	centres  [2]float64
	features []float64
}

// mixture returns weights between 1 and 2 with no simple ratios.
func mixture(dim int, stride float64) []float64 {
	return list.Make(dim, func(j int) float64 { return 1 + math.Mod(float64(j+1)*stride, 1) })
}

func newPrinter(g symmetry.Group, points []float64, dim int) printer {
	p := printer{group: g, weights: [2][]float64{mixture(dim, math.Phi), mixture(dim, math.Sqrt2)}, features: make([]float64, dim)}
	for j := 1; j < dim; j += 2 {
		p.weights[1][j] *= -1
	}
	for k, weights := range p.weights {
		mean, deviation := stat.PopMeanStdDev(list.Make(len(points)/dim, func(i int) float64 {
			g.Features(p.features, points[i*dim:][:dim])
			return floats.Dot(weights, p.features)
		}), nil)
		deviation = max(deviation, 1e-3)
		floats.Scale(1/deviation, weights)
		p.centres[k] = mean / deviation
	}
	return p
}

func (p *printer) evaluate(dst, x []float64, fraction float64) {
	p.group.Features(p.features, x)
	a, b := -p.centres[0], -p.centres[1]
	for j, feature := range p.features {
		a, b = a+p.weights[0][j]*feature, b+p.weights[1][j]*feature
	}
	dst[0], dst[1], dst[2], dst[3] = a, b, 4/(4+a*a), 2*a*b/(4+b*b)*(1+a/4)
	harmonics(dst[4:], a+dst[2], fraction)
}

// print identifies the solver's orbit, whose Jacobians are known.
func (l *level) print() (p Print, err error) {
	o := l.solver.Orbit()
	p.Period, p.Sign = o.Period(), fixedPointSign(l.solver.Factors())
	if e := o.Closure(); l.system.Group.Continuous() && !e.Flipped {
		p.Turn[1], p.Turn[0] = math.Sincos(2 * math.Pi * e.Phase / l.system.Group.Turn())
		if len(l.system.Group.Flip) > 0 {
			p.Turn[1] = math.Abs(p.Turn[1])
		}
	}
	var means [len(p.Means) + harmonicTerms]float64
	err = l.tracer.Average(means[:], o, l.rule, l.printer.evaluate)
	p.Shape = shapeOf(means[copy(p.Means[:], means[:]):])
	return p, err
}

// fixedPointSign returns the sign of det(1 − M), where M is the product of some
// matrices of a size.
func fixedPointSign(factors []float64, size int) int {
	product, next := slices.Clone(factors[:size*size]), make([]float64, size*size)
	for factor := range slices.Chunk(factors[size*size:], size*size) {
		clear(next)
		for k, entry := range factor {
			floats.AddScaled(next[k/size*size:][:size], entry, product[k%size*size:][:size])
		}
		product, next = next, product
	}
	floats.Scale(-1, product)
	for i := range size {
		product[i*size+i]++
	}
	_, sign := mat.LogDet(mat.NewDense(size, size, product))
	return int(sign)
}

package spectral

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
)

// An Equation gives each field's rate of change, as a formula in the jets, the place
// and the time. Several goroutines may share one.
type Equation struct {
	Formulas
	rates []expression.Node
	// clocked says that the time follows the coefficients in a state. After it come
	// the integrals over time of the observables.
	clocked     bool
	observables []expression.Node

	// linear is the part of the rates whose coefficients are constant.
	linear operator
	// Conserved says, for each field, whether its mean stays as it is.
	Conserved []bool
	// degree is that of the rates as polynomials, for which the grid is chosen.
	degree  int
	engines *engines
}

// NewEquation analyses some rates. With none, the equation can only measure. The
// formulas' graph must not change afterwards.
func NewEquation(f Formulas, rates []expression.Node, clocked bool) *Equation {
	e := &Equation{Formulas: f, rates: rates, clocked: clocked, Conserved: make([]bool, f.Fields), degree: 2, engines: &engines{}}
	f = f.Clone()
	for field, rate := range rates {
		for _, v := range f.jets(rate) {
			source, order, _ := f.jet(v)
			if weight, _ := f.Graph.AsSum(f.partial(rate, v)); weight != 0 {
				e.linear = append(e.linear, term{field, source, order, weight})
			}
		}
		e.Conserved[field], e.degree = f.hasNoMean(rate), max(e.degree, f.degree(rate))
	}
	return e
}

// Observing returns the equation with one more coordinate for each observable,
// which is its integral over time. The formulas have grown from the equation's.
func (e *Equation) Observing(f Formulas, observables []expression.Node) *Equation {
	o := *e
	o.Formulas, o.observables, o.engines = f, observables, &engines{}
	return &o
}

// extras returns the number of coordinates that follow the coefficients.
func (e *Equation) extras() int {
	if e.clocked {
		return 1 + len(e.observables)
	}
	return len(e.observables)
}

// Points returns the size of the grid for some modes. A product of p fields has
// modes up to p times as high, which on (p + 1)·modes + 1 points or more are not
// mistaken for (aliased to) any of those that are kept.
func (e *Equation) Points(modes int) int { return fourier.Size((e.degree+1)*modes + 1) }

// degree returns a node's degree as a polynomial. A function of x counts as a field,
// and any other function of the fields as a cubic, for no grid is exact for it.
func (f Formulas) degree(root expression.Node) int {
	const ofFunction, highest = 3, 7
	degrees := map[expression.Node]int{}
	for _, n := range f.Graph.Below(root) {
		switch o := f.Graph.Operation(n); {
		case o.Op == expression.Sum:
			for _, t := range o.Terms {
				degrees[n] = max(degrees[n], degrees[t.Node])
			}
		case o.Op == expression.Product:
			degrees[n] = min(degrees[o.A]+degrees[o.B], highest)
		case o.Op != expression.Variable && f.HasFields(n):
			degrees[n] = max(degrees[o.A], ofFunction)
		case f.HasFields(n) || f.HasPlace(n):
			degrees[n] = 1
		}
	}
	return degrees[root]
}

// hasNoMean reports whether a node's mean over x is 0, whatever the fields are. The
// mean does not depend on a field u if Euler's expression Σ (−d/dx)ⁿ ∂/∂(dⁿu/dxⁿ)
// of the node vanishes. It then remains to try one choice of the fields.
func (f Formulas) hasNoMean(n expression.Node) bool {
	euler := slices.Repeat([]expression.Node{f.Graph.Constant(0)}, f.Fields)
	for _, v := range f.jets(n) {
		field, order, _ := f.jet(v)
		part, err := f.Derivative(f.partial(n, v), order)
		if err != nil {
			return false
		}
		euler[field] = f.add(euler[field], float64(1-2*(order%2)), part)
	}
	const trials, points, tolerance = 16, 360, 1e-11
	inFields, atRest, tried := f.Graph.Compile(euler...), f.Graph.Compile(n), false
	random, x := rand.New(rand.NewPCG(1, 3)), make([]float64, f.Width())
	values, sizes := make([]float64, f.Fields), make([]float64, f.Fields)
	for trial := range trials {
		for v := f.Coefficients(); v < len(x); v++ {
			if x[v] = random.NormFloat64() * math.Pow(10, float64(trial%4-2)); trial%3 == 0 {
				x[v] = math.Abs(x[v]) // Roots and logarithms have values there.
			}
		}
		x[f.Place()] = f.Length * (random.Float64() - 0.5)
		inFields.Evaluate(values, x)
		inFields.Magnitudes(sizes)
		for i := range values {
			if math.Abs(values[i]) > tolerance*sizes[i] {
				return false
			}
		}
		clear(x[f.Jet(0, 1):])
		sum, size := 0.0, 0.0
		for j := range points {
			x[f.Place()] = f.place(j, points)
			atRest.Evaluate(values, x)
			atRest.Magnitudes(sizes)
			sum, size = sum+values[0], size+sizes[0]
		}
		if math.Abs(sum) > tolerance*size {
			return false
		}
		tried = tried || size < math.Inf(1)
	}
	return tried
}

// Homogeneous reports whether the rates are the same at every place.
func (e *Equation) Homogeneous() bool { return !slices.ContainsFunc(e.rates, e.HasPlace) }

// GrowsBeyond reports whether the linear part makes a mode beyond some grow.
func (e *Equation) GrowsBeyond(modes int) bool {
	for mode := modes + 1; mode <= e.Modes; mode++ {
		if rate, doubt := e.linear.growth(e.Fields, float64(mode)*e.Wavenumber()); rate > doubt {
			return true
		}
	}
	return false
}

// Fixed returns the coordinates that never change, or only with the time, in a
// state with some modes.
func (e *Equation) Fixed(modes int) (fixed []int) {
	d := e.WithModes(modes)
	for field, conserved := range e.Conserved {
		if conserved {
			fixed = append(fixed, d.Index(field, 0))
		}
		fixed = append(fixed, d.Index(field, 0)+1)
	}
	if e.clocked {
		fixed = append(fixed, d.Coefficients())
	}
	return fixed
}

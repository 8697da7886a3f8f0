package spectral

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A remainder is the code for what the linear part leaves of the rates.
type remainder struct {
	// before runs first. Then state gives the remainder at the evaluator's input, and
	// stores the weights of its linearisation, which take room vectors, as its first
	// arrays. From those, tangent gives its derivative along a tangent vector.
	before         program
	state, tangent fourier.Pass
	room           int
}

// newRemainder writes the code. It stores the observables' values from the position observed on.
func newRemainder(eq *Equation, e *evaluator, linear operator, tangents bool, observed int) (r remainder) {
	var (
		fluxes  []expression.Node
		outputs []fourier.Series
	)
	for field, rate := range eq.rates {
		for _, t := range linear {
			if t.target == field {
				rate = e.add(rate, -t.weight, e.Graph.Variable(e.Jet(t.source, t.order)))
			}
		}
		flux, order := e.flux(rate)
		fluxes, outputs = append(fluxes, flux), append(outputs, e.series([]int{e.Jet(field, order)})...)
	}
	var weights []expression.Node
	var arrays []int
	if tangents {
		r.tangent, weights = e.linearise(fluxes, outputs)
		for range weights {
			arrays, r.room = append(arrays, r.room), r.room+e.points
		}
	}
	e.prepare(slices.Concat(fluxes, weights, eq.observables)...)
	w := fourier.NewWriter(e.builder)
	for i, value := range e.algebra(w, 0, nil, nil, eq.observables...) {
		w.Store(kernel.Origin, observed+i, value)
	}
	r.before, r.state = append(e.before, play(w.Loop(min(len(eq.observables), 1)))...), e.pass(slices.Concat(fluxes, weights), outputs, arrays)

	// The grid would leave rounding error, or aliasing, in a mean that is conserved.
	w = fourier.NewWriter(e.builder)
	count := 0
	for field, series := range outputs {
		if eq.Conserved[field] && series.Derivative == 0 {
			w.Store(0, series.Offset, fourier.Real{})
			count = 1
		}
	}
	for _, pass := range []*fourier.Pass{&r.state, &r.tangent} {
		if inner := *pass; inner != nil {
			*pass = func(from, to, first, second int) kernel.Tape {
				return append(inner(from, to, first, second), w.Loop(count, kernel.Walk(to, 0))...)
			}
		}
	}
	return r
}

// linearise returns the pass that gives the derivative of some fluxes along a tangent
// vector, and the weights that it expects to find as its first arrays.
func (e *evaluator) linearise(fluxes []expression.Node, outputs []fourier.Series) (_ fourier.Pass, weights []expression.Node) {
	// A slope is a factor times a weight, or the factor alone if its weight is −1.
	type slope struct {
		flux, jet, weight int
		factor            float64
	}
	var slopes []slope
	jets := e.jets(fluxes...)
	for i, flux := range fluxes {
		for j, v := range jets {
			n := e.partial(flux, v)
			factor, terms := e.Graph.AsSum(n)
			switch {
			case len(terms) == 0:
				slopes = append(slopes, slope{i, j, -1, factor})
				continue
			case len(terms) == 1 && factor == 0:
				n, factor = terms[0].Node, terms[0].Weight
			default:
				factor = 1
			}
			if !slices.Contains(weights, n) {
				weights = append(weights, n)
			}
			slopes = append(slopes, slope{i, j, slices.Index(weights, n), factor})
		}
	}
	return e.grid.Pass(e.series(jets), outputs, func(w *fourier.Writer, at int, inputs []fourier.Real) []fourier.Real {
		sums := make([]fourier.Real, len(fluxes))
		for _, s := range slopes {
			if input := inputs[s.jet].Times(s.factor); s.weight < 0 {
				sums[s.flux] = w.Add(sums[s.flux], input)
			} else {
				sums[s.flux] = w.MulAdd(w.Load(fourier.FirstArrays, s.weight*e.points+at), input, sums[s.flux])
			}
		}
		return sums
	}), weights
}

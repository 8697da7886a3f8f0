package spectral

import (
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A Gauge evaluates formulas at states, in one goroutine.
type Gauge struct {
	machine
	count int
}

// NewGauge returns a gauge for some of the formulas.
func (f Formulas) NewGauge(nodes []expression.Node) *Gauge {
	e := NewEquation(f, nil, false).Observing(f, nodes)
	for _, integrand := range f.Means {
		e.degree = max(e.degree, f.degree(integrand)-1)
	}
	return &Gauge{e.newMachine(build{modes: f.Modes, kernel: kernel.Best()}, f.Modes), len(nodes)}
}

// Evaluate stores the formulas' values in dst. The time and the spare variable may follow the coefficients in x.
func (g *Gauge) Evaluate(dst, x []float64) {
	size := g.domain.Coefficients() + 2
	for i, value := range x[:min(len(x), size)] {
		g.memory[g.input+i][0] = value
	}
	g.velocity()(g.memory, 1)
	for i := range g.count {
		dst[i] = g.memory[g.output+size+i][0]
	}
}

// A Lineariser gives the velocity of the coefficients with its Jacobian, in one goroutine.
type Lineariser struct{ machine }

// NewLineariser returns one for states with some modes.
func (e *Equation) NewLineariser(modes int) *Lineariser {
	return &Lineariser{e.newMachine(build{modes: modes, tangents: 1, kernel: kernel.Best()}, modes)}
}

// columns calls visit with the Jacobian's columns at x from first on, one in each of some lanes.
func (l *Lineariser) columns(x []float64, visit func(first, lanes int, columns []kernel.Vector)) {
	for lane := range flow.Lanes {
		l.put(l.input, lane, x[:len(l.slotOf)])
	}
	vectors := l.memory[l.tangents:][:l.domain.Coefficients()]
	for first := 0; first < len(vectors); first += flow.Lanes {
		lanes := min(flow.Lanes, len(vectors)-first)
		clear(vectors)
		for lane := range lanes {
			vectors[first+lane][lane] = 1
		}
		l.velocity()(l.memory, lanes)
		visit(first, lanes, vectors)
	}
}

// Evaluate stores the velocity at x in dst, and then its Jacobian by rows.
func (l *Lineariser) Evaluate(dst, x []float64) {
	dim := l.domain.Coefficients()
	l.columns(x, func(first, lanes int, columns []kernel.Vector) {
		for i := range columns {
			copy(dst[dim+i*dim+first:], columns[i][:lanes])
		}
	})
	l.get(l.output, 0, dst[:dim])
}

// Trace returns that of the Jacobian at x. The imaginary part of a mean has no share in it.
func (l *Lineariser) Trace(x []float64) (trace float64) {
	l.columns(x, func(first, lanes int, columns []kernel.Vector) {
		for lane := range lanes {
			if (first+lane)%l.domain.Index(1, 0) != 1 {
				trace += columns[first+lane][lane]
			}
		}
	})
	return trace
}

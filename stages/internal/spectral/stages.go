package spectral

import (
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// target returns where N goes in a stage, counted from 0.
func (e *engine) target(stage int) int {
	if stage == 0 {
		return e.opening
	}
	return e.output
}

func (e *engine) copy(to, from, count int) kernel.Tape {
	k := e.builder.NewBlock()
	k.Store(0, 0, k.Load(1, 0))
	return k.Loop(count, kernel.Walk(to, 1), kernel.Walk(from, 1))
}

// loadMode returns one mode of every field, of the vector at an offset from a pointer.
func (e *engine) loadMode(a algebra, p kernel.Pointer, offset int) matrix {
	v := make(matrix, e.domain.Fields)
	for field := range v {
		v[field] = a.LoadComplex(p, offset+e.domain.Index(field, 0))
	}
	return v
}

func (e *engine) storeMode(a algebra, p kernel.Pointer, offset int, v matrix) {
	for field, z := range v {
		a.StoreComplex(p, offset+e.domain.Index(field, 0), z)
	}
}

// stages returns the loops over the modes that follow each evaluation of N, given
// the position of u. They leave the next stage in input, and at last the result in u.
// The weights come from a table if there is one.
func (e *engine) stages(p pattern, table *kernel.Table) (stages [4]func(u int) kernel.Tape) {
	const own, shared, weights = 0, 1, 2
	path := kernel.Walk(e.weights, weightCount*len(p.parts))
	if table != nil {
		path = table.Walk(0, weightCount*len(p.parts))
	}
	for i := range stages {
		a := algebra{fourier.NewWriter(e.builder), p}
		load := a.loadMatrix
		if table != nil {
			load = a.tabledMatrix
		}
		apply := func(weight int, x, y matrix) matrix { return a.product(load(weights, weight), x, y) }
		u, opening := e.loadMode(a, own, 0), e.loadMode(a, shared, e.opening)
		change := a.sum(e.loadMode(a, shared, e.output), -1, opening)
		switch i {
		case 0:
			e.storeMode(a, shared, e.input, apply(halfFirst, opening, apply(halfDecay, u, nil)))
		case 1:
			e.storeMode(a, shared, e.change, change)
			e.storeMode(a, shared, e.input, apply(halfSecond, change, e.loadMode(a, shared, e.input)))
		case 2:
			w := apply(first, opening, apply(decay, u, nil))
			e.storeMode(a, shared, e.input, apply(second, change, w))
			e.storeMode(a, own, 0, apply(middle, a.sum(change, 1, e.loadMode(a, shared, e.change)), w))
		default:
			e.storeMode(a, own, 0, apply(last, change, u))
		}
		stages[i] = func(u int) kernel.Tape {
			return a.Loop(e.domain.Modes+1, kernel.Walk(u, 2), kernel.Walk(0, 2), path)
		}
	}
	return stages
}

// plainStage advances the time and the integrals. They have no linear part, so the
// method is the classical one of Runge and Kutta.
func (e *engine) plainStage(stage int) kernel.Tape {
	w, clock := fourier.NewWriter(e.builder), e.domain.Coefficients()
	h := w.Load(kernel.Origin, e.step)
	time := w.Add(w.Load(kernel.Origin, e.start+clock), h.Times([]float64{0.5, 0.5, 1, 1}[stage]))
	w.Store(kernel.Origin, e.input+clock, time)
	w.Store(kernel.Origin, e.state+clock, time)
	for i := clock + 2; i < e.slots; i++ {
		gain := w.Mul(h.Times([]float64{1, 2, 2, 1}[stage]/6), w.Load(kernel.Origin, e.output+i))
		w.Store(kernel.Origin, e.state+i, w.Add(w.Load(kernel.Origin, e.state+i), gain))
	}
	return w.Loop(1)
}

// checking leaves the sum of the state in check, which is finite only if the state is.
func (e *engine) checking() kernel.Tape {
	w := fourier.NewWriter(e.builder)
	var sums [4]fourier.Real
	for i := range e.slots {
		sums[i%4] = w.Add(sums[i%4], w.Load(kernel.Origin, e.state+i))
	}
	w.Store(kernel.Origin, e.check, w.Add(w.Add(sums[0], sums[1]), w.Add(sums[2], sums[3])))
	return w.Loop(1)
}

// withLinear returns the loop that stores Lu + n at a position, given those of u and n.
func (e *engine) withLinear(l operator, p pattern) func(to, u, n int) kernel.Tape {
	var symbols []float64
	for mode := range e.domain.Modes + 1 {
		symbols = append(symbols, p.numbers(l.symbol(e.domain.Fields, float64(mode)*e.domain.Wavenumber()), 1)...)
	}
	a, table := algebra{fourier.NewWriter(e.builder), p}, e.builder.Table(symbols)
	symbol := a.tabledMatrix(3, 0)
	e.storeMode(a, 0, 0, a.product(symbol, e.loadMode(a, 1, 0), e.loadMode(a, 2, 0)))
	return func(to, u, n int) kernel.Tape {
		return a.Loop(e.domain.Modes+1, kernel.Walk(to, 2), kernel.Walk(u, 2), kernel.Walk(n, 2), table.Walk(0, len(p.parts)))
	}
}

package spectral

import (
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A build is all that an equation's code depends on.
type build struct {
	modes, tangents int
	// longest is the longest step.
	longest   float64
	stiffness [MaxFields]float64
	kernel    kernel.Kernel
}

// engines keeps the code that has been written for an equation.
type engines struct {
	mutex sync.Mutex
	built map[build]*engine
}

func (e *Equation) engine(b build) *engine {
	e.engines.mutex.Lock()
	defer e.engines.mutex.Unlock()
	if e.engines.built == nil {
		e.engines.built = map[build]*engine{}
	}
	if e.engines.built[b] == nil {
		e.engines.built[b] = newEngine(e, b)
	}
	return e.engines.built[b]
}

// An engine is the code of a step, by Krogstad's exponential Runge–Kutta method of
// order 4 (J. Comput. Phys. 203, 72, 2005). For u′ = Lu + N(u), and with the names
// of the weights, its stages and its result are
//
//	a = halfDecay·u + halfFirst·N(u)
//	b = a + halfSecond·(N(a) − N(u))
//	c = w + second·(N(b) − N(u)),  where w = decay·u + first·N(u)
//	w + middle·(N(a) + N(b) − 2N(u)) + last·(N(c) − N(u)).
//
// A tangent vector takes the same stages with N's derivative, and so is the exact
// derivative of the step.
type engine struct {
	domain  Domain
	builder *kernel.Builder
	fill    []func(memory []kernel.Vector)
	// A state takes slots vectors: the coefficients, the time, a spare one, and the
	// integrals of the observables. A tangent vector has only the coefficients.
	slots int
	// These are positions. start is the state before the last step, input that of a
	// stage, and output is N there. opening is N(u), and change is N(a) − N(u).
	state, start, input, output, opening, change int
	tangents, weights, step, check               int
	// weigh renews the weights, and advance takes a step. velocity replaces output by
	// the velocity at input, and each tangent vector by its derivative.
	weigh, advance, velocity func() kernel.Routine
}

func newEngine(eq *Equation, build build) *engine {
	b, d, linear := kernel.NewBuilder(), eq.WithModes(build.modes), eq.linearPart(build.stiffness)
	p, size := newPattern(linear, d.Fields), d.Coefficients()
	e := &engine{domain: d, builder: b, slots: size + 2 + len(eq.observables)}
	for _, position := range []*int{&e.state, &e.start, &e.input, &e.output, &e.opening, &e.change} {
		*position = b.Vectors(e.slots).Index
	}
	e.step, e.check = b.Vectors(1).Index, b.Vectors(1).Index
	e.weights, e.tangents = b.Vectors((d.Modes+1)*weightCount*len(p.parts)).Index, b.Vectors(build.tangents*size).Index

	points := eq.Points(d.Modes)
	ev := &evaluator{
		Formulas: eq.Clone(), builder: b, grid: fourier.NewGrid(b, points), points: points,
		modes: d.Modes, input: e.input, kept: map[expression.Node]place{},
	}
	r := newRemainder(eq, ev, linear, build.tangents > 0, e.output+size+2)
	arrays, stages := b.Vectors(4*r.room).Index, e.stages(p)

	advance := play(e.copy(e.start, e.state, e.slots), e.copy(e.input, e.state, e.slots))
	for i, stage := range stages {
		advance = slices.Concat(advance, r.before, play(r.state(e.input, e.target(i), arrays+i*r.room, 0), stage(e.state), e.plainStage(i)))
	}
	velocity, withLinear := slices.Concat(r.before, play(r.state(e.input, e.output, arrays, 0))), e.withLinear(linear, p)
	for k := range build.tangents {
		vector := e.tangents + k*size
		for i, stage := range stages {
			from := e.input
			if i == 0 {
				from = vector
			}
			advance = append(advance, play(r.tangent(from, e.target(i), arrays+i*r.room, 0), stage(vector))...)
		}
		velocity = append(velocity, play(r.tangent(vector, e.opening, arrays, 0), withLinear(vector, vector, e.opening))...)
	}
	lazily := func(p program) func() kernel.Routine {
		return sync.OnceValue(func() kernel.Routine { return p.compile(build.kernel) })
	}
	e.advance, e.velocity = lazily(append(advance, play(e.checking())...)), lazily(append(velocity, play(withLinear(e.output, e.input, e.output))...))
	e.weigh, e.fill = lazily(play(weighing(b, linear, p, d, build.longest, e.step, e.weights))), ev.fill
	return e
}

func (e *engine) newMemory() []kernel.Vector {
	memory := e.builder.Memory()
	for _, fill := range e.fill {
		fill(memory)
	}
	return memory
}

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
func (e *engine) stages(p pattern) (stages [4]func(u int) kernel.Tape) {
	const own, shared, weights = 0, 1, 2
	for i := range stages {
		a := algebra{fourier.NewWriter(e.builder), p}
		apply := func(weight int, x, y matrix) matrix { return a.product(a.loadMatrix(weights, weight), x, y) }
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
			return a.Loop(e.domain.Modes+1, kernel.Walk(u, 2), kernel.Walk(0, 2), kernel.Walk(e.weights, weightCount*len(p.parts)))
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
	symbol := a.matrix(func(i int) fourier.Real { return fourier.Of(a.Block.Number(3, i)) })
	e.storeMode(a, 0, 0, a.product(symbol, e.loadMode(a, 1, 0), e.loadMode(a, 2, 0)))
	return func(to, u, n int) kernel.Tape {
		return a.Loop(e.domain.Modes+1, kernel.Walk(to, 2), kernel.Walk(u, 2), kernel.Walk(n, 2), table.Walk(0, len(p.parts)))
	}
}

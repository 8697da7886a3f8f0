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
	// weigh renews the weights, and advance takes a step with them. cruise takes the longest
	// step in every lane, to the same bits, with weights that fill far less of the cache.
	// velocity replaces output by the velocity at input, and each tangent vector by its derivative.
	weigh, advance, cruise, velocity func() kernel.Routine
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
	arrays := b.Vectors(4 * r.room).Index
	lazily := func(p program) func() kernel.Routine {
		return sync.OnceValue(func() kernel.Routine { return p.compile(build.kernel) })
	}
	e.weigh, e.fill = lazily(play(weighing(b, linear, p, d, build.longest, e.step, e.weights))), ev.fill
	table := b.Table(weightsOf(linear, p, d, build))
	e.advance, e.cruise = lazily(e.stepping(r, e.stages(p, nil), arrays, build.tangents)), lazily(e.stepping(r, e.stages(p, &table), arrays, build.tangents))

	velocity, withLinear := slices.Concat(r.before, play(r.state(e.input, e.output, arrays, 0))), e.withLinear(linear, p)
	for k := range build.tangents {
		vector := e.tangents + k*size
		velocity = append(velocity, play(r.tangent(vector, e.opening, arrays, 0), withLinear(vector, vector, e.opening))...)
	}
	e.velocity = lazily(append(velocity, play(withLinear(e.output, e.input, e.output))...))
	return e
}

// stepping returns the program of a step. The state goes first, and leaves the weights
// of each stage's linearisation in arrays. Then each tangent vector takes all its
// stages in a row, while it is in the cache.
func (e *engine) stepping(r remainder, stages [4]func(u int) kernel.Tape, arrays, tangents int) program {
	step := play(e.copy(e.start, e.state, e.slots), e.copy(e.input, e.state, e.slots))
	for i, stage := range stages {
		step = slices.Concat(step, r.before, play(r.state(e.input, e.target(i), arrays+i*r.room, 0), stage(e.state), e.plainStage(i)))
	}
	for k := range tangents {
		vector := e.tangents + k*e.domain.Coefficients()
		for i, stage := range stages {
			from := e.input
			if i == 0 {
				from = vector
			}
			step = append(step, play(r.tangent(from, e.target(i), arrays+i*r.room, 0), stage(vector))...)
		}
	}
	return append(step, play(e.checking())...)
}

func (e *engine) newMemory() []kernel.Vector {
	memory := e.builder.Memory()
	for _, fill := range e.fill {
		fill(memory)
	}
	return memory
}

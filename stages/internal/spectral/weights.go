package spectral

import (
	"math"
	"math/cmplx"

	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// The weights of a step of length h, for a mode whose linear part is L, are made of
// φ₀(z) = exp(z) and φₙ₊₁(z) = (φₙ(z) − 1/n!)/z at z = hL, or for the first three at z/2.
const (
	halfDecay  = iota // φ₀
	halfFirst         // h·φ₁/2
	halfSecond        // h·φ₂
	decay             // φ₀
	first             // h·φ₁
	second            // 2h·φ₂
	middle            // h·(2φ₂ − 4φ₃)
	last              // h·(4φ₃ − φ₂)
	weightCount
)

// phis holds φ₀ − 1, φ₁, φ₂ and φ₃. Without the 1, a slow field keeps its digits beside a fast one.
type phis [4]matrix

// series sums Taylor's series, which needs these terms for a norm of z up to 1/2.
func (a algebra) series(z matrix) (p phis) {
	const terms = 12
	sum := a.identity(1 / math.Gamma(terms+4))
	for n := terms + 2; n >= 1; n-- {
		if sum = a.product(z, sum, a.identity(1/math.Gamma(float64(n+1)))); n <= 3 {
			p[n] = sum
		}
	}
	p[0] = a.product(z, p[1], nil)
	return p
}

// doubled returns the functions at 2z (Skaflestad and Wright's scaling and squaring).
func (a algebra) doubled(p phis) phis {
	plus := a.sum(p[0], 1, a.identity(2))
	return phis{
		a.product(plus, p[0], nil),
		times(0.5, a.product(plus, p[1], nil)),
		times(0.25, a.product(plus, p[2], p[1])),
		times(0.125, a.product(plus, p[3], a.sum(p[2], 0.5, p[1]))),
	}
}

// weighing returns the tape that fills in the weights of all modes, for each lane's
// step, which is at the position step and no longer than longest. It has no branches,
// so the weights are smooth in the step, and cost about half as much as taking it.
func weighing(b *kernel.Builder, l operator, p pattern, d Domain, longest float64, step, weights int) kernel.Tape {
	stride := weightCount * len(p.parts)
	// Doubling number i is needed from mode starts[i] on.
	var starts []int
	var symbols []float64
	for mode := range d.Modes + 1 {
		symbol, norm := l.symbol(d.Fields, float64(mode)*d.Wavenumber()), 0.0
		for _, z := range symbol {
			norm += cmplx.Abs(z)
		}
		for len(starts) < 1000 && math.Ldexp(longest*norm, -len(starts)) > 1 {
			starts = append(starts, mode)
		}
		symbols = append(symbols, p.numbers(symbol, math.Ldexp(0.5, -len(starts)))...)
	}
	load := func(a algebra) (p phis) {
		for n := range p {
			p[n] = a.loadMatrix(0, n)
		}
		return p
	}
	store := func(a algebra, matrices ...matrix) {
		for n, m := range matrices {
			a.storeMatrix(0, n, m)
		}
	}

	a := algebra{fourier.NewWriter(b), p}
	small := a.series(a.scaled(a.Load(kernel.Origin, step), a.tabledMatrix(1, 0)))
	store(a, small[:]...)
	tape := a.Loop(d.Modes+1, kernel.Walk(weights, stride), b.Table(symbols).Walk(0, len(p.parts)))

	a = algebra{fourier.NewWriter(b), p}
	larger := a.doubled(load(a))
	store(a, larger[:]...)
	for _, mode := range starts {
		tape = append(tape, a.Loop(d.Modes+1-mode, kernel.Walk(weights+mode*stride, stride))...)
	}

	a = algebra{fourier.NewWriter(b), p}
	half, h := load(a), a.Load(kernel.Origin, step)
	full := a.doubled(half)
	store(a, a.sum(half[0], 1, a.identity(1)), a.scaled(h.Times(0.5), half[1]), a.scaled(h, half[2]),
		a.sum(full[0], 1, a.identity(1)), a.scaled(h, full[1]), a.scaled(h.Times(2), full[2]),
		a.scaled(h.Times(2), a.sum(full[2], -2, full[3])), a.scaled(h.Times(-1), a.sum(full[2], -4, full[3])))
	return append(tape, a.Loop(d.Modes+1, kernel.Walk(weights, stride))...)
}

// weightsOf returns the weights of a build's longest step.
func weightsOf(l operator, p pattern, d Domain, build build) []float64 {
	b, numbers := kernel.NewBuilder(), make([]float64, (d.Modes+1)*weightCount*len(p.parts))
	if build.longest == 0 {
		return numbers
	}
	step, weights := b.Vectors(1).Index, b.Vectors(len(numbers)).Index
	run := build.kernel.Compile(weighing(b, l, p, d, build.longest, step, weights))
	memory := b.Memory()
	memory[step][0] = build.longest
	run(memory, 1)
	for i := range numbers {
		numbers[i] = memory[weights+i][0]
	}
	return numbers
}

package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A polynomial is the sum of c[k]·t^k for k up to degree.
type polynomial struct {
	c      [kernel.Stride]float64
	degree int
}

// at returns the value and the derivative at t.
func (p *polynomial) at(t float64) (value, slope float64) {
	for k := p.degree; k >= 0; k-- {
		value, slope = value*t+p.c[k], slope*t+value
	}
	return value, slope
}

// travel returns Σ |c[k]|·h^k over k ≥ 1, which bounds how far the value moves
// while |t| ≤ h, even for complex t.
func (p *polynomial) travel(h float64) (sum float64) {
	for k := p.degree; k >= 1; k-- {
		sum = (sum + math.Abs(p.c[k])) * h
	}
	return sum
}

// tail returns the sizes of the last term but one, and of the last, at h.
func (p *polynomial) tail(h float64) (before, last float64) {
	power := 1.0
	for range p.degree - 1 {
		power *= h
	}
	return math.Abs(p.c[p.degree-1]) * power, math.Abs(p.c[p.degree]) * power * h
}

// shorten returns a step less than h, for which some sum of terms was excess
// times too large. Repeating it ends not far below the longest step that will do.
func (p *polynomial) shorten(h, excess float64) float64 {
	if excess < 2 {
		return 0.8 * h
	}
	_, exponent := math.Frexp(min(excess, math.MaxFloat64))
	if exponent < p.degree {
		return 0.7 * h
	}
	return math.Ldexp(h, -exponent/p.degree)
}

// confine shortens h until the travel is within a distance.
func (p *polynomial) confine(h, distance float64) float64 {
	for travel := p.travel(h); travel > distance && h > 0; travel = p.travel(h) {
		h = p.shorten(h, travel/distance)
	}
	return h
}

// exit follows margin + side·(p(t) − p(0)), where margin ≥ 0, as t goes from 0 to
// step. It returns the fraction of the step at which that first turns negative.
func (p *polynomial) exit(margin, side, step float64) (fraction float64, found bool) {
	q := polynomial{degree: p.degree}
	q.c[0] = margin
	least, power := margin, side
	for k := 1; k <= p.degree; k++ {
		power *= step
		q.c[k] = p.c[k] * power
		if q.c[k] < 0 {
			least += q.c[k]
		}
	}
	if least >= 0 {
		return 0, false
	}
	for q.c[0] == 0 {
		copy(q.c[:], q.c[1:])
		q.degree--
	}
	if q.c[0] < 0 {
		return 0, true
	}
	bernstein := q.c
	for k := 1; k <= q.degree; k++ {
		bernstein[k] *= inverseBinomials[q.degree][k]
	}
	for j := 1; j <= q.degree; j++ {
		for k := q.degree; k >= j; k-- {
			bernstein[k] += bernstein[k-1]
		}
	}
	return q.firstRoot(&bernstein, 0, 1)
}

var inverseBinomials = func() (table [kernel.Stride][kernel.Stride]float64) {
	for n := range table {
		binomial := 1.0
		for k := range n + 1 {
			table[n][k], binomial = 1/binomial, binomial*float64(n-k)/float64(k+1)
		}
	}
	return table
}()

// firstRoot finds where p first turns negative in an interval, from its
// coefficients b in that interval's Bernstein basis. It has no more roots there
// than b has changes of sign, so the interval is halved until that is 0 or 1.
func (p *polynomial) firstRoot(b *[kernel.Stride]float64, from, to float64) (float64, bool) {
	changes, negative := 0, false
	for _, x := range b[:p.degree+1] {
		if x < 0 != negative {
			changes, negative = changes+1, !negative
		}
	}
	middle := (from + to) / 2
	switch {
	case changes == 0:
		return 0, false
	case changes == 1:
		return p.solve(from, to, from+(to-from)*b[0]/(b[0]-b[p.degree])), true
	case middle == from || middle == to:
		return to, negative
	}
	// De Casteljau's algorithm.
	var left [kernel.Stride]float64
	right := *b
	for j := range p.degree + 1 {
		left[j] = right[0]
		for k := range p.degree - j {
			right[k] = (right[k] + right[k+1]) / 2
		}
	}
	if t, found := p.firstRoot(&left, from, middle); found {
		return t, true
	}
	return p.firstRoot(&right, middle, to)
}

// solve finds the only root in an interval on which p goes from positive to
// negative, by Newton's method from t, with bisection when that strays.
func (p *polynomial) solve(from, to, t float64) float64 {
	// From a correction this small, quadratic convergence leaves only rounding error.
	const converged, patience = 1e-9, 12
	for i := 0; ; i++ {
		if !(t > from && t <= to) || i > patience && i%2 == 0 {
			t = (from + to) / 2
		}
		value, slope := p.at(t)
		if value < 0 {
			to = t
		} else {
			from = t
		}
		correction := value / slope
		if math.Abs(correction) <= converged*t {
			return min(max(t-correction, from), to)
		}
		if to-from <= 2*epsilon*to+math.SmallestNonzeroFloat64 {
			return to
		}
		t -= correction
	}
}

// epsilon is the spacing of numbers just above 1.
const epsilon = 0x1p-52

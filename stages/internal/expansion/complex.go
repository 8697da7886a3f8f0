package expansion

import (
	"math"
	"math/cmplx"
)

// A Representation of the symmetry weights each cycle by its character
// exp(−i m θ_p). Under a flip, where θ_p is 0 or π, that is cos(m θ_p).
type Representation struct {
	M int
	// Drift is the mean phase velocity, and 0 under a flip.
	Drift float64
	// Flip says that the characters are real, so that zeros come in conjugate
	// pairs, of which the one with Im s ≥ 0 is reported.
	Flip bool
}

// A Zero is a complex zero of a truncation. Its parts are NaN if there is none.
type Zero struct{ Re, Im Estimate }

// LeadingZeros returns, for each order from 1, the zero with the greatest real
// part of the representation's F.
//
// The zeros of a flow recur, roughly, every 2π/τ along the imaginary axis, where
// τ is the return time. The search covers one such period and a quarter, centred
// on Im s = −m·Drift, where the zero that describes phase diffusion starts.
func (e *Expansion) LeadingZeros(r Representation) []Zero {
	t := e.twist(r)
	found := t.scan(-float64(r.M)*r.Drift, r.Flip)
	zeros := make([]Zero, e.Orders())
	var re, im []*Estimate
	for i := range zeros {
		s := found[i+1]
		zeros[i] = Zero{Estimate{real(s), math.NaN()}, Estimate{imag(s), math.NaN()}}
		re, im = append(re, &zeros[i].Re), append(im, &zeros[i].Im)
	}
	if !cmplx.IsNaN(last(found)) {
		// The zero wanders in the plane, so neither part is surer than the other.
		radius := math.Hypot(e.truncationError(re), e.truncationError(im))
		p := e.newPoint(e.Orders())
		p.moveTo(real(last(found)))
		inaccurate, omitted := p.weightErrors()
		radius += (inaccurate.total + omitted.total) * (1 + math.Abs(float64(r.M))) / cmplx.Abs(t.at(last(found), e.Orders()).first)
		last(re).Error, last(im).Error = radius, radius
		spreadError(re)
		spreadError(im)
	}
	return zeros
}

// A twisted is an expansion whose weights carry a representation's characters.
type twisted struct {
	*Expansion
	weights [][]complex128
}

func (e *Expansion) twist(r Representation) twisted {
	t := twisted{e, make([][]complex128, len(e.levels))}
	for n, l := range e.levels {
		t.weights[n] = make([]complex128, len(l.weight))
		for i, weight := range l.weight {
			sin, cos := math.Sincos(-float64(r.M) * l.integrals[Phase][i])
			if r.Flip {
				sin = 0
			}
			t.weights[n][i] = complex(weight*cos, weight*sin)
		}
	}
	return t
}

// at returns one truncation and its first derivative in s.
func (t twisted) at(s complex128, order int) jet[complex128] {
	sums := make([]jet[complex128], order+1)
	for n := range sums {
		var re, im sum
		for i, period := range t.levels[n].period {
			term := t.weights[n][i] * cmplx.Exp(-s*complex(period, 0))
			re.add(real(term))
			im.add(imag(term))
			sums[n].first -= term * complex(period, 0)
		}
		sums[n].value = complex(re.value(), im.value())
	}
	return last(truncations(t.Expansion, sums))
}

// newton returns the zero of a truncation within a few cells of the guess.
func (t twisted) newton(guess complex128, order int, cell float64) (zero complex128, ok bool) {
	const maxSteps = 40
	s := guess
	for range maxSteps {
		f := t.at(s, order)
		step := f.value / f.first
		length := cmplx.Abs(step)
		if length <= 1e-10*cell {
			return s - step, true
		}
		s -= step * complex(min(1, cell/length), 0)
		if !(cmplx.Abs(s-guess) < 3*cell) {
			break
		}
	}
	return 0, false
}

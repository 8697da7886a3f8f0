package search

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// A shape holds numbers that are made from the first three Fourier coefficients c of
// a signal over one period. The products c₁·c₁·c̄₂ and c₁·c₂·c̄₃ among them do not
// change with the starting time, but do when the signal runs backward.
type shape [5]float64

// harmonicTerms is the number of values whose averages give those coefficients.
const harmonicTerms = 6

// harmonics stores in dst the terms for a signal's value at a fraction of its period.
func harmonics(dst []float64, value, fraction float64) {
	turn := cmplx.Rect(1, 2*math.Pi*fraction)
	term := complex(value, 0)
	for k := 0; k < harmonicTerms; k += 2 {
		term *= turn
		dst[k], dst[k+1] = real(term), imag(term)
	}
}

// shapeOf takes the averaged terms of a signal of size 1. Dividing by their power
// leaves the shape of their size, without magnifying their errors.
func shapeOf(terms []float64) shape {
	first, second, third := complex(terms[0], terms[1]), complex(terms[2], terms[3]), complex(terms[4], terms[5])
	power := complex(floats.Dot(terms, terms)+1e-6, 0)
	a, b := first*first*cmplx.Conj(second)/power, first*second*cmplx.Conj(third)/power
	return shape{cmplx.Abs(first), real(a), imag(a), real(b), imag(b)}
}

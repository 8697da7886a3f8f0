package expansion

import (
	"math"
	"math/cmplx"
)

// scan returns the rightmost zero of each truncation in the strip around
// Im s = centre, or NaN. It lays a grid over the strip, column by column from the
// right, and starts Newton's method in each cell round which F winds. One pass
// over the terms gives all the truncations at a grid point.
func (t twisted) scan(centre float64, mirrored bool) []complex128 {
	// Across a cell the fastest term turns by less than a right angle.
	cell := 1.5 / t.longestPeriod(t.Orders())
	reach := 1.25 * math.Pi / t.returnTime
	half := int(math.Ceil(reach / cell))
	// The grid avoids the centre line, on which zeros often lie.
	bottom, rows := centre-(float64(half)+0.5)*cell, 2*half+2
	if mirrored {
		bottom, rows = centre-cell/2, half+2
	}
	// A zero that lies deeper is a mode that dies within a fraction of one return.
	depth := 3 / t.returnTime

	zeros := make([]complex128, len(t.levels))
	for n := range zeros {
		zeros[n] = cmplx.NaN()
	}
	// One more column is searched after a find, for zeros close to its edge.
	open := func(n int, re float64) bool {
		l := &t.levels[n]
		return l.cycles > 0 && re > l.lowest-depth && (cmplx.IsNaN(zeros[n]) || re > real(zeros[n])-cell)
	}

	start := t.newPoint(t.Orders())
	start.moveAboveZeros()
	re, highest := start.s+cell/2, t.Orders()
	for right := t.column(complex(re, bottom), cell, rows, highest); ; re -= cell {
		for highest > 0 && !open(highest, re) {
			highest--
		}
		if highest == 0 {
			return zeros
		}
		left := t.column(complex(re-cell, bottom), cell, rows, highest)
		for n := 1; n <= highest; n++ {
			for j := 0; j+1 < rows && open(n, re); j++ {
				if !winds(left[j][n].value, right[j][n].value, right[j+1][n].value, left[j+1][n].value) {
					continue
				}
				// Off the middle, so that a real F does not hold Newton to the real axis.
				s, ok := t.newton(complex(re-cell/2, bottom+(float64(j)+0.6)*cell), n, cell)
				if ok && math.Abs(imag(s)-centre) <= reach && (cmplx.IsNaN(zeros[n]) || real(s) > real(zeros[n])) {
					zeros[n] = tidy(s, cell, mirrored)
				}
			}
		}
		right = left
	}
}

// tidy picks the upper of two mirrored zeros, and puts a real one on the axis.
func tidy(s complex128, cell float64, mirrored bool) complex128 {
	switch {
	case math.Abs(imag(s)) < epsilon*cell:
		return complex(real(s), 0)
	case mirrored && imag(s) < 0:
		return cmplx.Conj(s)
	}
	return s
}

// column returns the truncations up to an order at s = first + i·j·cell, for each
// row j. Going up a row only turns each term, which needs no exponential.
func (t twisted) column(first complex128, cell float64, rows, order int) [][]jet[complex128] {
	values := make([][]jet[complex128], rows)
	for j := range values {
		values[j] = make([]jet[complex128], order+1)
	}
	for n := 1; n <= order; n++ {
		periods := t.levels[n].period
		terms, turns := make([]complex128, len(periods)), make([]complex128, len(periods))
		for i, period := range periods {
			terms[i], turns[i] = t.weights[n][i]*cmplx.Exp(-first*complex(period, 0)), cmplx.Rect(1, -cell*period)
		}
		for j := range values {
			var total complex128
			for i, term := range terms {
				total += term
				terms[i] = term * turns[i]
			}
			values[j][n].value = total
		}
	}
	for j := range values {
		values[j] = truncations(t.Expansion, values[j])
	}
	return values
}

// winds reports whether the values at a cell's corners, in order, circle 0 or
// turn too fast to tell.
func winds(corners ...complex128) bool {
	total := 0.0
	for i, corner := range corners {
		turn := cmplx.Phase(corners[(i+1)%len(corners)] * cmplx.Conj(corner))
		if math.Abs(turn) > 0.8*math.Pi {
			return true
		}
		total += turn
	}
	return total > math.Pi
}

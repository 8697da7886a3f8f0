package shooting

import "math"

// A cyclicSolver solves ξ[i+1] = G[i]·ξ[i] + e[i], cyclically in i, at a cost
// linear in the number of blocks.
//
// It eliminates one ξ after another with Householder reflections, because
// Gaussian elimination, even with pivoting, loses all accuracy on such systems
// (Wright, SIAM J. Sci. Comput. 14, 231, 1993).
type cyclicSolver struct{ work, saved, column []float64 }

// solve overwrites e with ξ. Block i of g starts at i·stride, and is m×m by rows.
func (c *cyclicSolver) solve(g []float64, stride int, e []float64, m int) {
	// The work matrix has the columns ξ[i], ξ[i+1], ξ[0] and the right-hand side.
	// Its upper half is what is left of the equations before i.
	n, width := len(e)/m, 3*m+1
	c.work, c.saved, c.column = resize(c.work, 2*m*width), resize(c.saved, n*m*width), resize(c.column, 2*m)
	upper, lower := c.work[:m*width], c.work[m*width:]
	equation := func(rows []float64, i, own, next int) {
		clear(rows)
		for r := range m {
			for k := range m {
				rows[r*width+own+k] = -g[i*stride+r*m+k]
			}
			rows[r*width+next+r], rows[r*width+3*m] = 1, e[i*m+r]
		}
	}
	equation(upper, 0, 2*m, 0)
	for i := 1; i < n; i++ {
		equation(lower, i, 0, m)
		c.triangulate(c.work, width, m)
		copy(c.saved[i*m*width:], upper)
		for r := range m {
			to, from := upper[r*width:][:width], lower[r*width:][:width]
			copy(to, from[m:2*m])
			clear(to[m : 2*m])
			copy(to[2*m:], from[2*m:])
		}
	}
	// Now ξ[n] is ξ[0].
	for r := range m {
		for k := range m {
			upper[r*width+k] += upper[r*width+2*m+k]
			upper[r*width+2*m+k] = 0
		}
	}
	c.triangulate(upper, width, m)
	clear(e[:m])
	substitute(upper, e[:m], e[:m], e[:m])
	for i := n - 1; i > 0; i-- {
		substitute(c.saved[i*m*width:], e[i*m:][:m], e[(i+1)%n*m:][:m], e[:m])
	}
}

// triangulate makes the first m columns of a row-major matrix upper triangular.
func (c *cyclicSolver) triangulate(a []float64, width, m int) {
	rows := len(a) / width
	for k := range min(m, rows-1) {
		w := c.column[k:rows]
		for r := range w {
			w[r] = a[(k+r)*width+k]
		}
		toReflector(w, 0)
		if math.IsNaN(w[0]) {
			continue
		}
		for j := k; j < width; j++ {
			along := 0.0
			for r, wr := range w {
				along += wr * a[(k+r)*width+j]
			}
			for r, wr := range w {
				a[(k+r)*width+j] -= along * wr
			}
		}
	}
}

// substitute solves triangular rows for their own ξ, given the next and the first.
func substitute(rows, own, next, first []float64) {
	m := len(own)
	for r := m - 1; r >= 0; r-- {
		row := rows[r*(3*m+1):]
		sum := row[3*m] - dot(next, row[m:]) - dot(first, row[2*m:]) - dot(own[r+1:], row[r+1:])
		own[r] = sum / row[r]
	}
}

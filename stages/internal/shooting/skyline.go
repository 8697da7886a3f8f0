package shooting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A dampedSolver finds the step of Levenberg and Marquardt for the equations of a
// cyclicSolver, J·ξ = e. That step makes |J·ξ − e|² + λ·|ξ|² least, and is
//
//	ξ = Jᵀ·(J·Jᵀ + λ)⁻¹·e.
//
// J·Jᵀ is block tridiagonal with corners. Its Cholesky factor fills only the last
// block row, so each row is kept from its first entry to the diagonal.
type dampedSolver struct {
	entries, y []float64
	// Row r holds the columns from firsts[r] to r, and column 0 would be at origins[r].
	firsts, origins []int
}

// row returns the columns of row r from one that is kept up to the diagonal.
func (d *dampedSolver) row(r, from int) []float64 {
	return d.entries[d.origins[r]+from : d.origins[r]+r+1]
}

// factorise takes the n blocks G. Block i of g starts at i·stride, and is m×m by rows.
func (d *dampedSolver) factorise(g []float64, stride, n, m int, damping float64) {
	d.assemble(g, stride, n, m, damping)
	for r, first := range d.firsts {
		row := d.row(r, first)
		for c := first; c < r; c++ {
			from := max(first, d.firsts[c])
			above := d.row(c, from)
			row[c-first] = (row[c-first] - dot(row[from-first:c-first], above)) * above[c-from]
		}
		// The diagonal is kept as its reciprocal.
		before := row[:r-first]
		row[r-first] = 1 / math.Sqrt(max(row[r-first]-dot(before, before), damping))
	}
}

// solve overwrites e with ξ, for the blocks that have been factorised.
func (d *dampedSolver) solve(g []float64, stride int, e []float64, m int) {
	d.y = append(d.y[:0], e...)
	for r, first := range d.firsts {
		row := d.row(r, first)
		d.y[r] = (d.y[r] - dot(row[:r-first], d.y[first:])) * row[r-first]
	}
	for r, first := range slices.Backward(d.firsts) {
		row := d.row(r, first)
		d.y[r] *= row[r-first]
		floats.AddScaled(d.y[first:r], -d.y[r], row[:r-first])
	}
	for i := range len(e) / m {
		step := e[i*m:][:m]
		copy(step, d.y[(i*m+len(e)-m)%len(e):][:m])
		for r, y := range d.y[i*m:][:m] {
			floats.AddScaled(step, -y, g[i*stride+r*m:][:m])
		}
	}
}

// assemble stores the lower half of J·Jᵀ + λ. Equation i is ξ[i+1] − G[i]·ξ[i], so
// the block on the diagonal is G[i]·G[i]ᵀ + 1 + λ, and the one before it is −G[i].
func (d *dampedSolver) assemble(g []float64, stride, n, m int, damping float64) {
	d.firsts, d.origins = d.firsts[:0], d.origins[:0]
	size := 0
	for r := range n * m {
		first := max(r/m-1, 0) * m
		if r/m == n-1 {
			first = 0
		}
		d.firsts, d.origins, size = append(d.firsts, first), append(d.origins, size-first), size+r+1-first
	}
	d.entries = resize(d.entries, size)
	clear(d.entries)
	for i := range n {
		for k := range m {
			r, own := i*m+k, g[i*stride+k*m:][:m]
			for j := range k + 1 {
				d.entries[d.origins[r]+i*m+j] += dot(own, g[i*stride+j*m:])
			}
			d.entries[d.origins[r]+r] += 1 + damping
			for j, entry := range own {
				// With a single block, an entry and its transpose may coincide.
				c := (i+n-1)%n*m + j
				if d.entries[d.origins[max(r, c)]+min(r, c)] -= entry; r == c {
					d.entries[d.origins[r]+r] -= entry
				}
			}
		}
	}
}

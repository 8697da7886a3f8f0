package schur

import "math"

// A rotation acts in the plane of two neighbouring basis vectors, i and i+1.
type rotation struct{ cos, sin float64 }

// rotationTo returns the rotation that takes (x, y) to (length, 0).
func rotationTo(x, y float64) (g rotation, length float64) {
	if y == 0 {
		return rotation{cos: 1}, x
	}
	length = math.Sqrt(x*x + y*y)
	if length > 0x1p-500 && length < 0x1p500 {
		return rotation{x / length, y / length}, length
	}
	// Scaling keeps the rotation orthogonal even when x and y are subnormal.
	size := max(math.Abs(x), math.Abs(y))
	x, y = x/size, y/size
	length = math.Sqrt(x*x + y*y)
	return rotation{x / length, y / length}, length * size
}

// rows rotates rows i and i+1 of the n×n matrix a, from column from on.
func (g rotation) rows(a []float64, n, i, from int) {
	upper, lower := a[i*n+from:(i+1)*n], a[(i+1)*n+from:(i+2)*n]
	for j, x := range upper {
		y := lower[j]
		upper[j], lower[j] = g.cos*x+g.sin*y, g.cos*y-g.sin*x
	}
}

// columns rotates columns i and i+1 of a, whose rows have n entries.
func (g rotation) columns(a []float64, n, i int) {
	for at := i; at < len(a); at += n {
		x, y := a[at], a[at+1]
		a[at], a[at+1] = g.cos*x+g.sin*y, g.cos*y-g.sin*x
	}
}

// eliminate zeroes the entry (i+1, j) of a against the one above it. Both rows
// must be zero to the left of column j.
func eliminate(a []float64, n, i, j int) rotation {
	g, length := rotationTo(a[i*n+j], a[(i+1)*n+j])
	a[i*n+j], a[(i+1)*n+j] = length, 0
	g.rows(a, n, i, j+1)
	return g
}

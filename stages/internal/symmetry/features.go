package symmetry

import (
	"math"
	"slices"
)

// Sketch stores in dst numbers that the group leaves unchanged, one for each
// coordinate. The distance between two sketches is at most that which Nearest gives.
func (g Group) Sketch(dst, x []float64) {
	copy(dst, x)
	for _, a := range g.Angles {
		dst[a.Index] = math.Cos(2 * math.Pi * x[a.Index] / a.Period)
	}
	for _, i := range g.Flip {
		dst[i] = math.Abs(dst[i])
	}
	for _, p := range g.Planes {
		dst[p.X], dst[p.Y] = math.Sqrt(x[p.X]*x[p.X]+x[p.Y]*x[p.Y]), 0
	}
}

// Features stores in dst smooth functions of x that the group leaves unchanged, one
// for each coordinate. Unlike a sketch, they tell apart the signs that the flip
// does not change together.
func (g Group) Features(dst, x []float64) {
	copy(dst, x)
	for _, a := range g.Angles {
		sin, cos := math.Sincos(2 * math.Pi * x[a.Index] / a.Period)
		// A flipped angle needs a function that is odd in it; the others may have any.
		if dst[a.Index] = sin + cos/2; slices.Contains(g.Flip, a.Index) {
			dst[a.Index] = sin * (1 + cos/2)
		}
	}
	for _, p := range g.Planes {
		dst[p.X], dst[p.Y] = 0, 0
	}
	odd := 0.0
	for k, i := range g.Flip {
		odd += dst[i] / float64(k+1)
	}
	for _, i := range g.Flip {
		dst[i] *= odd
	}
	for _, a := range g.Angles {
		// A function that is odd in an angle cannot tell 0 from π.
		if slices.Contains(g.Flip, a.Index) {
			dst[a.Index] += math.Cos(2 * math.Pi * x[a.Index] / a.Period)
		}
	}
	for _, p := range g.Planes {
		dst[p.X] = x[p.X]*x[p.X] + x[p.Y]*x[p.Y]
	}
}

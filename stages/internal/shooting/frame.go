package shooting

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A framer builds orthonormal bases whose first vectors span the marginal
// directions at a point, if the system has any. The others are transverse: they
// span the local section and slice, where the dynamics is hyperbolic.
//
// The bases span only some of the state's coordinates, and are written in those.
type framer struct {
	system  *flow.System
	stepper flow.Stepper
	// spanned lists those coordinates, which are dim in number.
	spanned       []int
	dim, marginal int
	// directions holds the marginal directions of the last point, and whole
	// holds them with all the state's coordinates.
	directions, whole, reflectors []float64
}

func newFramer(system *flow.System, s flow.Stepper, spanned []int) framer {
	dim, marginal := len(spanned), system.Marginal()
	return framer{
		system: system, stepper: s, spanned: spanned, dim: dim, marginal: marginal,
		directions: make([]float64, marginal*dim), whole: make([]float64, marginal*s.Dim()), reflectors: make([]float64, marginal*dim),
	}
}

// findDirections sets the marginal directions to those at x.
func (f *framer) findDirections(x []float64) {
	f.system.MarginalDirections(f.whole, f.stepper, x)
	gather(f.directions, f.whole, f.spanned, len(x))
}

// gather stores some coordinates of consecutive vectors of dimension dim in dst.
func gather(dst, vectors []float64, coordinates []int, dim int) {
	if len(coordinates) == dim {
		copy(dst, vectors)
		return
	}
	for ; len(vectors) > 0; dst, vectors = dst[len(coordinates):], vectors[dim:] {
		for k, i := range coordinates {
			dst[k] = vectors[i]
		}
	}
}

// scatter undoes gather, with 0 for the other coordinates.
func scatter(vectors, src []float64, coordinates []int, dim int) {
	if len(coordinates) == dim {
		copy(vectors, src)
		return
	}
	clear(vectors)
	for ; len(vectors) > 0; src, vectors = src[len(coordinates):], vectors[dim:] {
		for k, i := range coordinates {
			vectors[i] = src[k]
		}
	}
}

// frame stores the basis at x in dst, vector after vector.
//
// It uses Householder reflections onto the largest component. That choice keeps
// the small entries of the basis relatively accurate near an invariant subspace.
func (f *framer) frame(dst, x []float64) {
	dim := f.dim
	f.findDirections(x)
	copy(f.reflectors, f.directions)
	pivots := [2]int{-1, -1}
	for k := range f.marginal {
		u := f.reflectors[k*dim:][:dim]
		if k == 1 {
			reflect(u, f.reflectors[:dim])
			u[pivots[0]] = 0
		}
		pivot := 0
		for i := range u {
			if math.Abs(u[i]) > math.Abs(u[pivot]) {
				pivot = i
			}
		}
		pivots[k] = pivot
		toReflector(u, pivot)
	}

	clear(dst[:dim*dim])
	next := f.marginal
	for axis := range dim {
		row := next
		switch axis {
		case pivots[0]:
			row = 0
		case pivots[1]:
			row = 1
		default:
			next++
		}
		vector := dst[min(row, dim-1)*dim:][:dim]
		vector[axis] = 1
		for k := f.marginal - 1; k >= 0; k-- {
			reflect(vector, f.reflectors[k*dim:][:dim])
		}
	}
}

// toReflector replaces u by the w for which 1 − w·wᵀ maps u onto axis pivot.
func toReflector(u []float64, pivot int) {
	norm := math.Copysign(math.Sqrt(dot(u, u)), u[pivot])
	u[pivot] += norm
	scale := 1 / math.Sqrt(norm*u[pivot])
	for i := range u {
		u[i] *= scale
	}
}

func reflect(x, w []float64) {
	along := dot(x, w)
	for i, wi := range w {
		x[i] -= along * wi
	}
}

// inFrame stores the coordinates of each vector in a frame in dst, as the
// columns of a row-major matrix.
func inFrame(dst, frame, vectors []float64, dim int) {
	columns := len(vectors) / dim
	for i := range len(frame) / dim {
		for j := range columns {
			dst[i*columns+j] = dot(frame[i*dim:][:dim], vectors[j*dim:])
		}
	}
}

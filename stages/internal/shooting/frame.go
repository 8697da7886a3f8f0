package shooting

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A framer builds orthonormal bases whose first vectors span the marginal
// directions at a point: the velocity, and then the group tangent. The others
// span the local section and slice, where the dynamics is hyperbolic.
type framer struct {
	stepper       flow.Stepper
	group         symmetry.Group
	dim, marginal int
	// directions holds the marginal directions of the last point.
	directions, reflectors []float64
}

func newFramer(s flow.Stepper, g symmetry.Group) framer {
	size := g.Marginal() * s.Dim()
	return framer{s, g, s.Dim(), g.Marginal(), make([]float64, size), make([]float64, size)}
}

// frame stores the basis at x in dst, vector after vector.
//
// It uses Householder reflections onto the largest component. That choice keeps
// the small entries of the basis relatively accurate near an invariant subspace.
func (f *framer) frame(dst, x []float64) {
	dim := f.dim
	f.stepper.Velocity(f.directions[:dim], x)
	if f.marginal == 2 {
		f.group.Tangent(f.directions[dim:], x)
	}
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

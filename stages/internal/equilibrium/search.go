package equilibrium

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Attempt runs Newton's method from start number i of a fixed pseudo-random
// sequence. Start 0 is the origin. The others have sizes spread evenly in the
// logarithm up to radius, and one in four lies in a subspace that part of the
// group fixes, which the flow and Newton's method both keep to.
func (s *Solver) Attempt(i int, radius float64) (Root, bool) {
	const decades = 4
	random := rand.New(rand.NewPCG(uint64(i), 0))
	x := make([]float64, s.dim)
	size := radius * math.Pow(10, -decades*random.Float64())
	for j := 0; j < s.dim && i > 0; j++ {
		x[j] = size * random.NormFloat64()
	}
	multiple := 1
	if i%4 == 3 {
		multiple = 0
		if k := random.IntN(len(s.group.Planes) + 1); k < len(s.group.Planes) {
			multiple = s.group.Planes[k].Mode
		}
		for _, j := range s.group.Flip {
			x[j] = 0
		}
	}
	for _, p := range s.group.Planes {
		factor := math.Pow(10, -random.Float64())
		if multiple == 0 || p.Mode%multiple != 0 {
			factor = 0
		}
		x[p.X], x[p.Y] = factor*x[p.X], factor*x[p.Y]
	}
	root, err := s.solve(x, i%2 == 0)
	return root, err == nil && floats.Norm(root.Point, 2) <= 100*radius
}

// slice returns the first Fourier mode slice, or for a point on its border the
// slice of the first plane in which the point is not zero, with that plane's mode.
// For a point that the group fixes, it is the whole space.
func (s *Solver) slice(x []float64) (_ *symmetry.Slice, mode int) {
	for _, p := range s.group.Planes {
		if math.Hypot(x[p.X], x[p.Y]) > 1e-9*floats.Norm(x, 2) {
			template := make([]float64, s.dim)
			template[p.X] = 1
			return symmetry.NewSlice(s.group, s.dim, template), max(p.Mode, -p.Mode)
		}
	}
	return symmetry.NewSlice(symmetry.Group{}, s.dim, nil), 1
}

// Reduce moves a root into its slice, and wraps its angles.
func (s *Solver) Reduce(r Root) {
	for _, a := range s.group.Angles {
		x := &r.Point[a.Index]
		if wrapped := *x - a.Period*a.Turns(*x); math.Abs(wrapped) > 1e-13*math.Abs(*x) {
			*x = wrapped
		} else {
			*x = 0
		}
	}
	slice, _ := s.slice(r.Point)
	if frame, err := slice.Fix(r.Point); err == nil {
		slice.Reduce(r.Point, frame)
	}
}

// Same reports whether two reduced roots lie on one group orbit.
func (s *Solver) Same(a, b Root) bool {
	_, mode := s.slice(a.Point)
	turned := slices.Clone(a.Point)
	for range mode {
		if s.group.Distance(turned, b.Point) <= 1e-7*floats.Norm(b.Point, 2) {
			return true
		}
		s.group.Act(turned, s.dim, 2*math.Pi/float64(mode))
	}
	return false
}

package equilibrium

import (
	"cmp"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Mode is an eigenvalue Growth + i·Frequency with its eigenvector Real + i·Imag,
// of length 1, whose largest component is real and positive.
type Mode struct {
	Growth, Frequency float64
	Real, Imag        []float64
}

// Modes returns the eigensystem of the reduced flow at a reduced root, by falling
// growth rate. That flow's stability matrix is (1 − t·t′ᵀ/⟨t, t′⟩)·(A − c·T).
// The eigenvalue 0 of the direction out of the slice is left out.
func (s *Solver) Modes(r Root) ([]Mode, error) {
	slice, _ := s.slice(r.Point)
	s.linearise(r.Point)
	var axes []int
	across := -1
	for i := range s.dim {
		if slice.Continuous() && slice.Normal[i] != 0 {
			across = i
		} else if !slices.Contains(s.fixed, i) {
			axes = append(axes, i)
		}
	}
	reduced := mat.NewDense(len(axes), len(axes), nil)
	reduced.Apply(func(i, j int, _ float64) float64 {
		entry := s.matrix.At(axes[i], axes[j])
		if across >= 0 {
			entry -= s.tangent[axes[i]] / s.tangent[across] * s.matrix.At(across, axes[j])
		}
		return entry
	}, reduced)

	var eigen mat.Eigen
	if norm := mat.Norm(reduced, 1); !(norm < math.Inf(1)) || !eigen.Factorize(reduced, mat.EigenRight) {
		return nil, errors.New("the stability matrix of the equilibrium has no finite eigenvalues")
	}
	var vectors mat.CDense
	eigen.VectorsTo(&vectors)
	var modes []Mode
	for k, value := range eigen.Values(nil) {
		vector := make([]complex128, s.dim)
		for i, axis := range axes {
			vector[axis] = vectors.At(i, k)
		}
		modes = append(modes, newMode(value, vector))
	}
	slices.SortStableFunc(modes, func(a, b Mode) int {
		return cmp.Or(cmp.Compare(b.Growth, a.Growth), cmp.Compare(b.Frequency, a.Frequency))
	})
	return modes, nil
}

func newMode(value complex128, vector []complex128) Mode {
	largest, square := 0, 0.0
	for i, z := range vector {
		square += real(z * cmplx.Conj(z))
		if cmplx.Abs(z) > cmplx.Abs(vector[largest]) {
			largest = i
		}
	}
	factor := cmplx.Conj(vector[largest]) / complex(cmplx.Abs(vector[largest])*math.Sqrt(square), 0)
	m := Mode{real(value), imag(value), make([]float64, len(vector)), make([]float64, len(vector))}
	for i, z := range vector {
		m.Real[i], m.Imag[i] = real(z*factor), imag(z*factor)
	}
	m.Imag[largest] = 0
	return m
}

// InSlice returns a root's point and a mode of it as another slice sees them.
func InSlice(slice *symmetry.Slice, r Root, m Mode) ([]float64, Mode, error) {
	point := slices.Clone(r.Point)
	if !slice.Continuous() || floats.Dot(point, slice.Normal) == 0 && slice.BorderDistance(point) > 0 &&
		floats.Dot(m.Real, slice.Normal) == 0 && floats.Dot(m.Imag, slice.Normal) == 0 {
		return point, m, nil
	}
	frame, err := slice.Fix(point)
	if err != nil {
		return nil, m, err
	}
	slice.Reduce(point, frame)
	re, im := slices.Clone(m.Real), slices.Clone(m.Imag)
	slice.ReduceVelocity(re, point, frame)
	slice.ReduceVelocity(im, point, frame)
	vector := make([]complex128, len(point))
	for i := range vector {
		vector[i] = complex(re[i], im[i])
	}
	return point, newMode(complex(m.Growth, m.Frequency), vector), nil
}

// ofMap turns the modes of a map's displacement, f(x) − x, into those of the map,
// by falling modulus.
func ofMap(modes []Mode) {
	for k := range modes {
		modes[k].Growth++
	}
	slices.SortStableFunc(modes, func(a, b Mode) int {
		return cmp.Compare(math.Hypot(b.Growth, b.Frequency), math.Hypot(a.Growth, a.Frequency))
	})
}

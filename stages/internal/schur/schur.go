// Package schur finds the eigenvalues of a long product of matrices without
// forming it, by the real periodic Schur decomposition
//
//	A_k = Q_{k+1} R_k Q_kᵀ,  k = 0, …, K−1,  Q_K = Q_0,
//
// with every Q_k orthogonal and every R_k upper triangular, except that the last
// keeps a 2×2 block for each complex pair. An eigenvalue is then a product of
// diagonal entries. It is exact for factors that are each changed by rounding,
// however small it is beside the others.
package schur

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const epsilon = 0x1p-52

// A Multiplier is an eigenvalue Λ = exp(Log + i·Angle). Angle is 0 or π for a
// real one, and ±φ for the members of a complex pair.
type Multiplier struct{ Log, Angle float64 }

// A Solver finds multipliers. Its zero value is ready, it can be used again and
// again, and it serves one goroutine at a time.
type Solver struct {
	n       int
	factors []float64
	// bases, if not nil, holds K matrices that accumulate the Q_k.
	bases   []float64
	pending []rotation
}

// Multipliers returns the eigenvalues of A_{K−1} ⋯ A_1 A_0 by falling modulus,
// with +φ before −φ, in the memory of dst if that is large enough. factors holds
// the K row-major n×n matrices, A_0 first, and may be overwritten.
func (s *Solver) Multipliers(dst []Multiplier, factors []float64, n int) ([]Multiplier, error) {
	dst = dst[:0]
	if n < 1 || len(factors) == 0 || len(factors)%(n*n) != 0 {
		return dst, fmt.Errorf("schur: %d numbers do not make %d×%d matrices", len(factors), n, n)
	}
	if n == 2 {
		if first, second, ok := planar(factors); ok {
			return sorted(append(dst, first, second)), nil
		}
	}
	for i, entry := range factors {
		if math.IsNaN(entry) || math.IsInf(entry, 0) {
			return dst, fmt.Errorf("schur: factor %d of %d has the entry %v", i/(n*n)+1, len(factors)/(n*n), entry)
		}
	}
	dst, err := s.decompose(dst, factors, n)
	return sorted(dst), err
}

func sorted(multipliers []Multiplier) []Multiplier {
	// A stable sort keeps the members of a pair together.
	slices.SortStableFunc(multipliers, func(a, b Multiplier) int { return cmp.Compare(b.Log, a.Log) })
	return multipliers
}

// last returns the factor that is Hessenberg while the others are triangular.
func (s *Solver) last() []float64 { return s.factors[len(s.factors)-s.n*s.n:] }

// triangular returns all the factors but the last.
func (s *Solver) triangular() []float64 { return s.factors[:len(s.factors)-s.n*s.n] }

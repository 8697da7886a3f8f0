package schur

import (
	"errors"
	"math"
)

// maxSweeps bounds the sweeps spent on one deflation; a handful is usual.
const maxSweeps = 120

// decompose overwrites the factors with the R_k by the periodic QR iteration,
// and appends the multipliers to dst from the bottom of the diagonal up.
func (s *Solver) decompose(dst []Multiplier, factors []float64, n int) ([]Multiplier, error) {
	s.n, s.factors = n, factors
	s.reduce()
	for hi, sweeps := n-1, 0; hi >= 0; sweeps++ {
		if sweeps > maxSweeps {
			return dst[:0], errors.New("schur: the periodic QR iteration did not converge")
		}
		switch lo := s.deflate(hi, sweeps); {
		case lo == hi:
			dst = append(dst, diagonalProduct(factors, n, hi).multiplier())
			hi, sweeps = hi-1, -1
		case lo == hi-1:
			if pair, ok := s.splitBlock(lo, sweeps); ok {
				dst = append(dst, pair, Multiplier{pair.Log, -pair.Angle})
				hi, sweeps = hi-2, -1
			}
		case sweeps%2 == 0 && s.graded(lo, hi):
			s.unshiftedSweep(lo, hi)
		default:
			s.doubleShiftSweep(lo, hi, sweeps%10 == 9)
		}
	}
	return dst, nil
}

// deflate returns the first row of the unreduced block that ends at row hi.
//
// Among equal multipliers the subdiagonal never falls below the rounding errors
// of a whole sweep, which every sweep renews. The threshold therefore rises
// slowly from one unit of rounding once the usual number of sweeps has passed.
func (s *Solver) deflate(hi, sweeps int) int {
	n, h := s.n, s.last()
	tolerance := math.Ldexp(epsilon, max(0, sweeps-10)/6)
	for i := hi; i > 0; i-- {
		beside := math.Abs(h[(i-1)*n+i-1]) + math.Abs(h[i*n+i])
		if beside == 0 {
			beside = math.Abs(h[(i-1)*n+i])
		}
		if math.Abs(h[i*n+i-1]) <= tolerance*beside {
			h[i*n+i-1] = 0
			return i
		}
	}
	return 0
}

// splitBlock returns the upper multiplier of the 2×2 block at row i if it is
// complex. Otherwise it makes one sweep toward splitting the block.
func (s *Solver) splitBlock(i, sweeps int) (upper Multiplier, isPair bool) {
	n := s.n
	product := blockProduct(s.factors, n, i)
	h := blockProduct(s.last(), n, i)
	first, second := diagonalProduct(s.triangular(), n, i), diagonalProduct(s.triangular(), n, i+1)
	determinant := scaled{first.mantissa * second.mantissa, first.exponent + second.exponent + 2*h.exponent}.times(h.a*h.d - h.b*h.c)

	switch discriminant := product.discriminant(determinant); {
	case discriminant < 0 && determinant.mantissa > 0:
		return Multiplier{determinant.multiplier().Log / 2, math.Atan2(math.Sqrt(-discriminant), (product.a+product.d)/2)}, true
	case sweeps%4 == 3:
		s.unshiftedSweep(i, i+1)
	default:
		g, _ := rotationTo(product.leadingVector(max(discriminant, 0)))
		s.turn(g, i)
	}
	return upper, false
}

// graded reports whether the diagonal of the block's product spans so many
// orders that a shift would be lost in rounding. Such a block splits quickly
// without one.
func (s *Solver) graded(lo, hi int) bool {
	least, most := math.Inf(1), math.Inf(-1)
	for i := lo; i <= hi; i++ {
		size := diagonalProduct(s.triangular(), s.n, i).multiplier().Log
		least, most = min(least, size), max(most, size)
	}
	return !(most-least < -math.Log(epsilon)/2)
}

// unshiftedSweep is an explicit QR step. It multiplies each subdiagonal entry by
// the ratio of the multipliers beside it, and deflates a singular factor.
func (s *Solver) unshiftedSweep(lo, hi int) {
	s.pending = s.pending[:0]
	for i := lo; i < hi; i++ {
		s.pending = append(s.pending, eliminate(s.last(), s.n, i, i))
	}
	for i, g := range s.pending {
		s.chase(g, lo+i)
	}
}

// doubleShiftSweep is Francis's implicit step on the product P, with the shifts
// σ₁ and σ₂ from its trailing 2×2 block. Exceptional shifts break the symmetry
// of a product, such as a permutation, that the usual ones leave unchanged.
func (s *Solver) doubleShiftSweep(lo, hi int, exceptional bool) {
	n, h := s.n, s.last()
	top, end := blockProduct(s.factors, n, lo), blockProduct(s.factors, n, hi-1)
	exponent := max(top.exponent, end.exponent)
	top, end = top.in(exponent), end.in(exponent)
	below := diagonalProduct(s.triangular(), n, lo+1).times(h[(lo+2)*n+lo+1]).in(exponent)
	if exceptional {
		size := math.Abs(end.c) + math.Abs(top.c)
		end = block{a: end.d + 0.75*size, b: -0.4375 * size, c: size, d: end.d + 0.75*size}
	}

	// The first column of (P − σ₁)(P − σ₂), from differences that survive a cluster.
	x := (top.a-end.a)*(top.a-end.d) - end.b*end.c + top.b*top.c
	y := top.c * ((top.a - end.a) + (top.d - end.d))
	lower, y := rotationTo(y, top.c*below)
	upper, _ := rotationTo(x, y)
	s.turn(lower, lo+1)
	s.turn(upper, lo)

	for j := lo; j < hi-1; j++ {
		for i := min(j+2, hi-1); i > j; i-- {
			s.chase(eliminate(h, n, i, j), i)
		}
	}
}

// diagonalProduct multiplies the entries (i, i) of n×n factors.
func diagonalProduct(factors []float64, n, i int) scaled {
	product := scaled{mantissa: 1}
	for at := i*n + i; at < len(factors); at += n * n {
		product = product.times(factors[at])
	}
	return product
}

package schur

import "math"

// planar is the decomposition of 2×2 factors with real multipliers, in one sweep
// that writes nothing. The scaled product gives the leading eigenvector v, and
// the first column of Q_k is the direction of A_{k−1} ⋯ A_0 v. The first diagonal
// entries of the R_k then multiply to the stretching of v, and the second ones to
// the determinant over that, so no rotation need be formed.
//
// It reports false unless Q_K = Q_0 holds to rounding.
func planar(factors []float64) (first, second Multiplier, ok bool) {
	product := blockProduct(factors, 2, 0)
	half := (product.a - product.d) / 2
	discriminant := half*half + product.b*product.c
	if !(discriminant > 0) {
		return first, second, false
	}
	v, _ := rotationTo(product.leadingVector(discriminant))

	x, y, exponent := v.cos, v.sin, 0
	determinant := scaled{mantissa: 1}
	for f := factors; len(f) >= 4; f = f[4:] {
		area := f[0]*f[3] - f[1]*f[2]
		if size := math.Abs(area); !(size > 0x1p-900 && size < 0x1p900) {
			return first, second, false
		}
		determinant = determinant.times(area)
		x, y = f[0]*x+f[1]*y, f[2]*x+f[3]*y
		if size := math.Abs(x) + math.Abs(y); size < tiny || size > huge {
			_, shift := math.Frexp(size)
			scale := math.Ldexp(1, -shift)
			x, y, exponent = x*scale, y*scale, exponent+shift
		}
	}

	along, across := x*v.cos+y*v.sin, y*v.cos-x*v.sin
	tolerance := epsilon * (8 + math.Sqrt(float64(len(factors))))
	if !(math.Abs(across) < tolerance*math.Abs(along)) {
		return first, second, false
	}
	rest := scaled{determinant.mantissa / along, determinant.exponent - exponent}
	return scaled{along, exponent}.multiplier(), rest.multiplier(), true
}

package schur

import "math"

// Running products are rescaled by a power of two, which is exact, when they
// leave this range.
const tiny, huge = 0x1p-60, 0x1p60

// A scaled is the number mantissa·2^exponent, which neither overflows nor
// underflows. Multiplying these costs less than adding logarithms, and rounds less.
type scaled struct {
	mantissa float64
	exponent int
}

func (x scaled) times(y float64) scaled {
	x.mantissa *= y
	if size := math.Abs(x.mantissa); size < tiny || size > huge {
		return x.normal()
	}
	return x
}

func (x scaled) normal() scaled {
	mantissa, exponent := math.Frexp(x.mantissa)
	return scaled{mantissa, x.exponent + exponent}
}

func (x scaled) multiplier() Multiplier {
	x = x.normal()
	m := Multiplier{Log: math.Log(math.Abs(2*x.mantissa)) + float64(x.exponent-1)*math.Ln2}
	if x.mantissa < 0 {
		m.Angle = math.Pi
	}
	return m
}

// A block is the matrix [a b; c d]·2^exponent.
type block struct {
	a, b, c, d float64
	exponent   int
}

// blockProduct multiplies the 2×2 diagonal blocks at row i of n×n factors.
func blockProduct(factors []float64, n, i int) block {
	a, b, c, d, exponent := 1.0, 0.0, 0.0, 1.0, 0
	for at := i*n + i; at < len(factors); at += n * n {
		p, q, r, s := factors[at], factors[at+1], factors[at+n], factors[at+n+1]
		a, b, c, d = p*a+q*c, p*b+q*d, r*a+s*c, r*b+s*d
		if size := math.Abs(a) + math.Abs(b) + math.Abs(c) + math.Abs(d); size < tiny || size > huge {
			_, shift := math.Frexp(size)
			scale := math.Ldexp(1, -shift)
			a, b, c, d, exponent = a*scale, b*scale, c*scale, d*scale, exponent+shift
		}
	}
	return block{a, b, c, d, exponent}
}

// in returns x in units of 2^exponent.
func (x scaled) in(exponent int) float64 { return math.Ldexp(x.mantissa, x.exponent-exponent) }

// in returns the same matrix, written with the given exponent.
func (m block) in(exponent int) block {
	shift := m.exponent - exponent
	return block{math.Ldexp(m.a, shift), math.Ldexp(m.b, shift), math.Ldexp(m.c, shift), math.Ldexp(m.d, shift), exponent}
}

// discriminant returns (Λ₁ − Λ₂)²/4 in the block's units, given the determinant
// as the product of the factors' own. Of the two formulas, one cancels when the
// eigenvalues are close and the other when the eigenvectors are.
func (m block) discriminant(determinant scaled) float64 {
	mean, half, det := (m.a+m.d)/2, (m.a-m.d)/2, determinant.in(2*m.exponent)
	diagonal := math.Abs(m.a) + math.Abs(m.d)
	if math.Abs(half)*diagonal+math.Abs(m.b*m.c) < math.Abs(mean)*diagonal+math.Abs(det) {
		return half*half + m.b*m.c
	}
	return mean*mean - det
}

// leadingVector returns an eigenvector of the larger of two real eigenvalues.
func (m block) leadingVector(discriminant float64) (x, y float64) {
	half, root := (m.a-m.d)/2, math.Copysign(math.Sqrt(discriminant), m.a+m.d)
	x, y = half+root, m.c
	if half*root < 0 {
		x, y = m.b, root-half
	}
	return x, y
}

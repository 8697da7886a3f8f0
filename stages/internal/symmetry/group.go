// Package symmetry holds the action of SO(2) or of a sign change on the state
// space, and the method of slices that divides it out.
package symmetry

import "math"

// A Plane is a pair of variables that turns Mode times as fast as the phase.
type Plane struct{ X, Y, Mode int }

// A Group rotates Planes, or changes the sign of the variables in Flip, or, with
// neither, does nothing. The flip is the element of phase π.
type Group struct {
	Planes []Plane
	Flip   []int
}

// Continuous reports whether the group is SO(2).
func (g Group) Continuous() bool { return len(g.Planes) > 0 }

// Marginal returns the number of marginal directions of a cycle: the flow's, and
// the group's if it is continuous.
func (g Group) Marginal() int {
	if g.Continuous() {
		return 2
	}
	return 1
}

// Turn returns the least phase at which a rotation is the identity.
func (g Group) Turn() float64 {
	divisor := 0
	for _, p := range g.Planes {
		for mode := p.Mode; mode != 0; {
			divisor, mode = mode, divisor%mode
		}
	}
	return 2 * math.Pi / math.Abs(float64(divisor))
}

// Act replaces each of the consecutive vectors in x, of dimension dim, by D(phase)·x.
func (g Group) Act(x []float64, dim int, phase float64) {
	if phase == 0 {
		return
	}
	sin, cos := math.Sincos(phase)
	for ; len(x) > 0; x = x[dim:] {
		g.rotate(x, complex(cos, sin))
		if cos < 0 {
			g.Reflect(x)
		}
	}
}

// Reflect applies the flip, if there is one.
func (g Group) Reflect(x []float64) {
	for _, i := range g.Flip {
		x[i] = -x[i]
	}
}

// rotate applies the rotation whose first mode is the unit number turn.
func (g Group) rotate(x []float64, turn complex128) {
	for _, p := range g.Planes {
		z := complex(x[p.X], x[p.Y]) * power(turn, p.Mode)
		x[p.X], x[p.Y] = real(z), imag(z)
	}
}

// power raises a unit complex number to a whole power.
func power(z complex128, n int) complex128 {
	if n < 0 {
		z, n = conjugate(z), -n
	}
	result := complex(1, 0)
	for ; n > 1; n, z = n/2, z*z {
		if n%2 == 1 {
			result *= z
		}
	}
	return result * z
}

func conjugate(z complex128) complex128 { return complex(real(z), -imag(z)) }

// Tangent stores the group tangent T·x in dst.
func (g Group) Tangent(dst, x []float64) {
	clear(dst)
	for _, p := range g.Planes {
		m := float64(p.Mode)
		dst[p.X], dst[p.Y] = -m*x[p.Y], m*x[p.X]
	}
}

// Align flips x if that brings it nearer to the reference, and reports whether it did.
func (g Group) Align(x, reference []float64) bool {
	overlap := 0.0
	for _, i := range g.Flip {
		overlap += x[i] * reference[i]
	}
	if overlap < 0 {
		g.Reflect(x)
	}
	return overlap < 0
}

// Distance is that from x to the nearer of y and its flip.
func (g Group) Distance(x, y []float64) float64 {
	var square, overlap float64
	for i := range x {
		square += (x[i] - y[i]) * (x[i] - y[i])
	}
	for _, i := range g.Flip {
		overlap += x[i] * y[i]
	}
	if overlap < 0 {
		flipped := append(make([]float64, 0, 16), y...)
		g.Reflect(flipped)
		return Group{}.Distance(x, flipped)
	}
	return math.Sqrt(square)
}

// Package symmetry holds the ways in which two states can be the same: by a
// rotation, a sign change, or whole turns of an angle. It divides out a rotation
// by the method of slices.
package symmetry

import (
	"math"
	"slices"
)

// A Plane is a pair of variables that turns Mode times as fast as the phase.
type Plane struct{ X, Y, Mode int }

// A Group rotates Planes, changes the sign of the variables in Flip, and turns
// Angles by whole periods. Any of the three may be empty. Beside a rotation, the
// flip is a reflection: it reverses every plane's sense of turning.
type Group struct {
	Planes []Plane
	Flip   []int
	Angles []Angle
}

// Continuous reports whether the group has a rotation.
func (g Group) Continuous() bool { return len(g.Planes) > 0 }

// Folds reports whether the group has a flip and no rotation. Reduced points are
// then folded onto one side of the flip, which a phase of π stands for. Beside
// a rotation, only cycles divide out the flip.
func (g Group) Folds() bool { return len(g.Flip) > 0 && !g.Continuous() }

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

// TurnAt returns the least phase at which a rotation leaves x where it is, taking
// the planes in which x is smaller than a bound to be empty.
func (g Group) TurnAt(x []float64, small float64) float64 {
	filled := slices.DeleteFunc(slices.Clone(g.Planes), func(p Plane) bool { return math.Hypot(x[p.X], x[p.Y]) < small })
	if len(filled) == 0 {
		return g.Turn()
	}
	return Group{Planes: filled}.Turn()
}

// Act replaces each of the consecutive vectors in x, of dimension dim, by D(phase)·x.
func (g Group) Act(x []float64, dim int, phase float64) {
	if phase == 0 {
		return
	}
	sin, cos := math.Sincos(phase)
	for ; len(x) > 0; x = x[dim:] {
		g.rotate(x, complex(cos, sin))
		if cos < 0 && g.Folds() {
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

// Align flips x if the group folds and that brings it nearer to the reference, and reports whether it did.
func (g Group) Align(x, reference []float64) bool {
	if !g.Folds() {
		return false
	}
	overlap := 0.0
	for _, i := range g.Flip {
		overlap += x[i] * reference[i]
	}
	if overlap < 0 {
		g.Reflect(x)
	}
	return overlap < 0
}

// Distance is that between two reduced points: from x to y or, if the group folds
// and it is nearer, to y's flip.
func (g Group) Distance(x, y []float64) float64 {
	square := g.square(x, y, false)
	if g.Folds() {
		square = min(square, g.square(x, y, true))
	}
	return math.Sqrt(square)
}

// square returns the squared distance from x to y, or to y's flip, with angles
// measured the short way round.
func (g Group) square(x, y []float64, flipped bool) (sum float64) {
	if flipped || len(g.Angles) > 0 {
		y = append(make([]float64, 0, 16), y...)
		if flipped {
			g.Reflect(y)
		}
		g.Unwind(y, x)
	}
	for i := range x {
		sum += (x[i] - y[i]) * (x[i] - y[i])
	}
	return sum
}

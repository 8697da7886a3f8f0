package symmetry

import (
	"errors"
	"math"
	"math/cmplx"
)

// ErrBorder is the fate of a trajectory whose moving frame is undefined or jumps.
var ErrBorder = errors.New("the trajectory meets the slice border")

// Fix returns the frame of a point with no history: the rotation of the slice
// that brings the template nearest to x.
func (s *Slice) Fix(x []float64) (Frame, error) {
	if !s.Continuous() {
		return Identity, nil
	}
	start := Identity
	if s.mode == 0 {
		highest := math.Inf(-1)
		for angle := -math.Pi; angle < math.Pi; angle += math.Acos(s.leastCos) / 4 {
			if overlap, _, _ := s.overlap(x, cmplx.Rect(1, angle)); overlap > highest {
				highest, start.rotation = overlap, cmplx.Rect(1, angle)
			}
		}
	}
	rotation, ok := s.nearest(x, start.rotation)
	if !ok {
		return Identity, ErrBorder
	}
	return Frame{rotation: rotation}, nil
}

// Follow returns the frame of x that is nearest to that of an earlier point, and
// whether it is near enough to be surely its continuation.
func (s *Slice) Follow(earlier Frame, x []float64) (Frame, bool) {
	if !s.Continuous() {
		return earlier, true
	}
	rotation, ok := s.nearest(x, earlier.rotation)
	return earlier.turnTo(rotation), ok && real(rotation*conjugate(earlier.rotation)) > s.leastCos
}

// MaxHalvings bounds the subdivision of a step in which the frame turns fast. A
// turn that is still a jump after so many is a crossing of the border.
const MaxHalvings = 40

// Track carries a frame along a path from time from to time to, through as many
// points between as it takes. If it meets the border, it returns that time.
func (s *Slice) Track(f Frame, path func(t float64) []float64, from, to float64) (Frame, float64, error) {
	shortest := math.Ldexp(to-from, -MaxHalvings)
	for step := to - from; from < to; {
		next, ok := s.Follow(f, path(min(from+step, to)))
		switch {
		case ok:
			f, from, step = next, min(from+step, to), 2*step
		case step <= shortest || from+step/2 == from:
			return f, from, ErrBorder
		default:
			step /= 2
		}
	}
	return f, to, nil
}

// overlap returns ⟨D(−θ)·x, template⟩ and its first two derivatives in θ. The
// slice condition is that the first vanishes, and the border that both do.
func (s *Slice) overlap(x []float64, rotation complex128) (value, slope, curvature float64) {
	for _, p := range s.planes {
		z, m := s.projection(x, p)*power(rotation, -p.Mode), float64(p.Mode)
		value, slope, curvature = value+real(z), slope+m*imag(z), curvature-m*m*real(z)
	}
	return value, slope, curvature
}

func (s *Slice) projection(x []float64, p Plane) complex128 {
	return complex(x[p.X], x[p.Y]) * complex(s.Template[p.X], -s.Template[p.Y])
}

// nearest returns the rotation near start at which the overlap has a maximum.
func (s *Slice) nearest(x []float64, start complex128) (complex128, bool) {
	if s.mode != 0 {
		var z complex128
		for _, p := range s.planes {
			z += s.projection(x, p)
		}
		if s.mode == -1 {
			z = conjugate(z)
		} else if s.mode != 1 && z != 0 {
			z = start * cmplx.Rect(1, cmplx.Phase(z*power(start, -s.mode))/float64(s.mode))
		}
		return unit(z)
	}
	// Newton's method, which gives up rather than cross to another maximum.
	for range 30 {
		_, slope, curvature := s.overlap(x, start)
		turn := -slope / curvature
		if !(curvature < 0) || math.Cos(min(4*math.Abs(turn), math.Pi)) < s.leastCos {
			break
		}
		start *= cmplx.Rect(1, turn)
		if math.Abs(turn) < 1e-10 {
			return unit(start)
		}
	}
	return start, false
}

func unit(z complex128) (complex128, bool) {
	size := math.Sqrt(real(z)*real(z) + imag(z)*imag(z))
	if size < 1e-140 {
		size = cmplx.Abs(z)
	}
	return complex(real(z)/size, imag(z)/size), size > 1e-290
}

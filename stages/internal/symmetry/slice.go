package symmetry

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// A Slice is the hyperplane ⟨x̂, t′⟩ = 0 through a template, where t′ is the
// template's group tangent. Its border is where ⟨T·x̂, t′⟩ = 0 as well.
// Without a continuous symmetry, the slice is the whole space.
type Slice struct {
	Group
	Template []float64
	// Normal is t′, and Inward is −T·t′, the normal of the border. Both are unit vectors.
	Normal, Inward []float64

	// planes are those in which the template is not zero, and mode is their
	// common mode, or 0 if they differ.
	planes []Plane
	mode   int
	// leastCos is the cosine of the longest turn that counts as continuous.
	leastCos float64
}

// NewSlice returns the slice of a template. With none, it is the first Fourier
// mode slice, which fixes the phase of the first plane.
func NewSlice(g Group, dim int, template []float64) *Slice {
	s := &Slice{Group: g}
	if !g.Continuous() {
		return s
	}
	s.Template = template
	if len(template) == 0 {
		s.Template = make([]float64, dim)
		s.Template[g.Planes[0].X] = 1
	}
	s.Normal, s.Inward = make([]float64, dim), make([]float64, dim)
	g.Tangent(s.Normal, s.Template)
	g.Tangent(s.Inward, s.Normal)
	floats.Scale(1/floats.Norm(s.Normal, 2), s.Normal)
	floats.Scale(-1/floats.Norm(s.Inward, 2), s.Inward)

	highest := 1.0
	for _, p := range g.Planes {
		highest = max(highest, math.Abs(float64(p.Mode)))
		if s.Template[p.X] == 0 && s.Template[p.Y] == 0 {
			continue
		}
		s.planes = append(s.planes, p)
		if len(s.planes) == 1 {
			s.mode = p.Mode
		} else if p.Mode != s.mode {
			s.mode = 0
		}
	}
	// The frame of a template of one mode has no rival nearer than a turn of that mode,
	// however many higher ones there are.
	if s.mode != 0 {
		highest = min(highest, 4*math.Abs(float64(s.mode)))
	}
	s.leastCos = math.Cos(1.2 / highest)
	return s
}

// Fixes returns the planes whose phase the slice fixes.
func (s *Slice) Fixes() []Plane { return s.planes }

// BorderDistance returns the distance from a point of the slice to its border.
func (s *Slice) BorderDistance(reduced []float64) float64 { return floats.Dot(reduced, s.Inward) }

// A Frame is a moving frame: the rotation that takes a point of the slice to the
// full space, with the number of whole turns that it has made.
type Frame struct {
	rotation complex128
	turns    int
}

// Identity is the frame of a point that lies in the slice.
var Identity = Frame{rotation: 1}

// FrameAt returns the frame with an accumulated angle.
func FrameAt(phase float64) Frame {
	if phase == 0 {
		return Identity
	}
	rotation := cmplx.Rect(1, phase)
	return Frame{rotation, int(math.Round((phase - cmplx.Phase(rotation)) / (2 * math.Pi)))}
}

// Phase returns the accumulated angle.
func (f Frame) Phase() float64 { return cmplx.Phase(f.rotation) + 2*math.Pi*float64(f.turns) }

// turnTo moves the frame by less than half a turn.
func (f Frame) turnTo(rotation complex128) Frame {
	if math.Signbit(imag(f.rotation)) != math.Signbit(imag(rotation)) {
		switch sin := imag(rotation * conjugate(f.rotation)); {
		case sin > 0 && math.Signbit(imag(rotation)):
			f.turns++
		case sin < 0 && !math.Signbit(imag(rotation)):
			f.turns--
		}
	}
	f.rotation = rotation
	return f
}

// Reduce moves x into the slice, in place, by its frame.
func (s *Slice) Reduce(x []float64, f Frame) {
	if s.Continuous() {
		s.rotate(x, conjugate(f.rotation))
		s.Flatten(x)
	}
}

// Flatten removes the rounding error that keeps a point out of the slice.
func (s *Slice) Flatten(x []float64) {
	var height float64
	for _, p := range s.planes {
		height += x[p.X]*s.Normal[p.X] + x[p.Y]*s.Normal[p.Y]
	}
	for _, p := range s.planes {
		x[p.X] -= height * s.Normal[p.X]
		x[p.Y] -= height * s.Normal[p.Y]
	}
}

// ReduceVelocity replaces the full-space velocity v of a point by its velocity
// in the slice, v̂ = D(−θ)·v − θ̇·T·x̂, and returns θ̇ = ⟨D(−θ)·v, t′⟩ / ⟨T·x̂, t′⟩.
func (s *Slice) ReduceVelocity(v, reduced []float64, f Frame) float64 {
	if !s.Continuous() {
		return 0
	}
	s.rotate(v, conjugate(f.rotation))
	var along, across float64
	for _, p := range s.planes {
		along += v[p.X]*s.Normal[p.X] + v[p.Y]*s.Normal[p.Y]
		across += float64(p.Mode) * (reduced[p.X]*s.Normal[p.Y] - reduced[p.Y]*s.Normal[p.X])
	}
	rate := along / across
	for _, p := range s.Planes {
		v[p.X] += rate * float64(p.Mode) * reduced[p.Y]
		v[p.Y] -= rate * float64(p.Mode) * reduced[p.X]
	}
	return rate
}

// Package shooting refines periodic and relative periodic orbits by multiple
// shooting, and linearises the flow along them.
package shooting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An Orbit is a closed chain of segments. Segment i starts at point i, and
//
//	point i+1 = D(−Phases[i]) · f^Times[i](point i),  cyclically.
type Orbit struct {
	Points, Times []float64
	// Phases is empty without a symmetry, and holds 0 or π with a flip.
	Phases []float64
	// Interior lists, in rising order, the points that are not on the section.
	// The first point is on it.
	Interior []int32
}

// Len returns the number of segments.
func (o *Orbit) Len() int { return len(o.Times) }

// Point returns the start of segment i, counted cyclically.
func (o *Orbit) Point(i int) []float64 {
	dim := len(o.Points) / o.Len()
	if i == o.Len() {
		i = 0
	}
	return o.Points[i*dim:][:dim]
}

// PhaseOf returns the phase of segment i.
func (o *Orbit) PhaseOf(i int) float64 {
	if len(o.Phases) == 0 {
		return 0
	}
	return o.Phases[i]
}

// OnSection reports whether point i, counted cyclically, is on the section.
func (o *Orbit) OnSection(i int) bool {
	_, interior := slices.BinarySearch(o.Interior, int32(i))
	return !interior
}

// Period returns the sum of the times.
func (o *Orbit) Period() float64 { return floats.SumCompensated(o.Times) }

// Phase returns the accumulated phase.
func (o *Orbit) Phase() float64 { return floats.SumCompensated(o.Phases) }

// Flipped reports whether the phase of an orbit under a flip is an odd multiple of π.
func (o *Orbit) Flipped() bool { return math.Cos(o.Phase()) < 0 }

func (o *Orbit) copyFrom(other *Orbit) {
	o.Points, o.Times = append(o.Points[:0], other.Points...), append(o.Times[:0], other.Times...)
	o.Phases, o.Interior = append(o.Phases[:0], other.Phases...), append(o.Interior[:0], other.Interior...)
}

// resize returns a slice of length n, reusing the memory of s.
func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Package shooting refines periodic and relative periodic orbits by multiple
// shooting, and linearises the flow along them.
package shooting

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// An Orbit is a closed chain of segments. Segment i runs for Times[i] from point
// i, and ends at point i+1 moved by a group element, cyclically. Its angles may
// also have gained whole turns.
type Orbit struct {
	Points, Times []float64
	// Phases and Flips are the parts of each element. They are empty where the
	// group has no rotation, or no flip.
	Phases []float64
	Flips  []bool
	// Interior lists, in rising order, the points that are not on the section, for
	// an orbit that was found through its itinerary. The first point is on it.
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

// Element returns the group element of segment i.
func (o *Orbit) Element(i int) (e symmetry.Element) {
	if len(o.Phases) > 0 {
		e.Phase = o.Phases[i]
	}
	e.Flipped = len(o.Flips) > 0 && o.Flips[i]
	return e
}

// Add appends a segment to an orbit under a group.
func (o *Orbit) Add(g symmetry.Group, point []float64, time float64, e symmetry.Element) {
	o.Points, o.Times = append(o.Points, point...), append(o.Times, time)
	if g.Continuous() {
		o.Phases = append(o.Phases, e.Phase)
	}
	if len(g.Flip) > 0 {
		o.Flips = append(o.Flips, e.Flipped)
	}
}

// Follow composes the element of segment i, counted cyclically, with one more.
func (o *Orbit) Follow(i int, next symmetry.Element) {
	i = (i + o.Len()) % o.Len()
	e := o.Element(i).Times(next)
	if len(o.Phases) > 0 {
		o.Phases[i] = e.Phase
	}
	if len(o.Flips) > 0 {
		o.Flips[i] = e.Flipped
	}
}

// OnSection reports whether point i, counted cyclically, is on the section.
func (o *Orbit) OnSection(i int) bool {
	_, interior := slices.BinarySearch(o.Interior, int32(i))
	return !interior
}

// Period returns the sum of the times.
func (o *Orbit) Period() float64 { return floats.SumCompensated(o.Times) }

// Move applies an element to point i, and changes the elements of its two segments to match.
func (o *Orbit) Move(g symmetry.Group, i int, e symmetry.Element) {
	g.Apply(e, o.Point(i), len(o.Point(i)))
	o.Follow(i-1, e.Inverse())
	own := o.Element(i)
	o.Follow(i, own.Inverse().Times(e).Times(own))
}

// Closure returns the element that takes the first point to where it is after a period.
func (o *Orbit) Closure() (e symmetry.Element) {
	phases := make([]float64, len(o.Phases))
	for i := range o.Len() {
		if len(phases) > 0 {
			phases[i] = e.Sense() * o.Phases[i]
		}
		e.Flipped = e.Flipped != o.Element(i).Flipped
	}
	e.Phase = floats.SumCompensated(phases)
	return e
}

// Clone returns a copy that shares no memory.
func (o *Orbit) Clone() (clone Orbit) {
	clone.copyFrom(o)
	return clone
}

func (o *Orbit) copyFrom(other *Orbit) {
	o.Points, o.Times = append(o.Points[:0], other.Points...), append(o.Times[:0], other.Times...)
	o.Phases, o.Interior = append(o.Phases[:0], other.Phases...), append(o.Interior[:0], other.Interior...)
	o.Flips = append(o.Flips[:0], other.Flips...)
}

// resize returns a slice of length n, reusing the memory of s.
func resize(s []float64, n int) []float64 { return slices.Grow(s[:0], n)[:n] }

func dot(a, b []float64) (sum float64) {
	// The library's vector instructions pay for their call only on longer vectors.
	if len(a) > 8 {
		return floats.Dot(a, b[:len(a)])
	}
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

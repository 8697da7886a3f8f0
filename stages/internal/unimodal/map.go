// Package unimodal reduces the Poincaré map of a strongly dissipative flow to a
// map of an interval with one turning point.
package unimodal

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Map takes the arclength s of a point on a curve in the section to that of its
// next crossing. The curve runs so that the map has a maximum.
type Map struct {
	Curve    spline.Cubic
	Critical float64
	// Branches give the map to the left and to the right of the critical point as
	// functions of ln|s − Critical|, in which a cusp is smooth.
	Branches [2]spline.Falling
	// Cusp says that the slope does not vanish at the critical point.
	Cusp bool
	// Obstacle, if not empty, is what kept the branches from going deeper into the cusp.
	Obstacle string
	// Kneading is that of the highest point that the branches resolve. The true
	// kneading lies between it and Ceiling.
	Kneading, Ceiling symbolic.Kneading
}

// kneadingLength is enough to decide on every cycle that can be enumerated.
const kneadingLength = 2 * symbolic.MaxLength

// Symbol returns '0' left of the critical point, and '1' right of it.
func (m *Map) Symbol(s float64) byte {
	if s < m.Critical {
		return '0'
	}
	return '1'
}

// Apply returns the image of s, and ln|slope| there.
func (m *Map) Apply(s float64) (image, stretch float64) {
	branch := m.Branches[m.Symbol(s)-'0']
	depth := max(math.Log(math.Abs(s-m.Critical)), branch.Cubic.Knots[0])
	image, slope := branch.At(depth)
	return image, math.Log(-slope) - depth
}

// Core returns the interval that the map takes onto itself.
func (m *Map) Core() (low, high float64) {
	high = max(m.Branches[0].Cubic.Values[0], m.Branches[1].Cubic.Values[0])
	low, _ = m.Apply(high)
	return low, high
}

// Itinerary returns the kneading of the map cut at the first of some consecutive
// arclengths. Where they end, the map continues them.
func (m *Map) Itinerary(orbit []float64) symbolic.Kneading {
	symbols, s := make([]byte, kneadingLength), 0.0
	for i := range symbols {
		if i < len(orbit) {
			s = orbit[i]
		} else {
			s, _ = m.Apply(s)
		}
		symbols[i] = m.Symbol(s)
	}
	return symbolic.Kneading(symbols)
}

// A Cycle is a periodic orbit of the map.
type Cycle struct {
	// Points holds arclengths, and Stretches ln|slope| at each.
	Points, Stretches []float64
	// Clearance is the least ratio of a point's distance from the critical point
	// to the least distance that the branches resolve.
	Clearance float64
}

// Cycle finds the orbit with an itinerary by iterating the inverse branches,
// which contract, and stores it in c. Where the orbit would come nearer to the
// critical point than the branches reach, it stays at their end.
func (m *Map) Cycle(c *Cycle, w symbolic.Word) {
	c.Points, c.Stretches = slices.Grow(c.Points[:0], len(w))[:len(w)], slices.Grow(c.Stretches[:0], len(w))[:len(w)]
	for i := range c.Points {
		c.Points[i] = math.NaN()
	}
	s, clearance := (m.Critical+m.Curve.End())/2, make([]float64, len(w), symbolic.MaxWord)
	for step := range 1000 + 2*len(w) {
		i := len(w) - 1 - step%len(w)
		branch := m.Branches[w[i]-'0']
		depth, slope := branch.Invert(s)
		s = m.Critical + math.Copysign(math.Exp(depth), float64(w[i])-'0'-0.5)
		moved := math.Abs(s - c.Points[i])
		c.Points[i], c.Stretches[i], clearance[i] = s, math.Log(-slope)-depth, depth-branch.Cubic.Knots[0]
		if moved < 1e-9*math.Exp(depth) {
			break
		}
	}
	c.Clearance = math.Exp(slices.Min(clearance))
}

// project returns the arclength of the point of a curve nearest to x or to its
// flip, and the distance to it.
func project(curve spline.Cubic, g symmetry.Group, x []float64) (s, distance float64) {
	s, distance = curve.Project(x)
	if !g.Folds() {
		return s, distance
	}
	flipped := slices.Clone(x)
	g.Reflect(flipped)
	t, d := curve.Project(flipped)
	// The straight continuation of one copy may well run close to the other.
	beyond := func(s float64) float64 { return max(0, -s, s-curve.End()) / 20 }
	if d+beyond(t) < distance+beyond(s) {
		return t, d
	}
	return s, distance
}

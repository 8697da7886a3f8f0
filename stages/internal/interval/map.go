// Package interval reduces the Poincaré map of a strongly dissipative system to a
// piecewise monotone map of an interval, with any number of turning points and jumps.
package interval

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A Map takes the arclength s of a point on a curve in the section to that of its
// next crossing. If the map has one turning point, the curve runs so that it is a maximum.
type Map struct {
	Curve    Curve
	Branches []Branch
	// Spread is the greatest distance from the curve of the image of any of its
	// points. The reduction to one dimension errs by about so much.
	Spread float64
	// Obstacle, if not empty, is what kept the branches from going deeper into a cusp.
	Obstacle string
	// Truncated says that they stop so far short of it that the cycles beyond cannot even be named.
	Truncated bool
	// Grammar has the kneadings of the branches' tips. Where the map goes on beyond
	// a tip, the true kneading lies between that and the one in Ceiling.
	Grammar, Ceiling symbolic.Grammar
}

// Branch returns the number of the branch on which an arclength lies.
func (m *Map) Branch(s float64) int {
	for k := range len(m.Branches) - 1 {
		if s < (m.Branches[k].Borders[1].At+m.Branches[k+1].Borders[0].At)/2 {
			return k
		}
	}
	return len(m.Branches) - 1
}

// Symbol returns the symbol of an arclength.
func (m *Map) Symbol(s float64) byte { return symbolic.Symbol(m.Branch(s)) }

// Word returns the symbols of some arclengths.
func (m *Map) Word(orbit []float64) symbolic.Word {
	symbols := make([]byte, len(orbit))
	for i, s := range orbit {
		symbols[i] = m.Symbol(s)
	}
	return symbolic.Word(symbols)
}

// Read returns the symbol of a point of an orbit of the flow, given the next point
// and whether the flight between them reverses orientation. Position alone would
// not tell apart the twins on either side of a cusp, nor the sides of a jump.
func (m *Map) Read(s, next float64, reverses bool) byte {
	best, least := m.Branch(s), math.Inf(1)
	for k := range m.Branches {
		if b := &m.Branches[k]; b.Falls == reverses {
			if d := b.distance(s, next); d < least {
				best, least = k, d
			}
		}
	}
	return symbolic.Symbol(best)
}

// Apply returns the image of s, and ln|slope| there.
func (m *Map) Apply(s float64) (image, stretch float64) { return m.Branches[m.Branch(s)].at(s) }

// Criticals returns the critical points, from left to right.
func (m *Map) Criticals() (points []Border) {
	for k := range m.Branches {
		if b := &m.Branches[k]; b.critical(1) {
			points = append(points, b.Borders[1])
		}
	}
	return points
}

// Torn reports whether the curve has several arcs, or the map a jump.
func (m *Map) Torn() bool {
	return len(m.Curve.Arcs) > 1 || slices.ContainsFunc(m.Criticals(), func(c Border) bool { return c.Kind == Jump })
}

// Depth returns the greatest distance at which a branch stops short of a cusp or a jump.
func (m *Map) Depth() (depth float64) {
	for k := range m.Branches {
		for side, border := range m.Branches[k].Borders {
			if s, _ := m.Branches[k].Tip(side); border.Kind.Steep() {
				depth = max(depth, math.Abs(s-border.At))
			}
		}
	}
	return depth
}

// Core returns the least interval that holds the critical values and their images.
// The map takes it into itself.
func (m *Map) Core() (low, high float64) {
	var values []float64
	for k := range m.Branches {
		for side := range 2 {
			if b := &m.Branches[k]; b.critical(side) {
				_, value := b.Tip(side)
				values = append(values, value)
			}
		}
	}
	// Where the curve has several arcs, the outermost may lie several returns on.
	for i := range len(values) * (2*len(m.Curve.Arcs) - 1) {
		image, _ := m.Apply(values[i])
		values = append(values, image)
	}
	return slices.Min(values), slices.Max(values)
}

// A Cycle is a periodic orbit of the map.
type Cycle struct {
	// Points holds arclengths, and Stretches ln|slope| at each.
	Points, Stretches []float64
	// Clearance is the least ratio of a point's distance from a cusp or a jump to the
	// least distance that the branches resolve.
	Clearance float64
}

// Cycle finds the orbit with an itinerary by iterating the inverse branches,
// which contract, and stores it in c. Where the orbit would come nearer to a
// critical point than the branches reach, it stays at their tip.
func (m *Map) Cycle(c *Cycle, w symbolic.Word) {
	c.Points, c.Stretches = slices.Grow(c.Points[:0], len(w))[:len(w)], slices.Grow(c.Stretches[:0], len(w))[:len(w)]
	for i := range c.Points {
		c.Points[i] = math.NaN()
	}
	first := &m.Branches[symbolic.Number(w[0])]
	s, clearance := first.Borders[0].At+first.width()/2, make([]float64, len(w), symbolic.MaxWord)
	for step := range 1000 + 2*len(w) {
		i := len(w) - 1 - step%len(w)
		b := &m.Branches[symbolic.Number(w[i])]
		u, slope := b.Graph.Invert(-b.rise() * s)
		var rate float64
		s, rate = b.place(u)
		moved := math.Abs(s - c.Points[i])
		c.Points[i], c.Stretches[i], clearance[i] = s, math.Log(-slope)+rate, math.Inf(1)
		for side, border := range b.Borders {
			if border.Kind.Steep() {
				clearance[i] = min(clearance[i], math.Abs(u-b.Graph.Cubic.Knots[b.knot(side)]))
			}
		}
		if moved < 1e-9*min(math.Exp(-rate), b.width()) {
			break
		}
	}
	c.Clearance = math.Exp(slices.Min(clearance))
}

// Margin returns how nearly a cycle is pruned: the least distance of the image of one
// of its points from a critical value of that point's branch.
func (m *Map) Margin(c *Cycle, w symbolic.Word) float64 {
	margin := math.Inf(1)
	for i := range len(w) {
		for side := range 2 {
			if b := &m.Branches[symbolic.Number(w[i])]; b.critical(side) {
				_, value := b.Tip(side)
				margin = min(margin, math.Abs(c.Points[(i+1)%len(w)]-value))
			}
		}
	}
	return margin
}

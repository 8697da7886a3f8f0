package poincare

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// inner is the fraction of a piece of a step at which it is probed and cut. It is
// off the middle, where a symmetric curve would hide its shape.
const inner = 0.4472135954999579

// An arc is one quantity over a piece of a step. It is known by its values and
// slopes at both ends, which define a cubic (Hermite's), with the piece's length as
// the unit of time.
type arc struct {
	from, to, fromSlope, toSlope float64
	// misfit is how far the quantity is from the cubic, if that has been measured.
	misfit float64
}

func newArc(from, to, fromRate, toRate, length float64) arc {
	return arc{from: from, to: to, fromSlope: fromRate * length, toSlope: toRate * length}
}

// compare measures the misfit, from the value and the slope at the inner point.
func (c *arc) compare(value, slope float64) {
	const s, r = inner, 1 - inner
	chord := c.to - c.from
	p, q := c.fromSlope-chord, c.toSlope-chord
	c.misfit = math.Abs(c.from+s*chord+s*r*(r*p-s*q)-value) + math.Abs(chord+r*(r-2*s)*p-s*(2*r-s)*q-slope)/4
}

// bend is how far the slopes at the ends are from the chord's. The cubic stays
// within 4/27 of this from the chord.
func (c *arc) bend() float64 {
	return math.Abs(c.fromSlope-(c.to-c.from)) + math.Abs(c.toSlope-(c.to-c.from))
}

// bound encloses the quantity, with room to spare for what the cubic leaves out.
func (c *arc) bound() expression.Interval {
	margin := c.bend()/2 + 8*c.misfit
	if c.from < c.to {
		return expression.Interval{Low: c.from - margin, High: c.to + margin}
	}
	return expression.Interval{Low: c.to - margin, High: c.from + margin}
}

// surprising reports whether the misfit has used up much of the room that bound
// leaves without it.
func (c *arc) surprising() bool {
	return c.misfit > c.bend()/8+1e-12*(math.Abs(c.from)+math.Abs(c.to))
}

// monotone reports whether the slope keeps its sign. The cubic's slope lies between
// its three Bernstein coefficients.
func (c *arc) monotone() bool {
	middle, margin := 3*(c.to-c.from)-c.fromSlope-c.toSlope, 32*c.misfit
	return min(c.fromSlope, middle, c.toSlope) > margin || max(c.fromSlope, middle, c.toSlope) < -margin
}

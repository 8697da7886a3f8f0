package interval

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
)

// A Kind is what a map does at the end of a branch.
type Kind string

const (
	// End is the end of an arc. All other kinds are critical points.
	End Kind = "end"
	// Smooth is a turning point at which the slope vanishes, and Cusp one at which it does not.
	Smooth Kind = "smooth"
	Cusp   Kind = "cusp"
	// Sampled is a turning point that only crossings show.
	Sampled Kind = "sampled"
	// Jump is a discontinuity.
	Jump Kind = "jump"
)

// Steep reports whether cycles that pass near such a point are more unstable for it, or no less.
func (k Kind) Steep() bool { return k == Cusp || k == Jump }

// A Border is an end of a branch.
type Border struct {
	At   float64
	Kind Kind
}

// A Branch is a stretch of an arc on which the map is continuous and monotone.
type Branch struct {
	// Borders holds the left end, a, and the right end, b.
	Borders [2]Border
	Falls   bool
	// Graph is the image, with its sign changed if the branch rises, as a function of
	// u = ln(s − a) − ln(b − s), in which a cusp is smooth. The term of a border that
	// is no critical point is left out, and with neither u is s.
	Graph spline.Falling
}

// inward is the direction from the border on a side into its branch.
func inward(side int) float64 { return float64(1 - 2*side) }

func (b *Branch) critical(side int) bool { return b.Borders[side].Kind != End }

func (b *Branch) width() float64 { return b.Borders[1].At - b.Borders[0].At }

// rise is the sign of the slope.
func (b *Branch) rise() float64 {
	if b.Falls {
		return -1
	}
	return 1
}

// coordinate returns u at an arclength.
func (b *Branch) coordinate(s float64) (u float64) {
	if !b.critical(0) && !b.critical(1) {
		return s
	}
	for side, border := range b.Borders {
		if b.critical(side) {
			u += inward(side) * math.Log(max(inward(side)*(s-border.At), 0))
		}
	}
	return u
}

// place returns the arclength at u, and ln(du/ds) there.
func (b *Branch) place(u float64) (s, rate float64) {
	left, right := b.Borders[0].At, b.Borders[1].At
	switch {
	case b.critical(0) && b.critical(1):
		ratio := math.Exp(-math.Abs(u))
		near := b.width() * ratio / (1 + ratio)
		if s = left + near; u > 0 {
			s = right - near
		}
		return s, math.Log((1 + ratio) / near)
	case b.critical(0):
		return left + math.Exp(u), -u
	case b.critical(1):
		return right - math.Exp(-u), u
	}
	return u, 0
}

// knot returns the number of the graph's outermost knot on a side.
func (b *Branch) knot(side int) int { return side * (len(b.Graph.Cubic.Knots) - 1) }

// Tip returns the outermost point on a side at which the branch is known, and its image.
func (b *Branch) Tip(side int) (s, image float64) { return b.Knot(b.knot(side)) }

// Knot returns knot i of the graph, as an arclength and its image.
func (b *Branch) Knot(i int) (s, image float64) {
	s, _ = b.place(b.Graph.Cubic.Knots[i])
	return s, -b.rise() * b.Graph.Cubic.Values[i]
}

// at returns the image of s, and ln|slope| there. Nearer to a critical point than
// the branch is known, they are those of its tip.
func (b *Branch) at(s float64) (image, stretch float64) {
	u, knots := b.coordinate(s), b.Graph.Cubic.Knots
	if b.critical(0) {
		u = max(u, knots[0])
	}
	if b.critical(1) {
		u = min(u, knots[len(knots)-1])
	}
	value, slope := b.Graph.At(u)
	_, rate := b.place(u)
	return -b.rise() * value, math.Log(-slope) + rate
}

// fit sets the graph to go through the images of some rising arclengths.
func (b *Branch) fit(pairs []pair) {
	var knots, values []float64
	for _, p := range pairs {
		knots, values = append(knots, b.coordinate(p.x)), append(values, -b.rise()*p.y)
	}
	b.Graph = spline.InterpolateFalling(knots, values)
}

// distance returns how far a point of the graph lies from the rectangle that holds the branch.
func (b *Branch) distance(s, image float64) float64 {
	_, left := b.Tip(0)
	_, right := b.Tip(1)
	return max(0, b.Borders[0].At-s, s-b.Borders[1].At) + max(0, min(left, right)-image, image-max(left, right))
}

package interval

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Curve is one or more arcs on a section. They share one axis of arclength, on
// which they lie one after another, with gaps between them.
type Curve struct {
	Arcs []spline.Cubic
	// Starts holds the arclength at which each arc begins.
	Starts []float64
}

// NewCurve lays some arcs in a row.
func NewCurve(arcs ...spline.Cubic) Curve {
	c := Curve{Arcs: arcs, Starts: make([]float64, len(arcs))}
	gap := c.longest() / 4
	for k := 1; k < len(arcs); k++ {
		c.Starts[k] = c.Starts[k-1] + arcs[k-1].End() + gap
	}
	return c
}

func (c Curve) longest() (length float64) {
	for _, arc := range c.Arcs {
		length = max(length, arc.End())
	}
	return length
}

// Length is that of all the arcs, without the gaps.
func (c Curve) Length() (length float64) {
	for _, arc := range c.Arcs {
		length += arc.End()
	}
	return length
}

// Span returns the arclengths at which arc k begins and ends.
func (c Curve) Span(k int) (low, high float64) { return c.Starts[k], c.Starts[k] + c.Arcs[k].End() }

// Arc returns the number of the arc nearest to an arclength.
func (c Curve) Arc(s float64) int {
	for k := range len(c.Arcs) - 1 {
		if _, high := c.Span(k); s < (high+c.Starts[k+1])/2 {
			return k
		}
	}
	return len(c.Arcs) - 1
}

// At stores the point at an arclength, and the tangent there. Past its ends, an
// arc goes straight on.
func (c Curve) At(s float64, point, tangent []float64) {
	k := c.Arc(s)
	c.Arcs[k].At(s-c.Starts[k], point, tangent)
}

// Point returns the point at an arclength.
func (c Curve) Point(s float64) []float64 {
	k := c.Arc(s)
	return pointAt(c.Arcs[k], s-c.Starts[k])
}

func pointAt(arc spline.Cubic, s float64) []float64 {
	point := make([]float64, 2*arc.Dim())
	arc.At(s, point[:arc.Dim()], point[arc.Dim():])
	return point[:arc.Dim():arc.Dim()]
}

// overshoot returns how far an arclength lies past the ends of its arc.
func (c Curve) overshoot(s float64) float64 {
	low, high := c.Span(c.Arc(s))
	return max(0, low-s, s-high)
}

// extent is the greatest distance of an arc's points from its first.
func (c Curve) extent() (extent float64) {
	for _, arc := range c.Arcs {
		for i := range arc.Knots {
			extent = max(extent, floats.Distance(arc.Point(i), arc.Point(0), 2))
		}
	}
	return extent
}

// slack is the fraction of the longest arc by which any arc may fall short of the
// attractor's end.
const slack = 2e-3

// Project returns the arclength of the point nearest to x or to its flip, and the
// distance to it.
func (c Curve) Project(g symmetry.Group, x []float64) (s, distance float64) {
	if len(c.Arcs) == 1 {
		return project(c.Arcs[0], g, x)
	}
	least, longest := math.Inf(1), c.longest()
	for k, arc := range c.Arcs {
		t, d := project(arc, g, x)
		// An arc's straight continuation must not capture the points of another.
		beyond := max(-t, t-arc.End())
		if cost := d + 4*max(beyond-slack*longest, 0); cost < least {
			least, s, distance = cost, c.Starts[k]+t, d
			if reach := longest / 10; beyond > reach {
				s, distance = c.Starts[k]+min(max(t, -reach), arc.End()+reach), math.Hypot(d, beyond-reach)
			}
		}
	}
	return s, distance
}

// ProjectNear is Project for a point that is known to lie near arclength s.
func (c Curve) ProjectNear(x []float64, s float64) (_, distance float64) {
	k := c.Arc(s)
	s, distance = c.Arcs[k].ProjectNear(x, s-c.Starts[k])
	return c.Starts[k] + s, distance
}

func project(arc spline.Cubic, g symmetry.Group, x []float64) (s, distance float64) {
	s, distance = arc.Project(x)
	if !g.Folds() {
		return s, distance
	}
	flipped := slices.Clone(x)
	g.Reflect(flipped)
	t, d := arc.Project(flipped)
	// The straight continuation of one copy may well run close to the other.
	beyond := func(s float64) float64 { return max(0, -s, s-arc.End()) / 20 }
	if d+beyond(t) < distance+beyond(s) {
		return t, d
	}
	return s, distance
}

// arranged returns the curve of some arcs, each run and all sorted so that the
// variable with the widest range grows along it.
func arranged(arcs []spline.Cubic) Curve {
	ranges := make([]float64, arcs[0].Dim())
	for j := range ranges {
		low, high := math.Inf(1), math.Inf(-1)
		for _, arc := range arcs {
			for i := range arc.Knots {
				low, high = min(low, arc.Point(i)[j]), max(high, arc.Point(i)[j])
			}
		}
		ranges[j] = high - low
	}
	j := floats.MaxIdx(ranges)
	ends := func(arc spline.Cubic) (first, last float64) { return arc.Point(0)[j], arc.Point(len(arc.Knots) - 1)[j] }
	for k, arc := range arcs {
		if first, last := ends(arc); first > last {
			arcs[k] = arc.Reversed()
		}
	}
	slices.SortStableFunc(arcs, func(a, b spline.Cubic) int {
		a0, a1 := ends(a)
		b0, b1 := ends(b)
		return cmp.Compare(a0+a1, b0+b1)
	})
	return NewCurve(arcs...)
}

// unwrapped returns a group without its angles. A curve is drawn where they are
// within half a turn of 0, and a map jumps where its images pass that cut.
func unwrapped(g symmetry.Group) symmetry.Group {
	g.Angles = nil
	return g
}

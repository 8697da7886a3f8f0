package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A cover is a set of arcs that stands for some pieces of an attractor. Where two
// pieces run side by side, as the sheets of a fold do, it has only the first.
type cover struct {
	group symmetry.Group
	// Sheets count as one if they are within tolerance times scale of each other.
	scale, tolerance float64
	arcs             []spline.Cubic
}

// holds reports whether a point lies beside one of the arcs.
func (c *cover) holds(x []float64) bool {
	return slices.ContainsFunc(c.arcs, func(arc spline.Cubic) bool {
		s, distance := project(arc, c.group, x)
		return distance <= c.tolerance*c.scale && max(-s, s-arc.End()) <= slack*c.scale+distance
	})
}

func knots(arc spline.Cubic) [][]float64 { return slices.Collect(slices.Chunk(arc.Values, arc.Dim())) }

// add takes in the stretches of a piece that the cover lacks. One that goes on from the
// end of an arc lengthens it, and may join it to another. Any other is a new arc.
func (c *cover) add(piece spline.Cubic) {
	points := knots(piece)
	for i := 0; i < len(points); i++ {
		if c.holds(points[i]) {
			continue
		}
		first := max(i-1, 0)
		for i < len(points)-1 && !c.holds(points[i]) {
			i++
		}
		if i == first {
			continue
		}
		fresh := piece
		if i-first+1 < len(points) {
			fresh = through(points[first : i+1])
		}
		c.arcs = slices.DeleteFunc(c.arcs, func(arc spline.Cubic) bool {
			joined, ok := c.join(arc, fresh)
			if ok {
				fresh = joined
			}
			return ok
		})
		c.arcs = append(c.arcs, fresh)
	}
}

// join returns the arc that two make, if they meet end to end.
func (c *cover) join(a, b spline.Cubic) (spline.Cubic, bool) {
	for _, a := range []spline.Cubic{a, a.Reversed()} {
		for _, b := range []spline.Cubic{b, b.Reversed()} {
			if end := a.Point(len(a.Knots) - 1); c.group.Align(slices.Clone(b.Point(0)), end) {
				b.Values, b.Slopes = slices.Clone(b.Values), slices.Clone(b.Slopes)
				c.group.Act(b.Values, b.Dim(), math.Pi)
				c.group.Act(b.Slopes, b.Dim(), math.Pi)
			}
			if points := c.continued(a, b); points != nil {
				return through(points), true
			}
		}
	}
	return spline.Cubic{}, false
}

// continued returns the points of a and then of b, or nil unless b starts where a ends
// and goes the same way. If they are different sheets, b is bent gently to meet a.
func (c *cover) continued(a, b spline.Cubic) [][]float64 {
	points := knots(a)
	end, heading := points[len(points)-1], a.Slopes[len(a.Slopes)-a.Dim():]
	joint, distance := b.ProjectNear(end, 0)
	foot, tangent := make([]float64, len(end)), make([]float64, len(end))
	b.At(joint, foot, tangent)
	if !(distance <= c.tolerance*c.scale && math.Abs(joint) <= 2*(b.Knots[1]+slack*c.scale+distance) && floats.Dot(heading, tangent) > corner) {
		return nil
	}
	offset := floats.SubTo(foot, end, foot)
	for i, s := range b.Knots {
		if past := s - joint; past > 2*distance+slack*c.scale/4 {
			u := min(past/(30*distance), 1)
			points = append(points, floats.AddScaledTo(make([]float64, len(end)), b.Point(i), 1-u*u*(3-2*u), offset))
		}
	}
	return points
}

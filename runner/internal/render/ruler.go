package render

import "math"

// Lengths beside an axis.
const (
	tickLength = 3
	tickGap    = 2.5
	nameGap    = 5.5
)

// depth returns the room that an axis takes beside its line, given that of its
// tick labels.
func (r ruler) depth(labels float64) float64 {
	if r.name == "" {
		return tickLength + tickGap + labels
	}
	return tickLength + tickGap + labels + nameGap + labelSize
}

// draw marks the line between two points, on the side that outward points to,
// and sets the name beyond the numbers: along the line, unless it is short.
func (r ruler) draw(c canvas, from, to, outward point) {
	along := to.minus(from)
	mark := func(at, length float64) []point {
		foot := from.plus(along.times(at))
		return []point{foot, foot.plus(outward.times(length))}
	}
	var marks [][]point
	for _, at := range r.minor {
		marks = append(marks, mark(at, tickLength/2.0))
	}
	depth := 0.0
	for _, t := range r.ticks {
		marks = append(marks, mark(t.at, tickLength))
		reach := t.label.reach(outward)
		t.label.draw(c, mark(t.at, tickLength+tickGap+reach)[1], point{0.5, 0.5}, 0)
		depth = max(depth, 2*reach)
	}
	c.stroke(marks, axisPen)

	name := typeset(r.name, labelSize).within(along.length() + 30)
	angle, reach := 0.0, name.reach(outward)
	if name.width > 1.3*labelSize {
		if along.x < -1e-6 {
			along, from = along.times(-1), to
		}
		angle, reach = math.Atan2(along.y, along.x), capHeight*labelSize/2
	}
	name.draw(c, mark(0.5, tickLength+tickGap+depth+nameGap+reach)[1], point{0.5, 0.5}, angle)
}

package render

import (
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
)

const lineWidth = 0.95

// A trace is a series laid out on the page.
type trace struct {
	style
	lines, patches, bars [][]point
	points               []point
	// heads holds the segments that end in an arrowhead.
	heads [][]point
}

// newTrace clips a series to the panel, which lies in region, and thins it.
func newTrace(s style, all *scales, project projection, region rect) trace {
	t := trace{style: s}
	positions := all.positions(s.Series)
	switch s.Mark {
	case view.Hairline:
		t.lines = thinLines(project.lines(positions), region, 4)
	case view.Dots:
		t.points = thinPoints(project.points(positions), region, 0.6)
	case view.Points:
		t.points = thinPoints(project.points(positions), region, 0.3)
	case view.Patch:
		t.patches = project.polygons(positions)
	case view.Arrows:
		for i := 0; i+1 < len(positions); i += 2 {
			shaft := project.lines(positions[i : i+2])
			t.lines = append(t.lines, shaft...)
			if positions[i+1].inside() && len(shaft) == 1 && len(shaft[0]) == 2 {
				t.heads = append(t.heads, shaft[0])
			}
		}
	case view.LinePoints:
		t.points = thinPoints(project.points(positions), region, 0.3)
		fallthrough
	default:
		t.lines = thinLines(project.lines(positions), region, 2)
	}
	for i, e := range s.Errors {
		if e > 0 && positions[i].inside() {
			t.addBar(positions[i], all[1].unit(s.Y[i]-e), all[1].unit(s.Y[i]+e), project)
		}
	}
	return t
}

// addBar runs an error bar to the panel's edge, with no cap, where the axis
// cannot show its end.
func (t *trace) addBar(centre vector, low, high float64, project projection) {
	half := point{1.7, 0}
	var bar []point
	for side, y := range []float64{low, high} {
		end := centre
		if end[1] = y; end.inside() {
			t.bars = append(t.bars, []point{project(end).minus(half), project(end).plus(half)})
		} else {
			end[1] = float64(side)
		}
		bar = append(bar, project(end))
	}
	t.bars = append(t.bars, bar)
}

func (t trace) draw(c canvas) {
	c.fill(t.patches, translucent(t.ink, 0.2))
	for _, patch := range t.patches {
		c.stroke([][]point{append(patch[:len(patch):len(patch)], patch[0])}, pen{ink: translucent(t.ink, 0.6), width: 0.5})
	}
	c.stroke(t.bars, pen{ink: t.ink, width: 0.6})
	switch t.Mark {
	case view.Hairline:
		t.drawHairlines(c)
	case view.Arrows:
		t.drawArrows(c)
	default:
		c.stroke(t.lines, pen{t.ink, lineWidth, t.Mark == view.Dashes})
	}
	t.drawPoints(c)
}

// drawHairlines strokes a long line in short translucent pieces, so that it is
// darker where it passes often.
func (t trace) drawHairlines(c canvas) {
	const piece = 120
	p := pen{ink: translucent(paled(t.ink), 0.55), width: 0.3}
	if len(t.X) < 4*piece {
		p = pen{ink: paled(t.ink), width: 0.45}
	}
	var batch [][]point
	for _, line := range t.lines {
		for first := 0; first == 0 || first < len(line)-1; first += piece {
			if batch = append(batch, line[first:min(first+piece+1, len(line))]); pointCount(batch) >= piece {
				c.stroke(batch, p)
				batch = nil
			}
		}
	}
	c.stroke(batch, p)
}

func pointCount(lines [][]point) int {
	n := 0
	for _, line := range lines {
		n += len(line)
	}
	return n
}

func (t trace) drawArrows(c canvas) {
	c.stroke(t.lines, pen{ink: t.ink, width: lineWidth})
	var heads [][]point
	for _, shaft := range t.heads {
		along := shaft[1].minus(shaft[0])
		back := along.direction().times(-min(6, 1+along.length()/2))
		tip := shaft[1].minus(back.times(0.25))
		heads = append(heads, []point{tip, tip.plus(back.turned(0.36)), tip.plus(back.turned(-0.36))})
	}
	c.fill(heads, t.ink)
}

func (t trace) drawPoints(c canvas) {
	// The sides, turn and relative radius of each marker but the first, a disc.
	shapes := []struct {
		sides        int
		turn, radius float64
	}{{}, {4, math.Pi / 4, 1.2}, {3, -math.Pi / 2, 1.35}, {4, 0, 1.25}, {3, math.Pi / 2, 1.35}}
	shape, radius := shapes[t.marker%len(shapes)], 2.1
	switch n := len(t.points); {
	case t.Mark == view.Dots && n > crowd:
		radius = 0.5
	case t.Mark == view.Dots || n > 1000:
		radius = 0.8
	case n > 60:
		radius = 1.4
	}
	marks := make([][]point, len(t.points))
	for i, p := range t.points {
		if marks[i] = t.points[i : i+1]; shape.sides > 0 {
			marks[i] = regularPolygon(p, radius*shape.radius, shape.sides, shape.turn)
		}
	}
	if shape.sides > 0 {
		c.fill(marks, t.ink)
	} else {
		c.stroke(marks, pen{ink: t.ink, width: 2 * radius})
	}
}

// regularPolygon repeats its first corner at the end.
func regularPolygon(centre point, radius float64, sides int, turn float64) []point {
	corners := make([]point, sides+1)
	for i := range corners {
		corners[i] = centre.plus(point{radius, 0}.turned(turn + 2*math.Pi*float64(i)/float64(sides)))
	}
	return corners
}

// cover marks where the trace is drawn.
func (t trace) cover(covered *coverage) {
	for _, lines := range [][][]point{t.lines, t.bars} {
		for _, line := range lines {
			for i, p := range line {
				covered.add(line[max(0, i-1)], p, 1)
			}
		}
	}
	for _, patch := range t.patches {
		for i, p := range patch {
			// A fan of lines to each edge stands for the inside.
			for u := 0.0; u < 1; u += 1.0 / 16 {
				covered.add(patch[0], p.times(1-u).plus(patch[(i+1)%len(patch)].times(u)), 1)
			}
			covered.add(p, patch[(i+1)%len(patch)], 1)
		}
	}
	for _, p := range t.points {
		covered.add(p, p, 1)
	}
}

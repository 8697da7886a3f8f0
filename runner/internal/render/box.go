package render

import (
	"image/color"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
)

// The usual view of a box, in degrees, and its height as a fraction of its side.
const (
	usualAzimuth   = -58
	usualElevation = 24
	boxHeight      = 0.85
)

func isBox(p view.Panel) bool {
	return slices.ContainsFunc(p.Series, func(s view.Series) bool { return len(s.Z) > 0 })
}

// A box is a unit cube in parallel projection.
type box struct {
	// edges holds the image of a unit step along each axis.
	edges  [3]point
	centre point
	// far is the corner where the three walls behind the data meet.
	far vector
}

func newBox(azimuth, elevation float64) box {
	if azimuth == 0 && elevation == 0 {
		azimuth, elevation = usualAzimuth, usualElevation
	}
	sinA, cosA := math.Sincos(azimuth * math.Pi / 180)
	sinE, cosE := math.Sincos(elevation * math.Pi / 180)
	b := box{edges: [3]point{{-sinA, sinE * cosA}, {cosA, sinE * sinA}, {0, -boxHeight * cosE}}}
	for k, towardsViewer := range []float64{cosE * cosA, cosE * sinA, sinE} {
		if towardsViewer < 0 {
			b.far[k] = 1
		}
	}
	return b
}

func (b box) project(v vector) point {
	return b.centre.plus(b.edges[0].times(v[0] - 0.5)).plus(b.edges[1].times(v[1] - 0.5)).plus(b.edges[2].times(v[2] - 0.5))
}

func (b box) size() point {
	var size point
	for _, e := range b.edges {
		size = size.plus(point{math.Abs(e.x), math.Abs(e.y)})
	}
	return size
}

// fitted returns the box as large as the region allows.
func (b box) fitted(region rect) box {
	size := b.size()
	zoom := min(region.width()/size.x, region.height()/size.y)
	for k := range b.edges {
		b.edges[k] = b.edges[k].times(zoom)
	}
	b.centre = region.at(0.5, 0.5)
	return b
}

// ruledEdge returns the ends of the outer edge that carries an axis's ticks: a
// front edge of the floor for x and y, and the leftmost upright for z.
func (b box) ruledEdge(axis int) (from, to, outward point) {
	start := b.far
	if axis < 2 {
		start[1-axis] = 1 - start[1-axis]
	} else {
		for k := range 2 {
			if start[k] = 0; b.edges[k].x < 0 {
				start[k] = 1
			}
		}
	}
	start[axis] = 0
	from = b.project(start)
	to = from.plus(b.edges[axis])
	outward = b.edges[axis].direction().turned(math.Pi / 2)
	if outward.dot(from.minus(b.centre)) < 0 {
		outward = outward.times(-1)
	}
	return from, to, outward
}

func drawBox(c canvas, p view.Panel, cell rect) {
	all, shown := newScales(p)
	series := styles(p.Series)
	key := newLegend(series, point{cell.width(), cell.height() / 3}, false)
	key.draw(c, cell.min.plus(point{(cell.width() - key.size.x) / 2, 0}))

	// The labels depend on the size of the box, and that on the room they take,
	// so a few trial drawings settle the margins.
	room := cell.inset(margins{top: key.size.y + 2})
	m := margins{left: 30, right: 15, bottom: 15}
	b := newBox(p.Azimuth, p.Elevation).fitted(room.inset(m))
	var rulers [3]ruler
	for k, e := range b.edges {
		rulers[k] = newRuler(&all[k], e.length(), e.direction())
	}
	for range 3 {
		walls := rect{b.centre.minus(b.size().times(0.5)), b.centre.plus(b.size().times(0.5))}
		used := extent{walls}
		b.drawAxes(&used, rulers)
		m = margins{walls.min.x - used.min.x, used.max.x - walls.max.x, walls.min.y - used.min.y, used.max.y - walls.max.y}
		b = b.fitted(room.inset(m))
	}

	b.drawWalls(c, rulers)
	for _, s := range series {
		newTrace(s, all, b.project, cell).draw(c)
	}
	if !shown {
		typeset("no data", labelSize).draw(c, b.centre, point{0.5, 0.5}, 0)
	}
	b.drawAxes(c, rulers)
}

func (b box) drawAxes(c canvas, rulers [3]ruler) {
	for k, r := range rulers {
		const endOn = 12 // an axis shorter than this has no room for numbers
		if from, to, outward := b.ruledEdge(k); to.minus(from).length() > endOn {
			c.stroke([][]point{{from, to}}, axisPen)
			b.withoutCornerTicks(r, k).draw(c, from, to, outward)
		}
	}
}

// withoutCornerTicks drops a tick at an end of a floor edge, where its number
// would run into that of the next edge.
func (b box) withoutCornerTicks(r ruler, axis int) ruler {
	room := 5 / b.edges[axis].length()
	kept := slices.DeleteFunc(slices.Clone(r.ticks), func(t tick) bool { return t.at < room || t.at > 1-room })
	if axis < 2 && len(kept) >= 2 {
		r.ticks = kept
	}
	return r
}

func (b box) drawWalls(c canvas, rulers [3]ruler) {
	var grid, rims [][]point
	for normal := range 3 {
		i, j := (normal+1)%3, (normal+2)%3
		on := func(u, v float64) point {
			position := b.far
			position[i], position[j] = u, v
			return b.project(position)
		}
		rim := []point{on(0, 0), on(1, 0), on(1, 1), on(0, 1), on(0, 0)}
		c.fill([][]point{rim}, color.NRGBA{249, 250, 251, 255})
		rims = append(rims, rim)
		for _, t := range rulers[i].ticks {
			grid = append(grid, []point{on(t.at, 0), on(t.at, 1)})
		}
		for _, t := range rulers[j].ticks {
			grid = append(grid, []point{on(0, t.at), on(1, t.at)})
		}
	}
	c.stroke(grid, gridPen)
	c.stroke(rims, pen{ink: color.NRGBA{190, 194, 200, 255}, width: gridPen.width})
}

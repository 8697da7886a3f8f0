package render

import (
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
)

// A plane is a flat panel.
type plane struct {
	scales *scales
	shown  bool
	styles []style
	x, y   ruler
	// shading is nil if the panel has no field.
	shading *shading
}

func newPlane(p view.Panel, cellSize point) *plane {
	pl := &plane{styles: styles(p.Series)}
	pl.scales, pl.shown = newScales(p)
	height := cellSize.y - 50
	pl.y = newRuler(&pl.scales[1], height, point{0, 1})
	if len(p.Field.Values) > 0 {
		pl.shading = newShading(p.Field, height)
	}
	m := pl.margins()
	pl.x = newRuler(&pl.scales[0], cellSize.x-2*cellPadding-m.left-m.right, point{1, 0})
	return pl
}

func (pl *plane) margins() margins {
	m := margins{left: pl.y.depth(pl.y.widest()), right: max(4, pl.x.widest()/2-2), bottom: pl.x.depth(capHeight * tickSize)}
	if pl.shading != nil {
		m.right = pl.shading.depth()
	}
	return m
}

// draw puts the legend in an empty corner of the frame. If there is none, the
// frame makes room for it above.
func (pl *plane) draw(c canvas, frame, cell rect) {
	traces := pl.traces(frame)
	key := newLegend(pl.styles, point{cell.width(), math.Inf(1)}, true)
	corner, found := key.freeCorner(frame, traces)
	if len(key.entries) > 0 && (!found || pl.shading != nil) {
		key, corner = newLegend(pl.styles, point{cell.max.x - frame.min.x, frame.height() / 2.5}, false), frame.min.minus(point{0, 3})
		frame = frame.inset(margins{top: key.size.y})
		traces = pl.traces(frame)
	}

	if pl.shading != nil {
		pl.shading.draw(c, frame, pl.scales)
	} else {
		var grid [][]point
		for _, t := range pl.x.ticks {
			grid = append(grid, []point{frame.at(t.at, 0), frame.at(t.at, 1)})
		}
		for _, t := range pl.y.ticks {
			grid = append(grid, []point{frame.at(0, t.at), frame.at(1, t.at)})
		}
		if c.stroke(grid, gridPen); found && len(key.entries) > 0 {
			c.fill(rect{corner, corner.plus(key.size)}.inset(margins{-2, -2, -1, -1}).outline(), white)
		}
	}
	for _, t := range traces {
		t.draw(c)
	}
	if !pl.shown {
		typeset("no data", labelSize).draw(c, frame.at(0.5, 0.5), point{0.5, 0.5}, 0)
	}
	c.stroke(frame.outline(), axisPen)
	pl.x.draw(c, frame.at(0, 0), frame.at(1, 0), point{0, 1})
	pl.y.draw(c, frame.at(0, 0), frame.at(0, 1), point{-1, 0})
	key.draw(c, corner)
}

func (pl *plane) traces(frame rect) []trace {
	traces := make([]trace, len(pl.styles))
	for i, s := range pl.styles {
		traces[i] = newTrace(s, pl.scales, func(v vector) point { return frame.at(v[0], v[1]) }, frame)
	}
	return traces
}

package render

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
)

// Lengths in a legend.
const (
	sampleWidth = 15
	sampleGap   = 4
	entryGap    = 9
	entryHeight = 10.5
)

// A legend is a list of entries, each at an offset from the legend's corner.
type legend struct {
	entries []entry
	size    point
}

type entry struct {
	// style is nil for the remark that ends a legend that was cut short.
	style *style
	label label
	at    point
}

func (e entry) width() float64 { return sampleWidth + sampleGap + e.label.width }

// newLegend fills rows no wider than room, or a single column if stacked is set.
func newLegend(all []style, room point, stacked bool) legend {
	var entries []entry
	for i, s := range all {
		repeated := slices.ContainsFunc(all[:i], func(o style) bool { return o.Label == s.Label && o.ink == s.ink })
		if s.Label != "" && !repeated {
			entries = append(entries, entry{style: &all[i], label: typeset(s.Label, legendSize).within(room.x - sampleWidth - sampleGap)})
		}
	}
	var l legend
	var next point
	for i, e := range entries {
		if next.x > 0 && (stacked || next.x+e.width() > room.x) {
			next = point{0, next.y + entryHeight}
		}
		if i > 1 && next.y+entryHeight > room.y {
			last := &l.entries[i-1]
			last.style, last.label = nil, typeset(fmt.Sprintf("and %d more", len(entries)-i+1), legendSize)
			break
		}
		e.at = next
		l.entries = append(l.entries, e)
		l.size = point{max(l.size.x, next.x+e.width()), next.y + entryHeight}
		next.x += e.width() + entryGap
	}
	return l
}

// freeCorner finds a place in the frame where the legend covers no trace.
func (l legend) freeCorner(frame rect, traces []trace) (corner point, found bool) {
	const inset, clearance = 5, 3
	spare := point{frame.width() - l.size.x - 2*inset, frame.height() - l.size.y - 2*inset}
	if spare.x < 0 || spare.y < 0 {
		return point{}, false
	}
	covered := newCoverage(frame, 1.5)
	for _, t := range traces {
		t.cover(covered)
	}
	for _, place := range []point{{1, 0}, {0, 0}, {1, 1}, {0, 1}, {0.5, 0}, {0.5, 1}, {1, 0.5}, {0, 0.5}} {
		corner = frame.min.plus(point{inset + place.x*spare.x, inset + place.y*spare.y})
		if covered.count(rect{corner, corner.plus(l.size)}.inset(margins{-clearance, -clearance, -clearance, -clearance})) == 0 {
			return corner, true
		}
	}
	return point{}, false
}

func (l legend) draw(c canvas, corner point) {
	for _, e := range l.entries {
		left := corner.plus(e.at).plus(point{0, entryHeight / 2})
		if e.style == nil {
			e.label.draw(c, left, point{0, 0.5}, 0)
			continue
		}
		sample(*e.style, left).draw(c)
		e.label.draw(c, left.plus(point{sampleWidth + sampleGap, 0}), point{0, 0.5}, 0)
	}
}

// sample returns a short trace in a series' style.
func sample(s style, left point) trace {
	s.X = nil // so that it is drawn as a short series is
	t := trace{style: s}
	along := func(u, dy float64) point { return left.plus(point{u * sampleWidth, dy}) }
	line := [][]point{{along(0, 0), along(1, 0)}}
	switch s.Mark {
	case view.Dots:
		t.points = []point{along(0.25, 0), along(0.5, 0), along(0.75, 0)}
	case view.Points:
		t.points = []point{along(0.5, 0)}
	case view.LinePoints:
		t.lines, t.points = line, []point{along(0.5, 0)}
	case view.Patch:
		t.patches = rect{along(0.1, -3), along(0.9, 3)}.outline()
	case view.Arrows:
		t.lines, t.heads = line, line
	default:
		t.lines = line
	}
	return t
}

package interval

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// grow maps a seed until the curve covers its own image. Sheets that lie within a
// fraction tolerance of each other count as one.
func (t *tracer) grow(seed Curve, tolerance float64) (Curve, error) {
	curve, centre := seed, seed.Point(seed.Arcs[0].End()/2)
	for generation, folded := 0, 0; generation < 500; generation++ {
		l := lens{tracer: t, curve: curve, returns: 1}
		arcs, err := l.evenImage()
		if err != nil {
			return Curve{}, err
		}
		if arcs != nil {
			curve = NewCurve(arcs...)
			continue
		}
		borders, closed, err := l.survey(cover{t.group, curve.extent(), tolerance, curve.Arcs})
		if err != nil {
			return Curve{}, err
		}
		if slices.ContainsFunc(borders, func(own []Border) bool { return len(own) > 2 }) {
			if folded++; closed && folded > 1 {
				return t.beside(curve.Arcs, centre), nil
			}
		}
		pieces, err := l.pieces(borders, centre)
		if err != nil {
			return Curve{}, err
		}
		c := cover{group: t.group, scale: NewCurve(pieces...).extent(), tolerance: tolerance}
		for _, piece := range pieces {
			c.add(piece)
		}
		if curve = NewCurve(c.arcs...); len(c.arcs) > symbolic.MaxBranches/2 || folded > 12+2*len(seed.Arcs) {
			return Curve{}, errTangled
		}
	}
	return Curve{}, errors.New("the curve through a cycle never folds")
}

// beside returns the curve of some arcs. Of each and its flip, it has the one on a point's side.
func (t *tracer) beside(arcs []spline.Cubic, point []float64) Curve {
	for _, arc := range arcs {
		if s, _ := project(arc, t.group, point); t.group.Align(pointAt(arc, min(max(s, 0), arc.End())), point) {
			t.group.Act(arc.Values, arc.Dim(), math.Pi)
			t.group.Act(arc.Slopes, arc.Dim(), math.Pi)
		}
	}
	return arranged(arcs)
}

// evenImage returns the image of each arc if a few points show them all to be nearly
// straight, as they are while the curve is short. Otherwise it returns nil.
func (l lens) evenImage() (arcs []spline.Cubic, _ error) {
	for k := range l.curve.Arcs {
		low, high := l.curve.Span(k)
		line, err := l.sample(floats.Span(make([]float64, 8), low, high)...)
		if line.align(l.group); err != nil || !line.even() {
			return nil, err
		}
		arcs = append(arcs, line.arc())
	}
	return arcs, nil
}

// survey returns the borders on each arc, and whether a cover holds the curve's whole image.
func (l lens) survey(c cover) (borders [][]Border, held bool, _ error) {
	held = true
	for k := range l.curve.Arcs {
		own, line, err := l.borders(k)
		var tips []float64
		for _, border := range own {
			if border.Kind == Jump {
				tips = append(tips, border.At-l.closest, border.At+l.closest)
			}
		}
		// What a trace has reached beyond the tips is no part of the map.
		line = slices.DeleteFunc(line, func(p sample) bool {
			return slices.ContainsFunc(own, func(b Border) bool { return b.Kind == Jump && math.Abs(p.s-b.At) < l.closest })
		})
		var ends polyline
		if err == nil {
			ends, err = l.sample(tips...)
		}
		if err != nil {
			return nil, false, err
		}
		borders, held = append(borders, own), held && !slices.ContainsFunc(append(ends, line...), func(p sample) bool { return !c.holds(p.image) })
	}
	return borders, held, nil
}

package interval

import (
	"cmp"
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
		pieces, err := l.pieces(centre)
		if err != nil {
			return Curve{}, err
		}
		c := cover{group: t.group, scale: NewCurve(pieces...).extent(), tolerance: tolerance, arcs: curve.Arcs}
		closed := false
		if len(pieces) > len(curve.Arcs) {
			closed, folded = !slices.ContainsFunc(pieces, c.lacks), folded+1
		}
		c.arcs = nil
		for _, piece := range pieces {
			c.add(piece)
		}
		if closed {
			return t.beside(c.arcs, centre), nil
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

// pieces returns the image of the curve, cut where it turns back or is torn. The image
// of the stretch that holds a point comes first, and the others by falling length.
func (l lens) pieces(point []float64) ([]spline.Cubic, error) {
	var first, others []spline.Cubic
	centre, _ := l.curve.Project(l.group, point)
	for k := range l.curve.Arcs {
		borders, err := l.borders(k)
		if err != nil {
			return nil, err
		}
		for i := range len(borders) - 1 {
			line, err := l.piece([2]Border(borders[i:]))
			if err != nil {
				return nil, err
			}
			if borders[i].At <= centre && centre < borders[i+1].At {
				first = line.parts(l.resolution)
			} else {
				others = append(others, line.parts(l.resolution)...)
			}
		}
	}
	slices.SortStableFunc(others, func(a, b spline.Cubic) int { return cmp.Compare(b.End(), a.End()) })
	switch pieces := append(first, others...); {
	case len(pieces) == 0:
		return nil, errors.New("the curve through a cycle shrinks to a point")
	case len(pieces) > symbolic.MaxBranches:
		return nil, errTangled
	default:
		return pieces, nil
	}
}

// piece traces the image of the stretch between two borders.
func (l lens) piece(borders [2]Border) (polyline, error) {
	width := borders[1].At - borders[0].At
	arclengths := floats.Span(make([]float64, chords+1), borders[0].At, borders[1].At)
	for side, border := range borders {
		if border.Kind == Jump {
			arclengths[side*chords] += inward(side) * min(l.closest, width/chords/2)
			for distance := width / chords / 8; distance > 4*l.closest; distance /= 8 {
				arclengths = append(arclengths, border.At+inward(side)*distance)
			}
		}
	}
	line, err := l.trace(arclengths, 1e-4, func(a, b float64) float64 {
		if b-a < 2*l.closest {
			return math.NaN()
		}
		for side, border := range borders {
			if c := border.At; border.Kind == Jump && (borders[1-side].Kind != Jump || math.Abs(a-c) < width/4) {
				return c + inward(side)*math.Sqrt((a-c)*(b-c))
			}
		}
		return (a + b) / 2
	})
	if err != nil {
		return nil, err
	}
	// The tip of a smooth fold is hooked, unless the section is a line. The piece stops short of the hook.
	hook := line.length() / 1000
	for _, border := range borders {
		tip := line[0].image
		for border.Kind == Smooth && len(tip) > 1 && len(line) > 2 && l.group.Distance(tip, line[1].image) < hook {
			line = line[1:]
		}
		slices.Reverse(line)
	}
	return line, nil
}

// parts returns the arcs of a traced line: one, unless it has leaps that lay too near
// a border to be told from it. What is no longer than rounding error is left out.
func (p polyline) parts(resolution float64) (arcs []spline.Cubic) {
	first, leap := 0, p.length()/10
	for i := range p {
		if i == len(p)-1 || p[i].stuck && p.chord(i) > leap {
			if part := p[first : i+1]; len(part) > 3 && floats.Distance(p[first].image, p[i].image, 2) > 1e4*resolution {
				arcs = append(arcs, part.arc())
			}
			first = i + 1
		}
	}
	return arcs
}

package interval

import (
	"errors"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// divide finds the map's branches: their borders, and whether they fall.
func (t *tracer) divide(m *Map) error {
	l := lens{tracer: t, curve: m.Curve, returns: 1, heights: true}
	m.Branches = nil
	for k := range m.Curve.Arcs {
		borders, _, err := l.borders(k)
		if err != nil {
			return err
		}
		for i := range len(borders) - 1 {
			b := Branch{Borders: [2]Border(borders[i:])}
			line, err := l.sample(b.Borders[0].At+b.width()/20, b.Borders[1].At-b.width()/20)
			if err != nil {
				return err
			}
			b.Falls = line[1].image[0] < line[0].image[0]
			// Where one sheet is projected on another, a slow branch may show a ripple.
			ripple := b.Borders[1].Kind != Jump && line.chord(0) < 1e-5*m.Curve.Length()
			if last := len(m.Branches) - 1; b.Borders[0].Kind == Smooth && (ripple || m.Branches[last].Falls == b.Falls) {
				m.Branches[last].Borders[1] = b.Borders[1]
			} else {
				m.Branches = append(m.Branches, b)
			}
		}
	}
	switch {
	case len(m.Branches) > symbolic.MaxBranches:
		return errTangled
	case len(m.Branches) == len(m.Curve.Arcs):
		return errors.New("the map has no turning point and no jump")
	}
	return t.sharpen(m)
}

// sharpen locates each smooth turning point again, by its second image. A fold still
// has some width after one return, and none after two.
func (t *tracer) sharpen(m *Map) error {
	once := lens{tracer: t, curve: m.Curve, returns: 1, heights: true}
	twice := lens{tracer: t, curve: m.Curve, returns: 2, heights: true}
	for k := range len(m.Branches) - 1 {
		left, right := &m.Branches[k], &m.Branches[k+1]
		if left.Borders[1].Kind != Smooth {
			continue
		}
		c, reach := left.Borders[1].At, min(m.Curve.Length()/50, left.width()/3, right.width()/3)
		line, err := once.sample(c-reach, c, c+reach)
		if err != nil {
			return err
		}
		// Near another critical point, the second image has other extremes.
		if slices.ContainsFunc(line, func(p sample) bool { return m.Branch(p.image[0]) != m.Branch(line[1].image[0]) }) {
			continue
		}
		sharp, err := twice.apex(c-reach, c+reach)
		if err != nil {
			return err
		}
		if math.Abs(sharp-c) < 0.9*reach {
			left.Borders[1].At, right.Borders[0].At = sharp, sharp
		}
	}
	return nil
}

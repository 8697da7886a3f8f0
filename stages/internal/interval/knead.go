package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// kneadingLength is enough to decide on every cycle that can be enumerated.
const kneadingLength = 2 * symbolic.MaxLength

// open returns the grammar that knows only on which arc the image of each branch lies.
func (m *Map) open() (g symbolic.Grammar) {
	for k := range m.Branches {
		b := &m.Branches[k]
		image, _ := b.at(b.Borders[0].At + b.width()/2)
		low, high := m.Curve.Span(m.Curve.Arc(image))
		own := symbolic.Branch{Falls: b.Falls}
		for side, border := range b.Borders {
			limit := &own.Limits[side]
			if limit.Kneading = symbolic.Kneading(m.Symbol(low)); own.Outward(side) > 0 {
				limit.Kneading = symbolic.Kneading(m.Symbol(high))
			}
			if border.Kind == Jump {
				limit.Ending = symbolic.Jump
			} else if border.Kind != End {
				limit.Ending = symbolic.Turn
			}
		}
		g.Branches = append(g.Branches, own)
	}
	return g
}

// knead follows the branches' tips with the flow itself, and for the ceiling, the
// farthest points to which a cusp or a jump may go on.
func (t *tracer) knead(m *Map) error {
	m.Grammar, m.Ceiling = m.open(), m.open()
	var points [][]float64
	var kneadings []*symbolic.Kneading
	// The image of a jump's tip may be on the verge of another arc, so it keeps the height that it has.
	var heights []float64
	for k := range m.Branches {
		b := &m.Branches[k]
		for side, border := range b.Borders {
			if border.Kind == End {
				continue
			}
			s, height := b.Tip(side)
			if border.Kind == Smooth {
				s = border.At
			}
			tops, err := t.fly(1, m.Curve.Point(s))
			if err != nil {
				return err
			}
			follow := func(g symbolic.Grammar, to float64) {
				top, from := slices.Clone(tops[0]), m.Curve.Point(height)
				t.group.Align(top, from)
				floats.Add(top, floats.SubTo(from, m.Curve.Point(to), from))
				points, heights, kneadings = append(points, top), append(heights, to), append(kneadings, &g.Branches[k].Limits[side].Kneading)
			}
			own := height
			if border.Kind == Smooth {
				// Rounding must not prune a map whose peak just reaches the edge, as that of 4x(1 − x) does.
				own -= inward(side) * b.rise() * t.resolution
			}
			follow(m.Grammar, own)
			// A tip that has all but reached its summit is its own ceiling. Going on from there
			// might pass the edge of the section, where the flow is tangent to it.
			if summit := t.summit(m, b, side); border.Kind == Smooth || math.Abs(summit-height) < 1e-6*m.Curve.Length() {
				follow(m.Ceiling, own)
			} else if m.Curve.Arc(summit) == m.Curve.Arc(height) && m.Curve.overshoot(summit) < m.Curve.longest()/10 {
				follow(m.Ceiling, summit)
			}
		}
	}
	itineraries, err := t.itineraries(m, points, heights)
	for i, itinerary := range itineraries {
		*kneadings[i] = itinerary
	}
	shareKneadings(m.Grammar, 1)
	shareKneadings(m.Ceiling, -1)
	m.Grammar = m.Grammar.Meet(m.Ceiling)
	return err
}

// shareKneadings gives both sides of each turning point the stricter of their kneadings,
// or for a sense of −1 the looser.
func shareKneadings(g symbolic.Grammar, sense int) {
	alphabet := g.Alphabet()
	for k, b := range g.Branches[1:] {
		if b.Limits[0].Ending != symbolic.Turn {
			continue
		}
		left, right := &g.Branches[k].Limits[1].Kneading, &g.Branches[k+1].Limits[0].Kneading
		if stricter := alphabet.Stricter(b.Outward(0), *left, *right); (stricter == *left) == (sense > 0) {
			*right = *left
		} else {
			*left = *right
		}
	}
}

// itineraries returns the symbols of the trajectories from some points, at given heights. One that leaves
// the curve, as it may from the very edge of an attractor, ends there.
//
// Just before a periodic window opens, a critical value shadows a cycle that
// does not exist yet. Only the symbol at which it leaves says so; an itinerary is
// followed that far, and the repeats in between are left out in pairs, which
// changes no comparison.
func (t *tracer) itineraries(m *Map, points [][]float64, heights []float64) ([]symbolic.Kneading, error) {
	const patience = 3000
	itineraries, pending := make([]symbolic.Kneading, len(points)), make([]int, len(points))
	for i := range pending {
		pending[i] = i
	}
	for step := 0; step < patience && len(pending) > 0; step++ {
		going := 0
		for n, i := range pending {
			s, distance := m.Curve.Project(t.group, points[n])
			symbol := m.Symbol(heights[i])
			if step > 0 {
				symbol = t.read(m, points[n], s, distance)
			}
			k := itineraries[i] + symbolic.Kneading(symbol)
			period := shortPeriod(k)
			if period > 0 && len(k) >= kneadingLength+2*period {
				k = k[:len(k)-2*period]
			}
			itineraries[i] = k
			if (period > 0 || len(k) < kneadingLength) && math.Hypot(distance, m.Curve.overshoot(s)) < m.Curve.longest()/2 {
				pending[going], points[going], going = i, points[n], going+1
			}
		}
		var err error
		if points, err = t.fly(1, points[:going]...); err != nil {
			return nil, err
		}
		pending = pending[:going]
	}
	return itineraries, nil
}

// read returns the symbol of a point at some distance from arclength s. On another sheet the
// critical points lie a little elsewhere, so near one the flow is asked for the map's slope.
func (t *tracer) read(m *Map, point []float64, s, distance float64) byte {
	b := &m.Branches[m.Branch(s)]
	doubtful := func(side int) bool { return b.critical(side) && math.Abs(s-b.Borders[side].At) < 5*distance }
	if distance < 1e-6*m.Curve.Length() || !doubtful(0) && !doubtful(1) {
		return m.Symbol(s)
	}
	point, beside, tangent := slices.Clone(point), make([]float64, len(point)), make([]float64, len(point))
	m.Curve.At(s, beside, tangent)
	t.group.Align(point, beside)
	images, err := t.fly(1, point, floats.AddScaledTo(beside, point, 1e-4*distance, tangent))
	if err != nil {
		// The caller's own flight from the point reports this.
		return m.Symbol(s)
	}
	here, _ := m.Curve.Project(t.group, images[0])
	there, _ := m.Curve.Project(t.group, images[1])
	return m.Read(s, here, there < here)
}

// shortPeriod returns the length of the cycle that k repeats, if that is short
// enough to be enumerated, and otherwise 0.
func shortPeriod(k symbolic.Kneading) int {
	for period := 1; period <= min(symbolic.MaxLength, len(k)); period++ {
		if k[period:] == k[:len(k)-period] {
			return period
		}
	}
	return 0
}

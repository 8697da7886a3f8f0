package interval

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A station is a knot of a branch, with its image on the section.
type station struct {
	pair
	image    []float64
	distance float64
}

// tabulate computes the graph of every branch, and tells cusps from jumps.
func (t *tracer) tabulate(m *Map) error {
	tables := make([][2][]station, len(m.Branches))
	for k := range m.Branches {
		for side := range 2 {
			var err error
			if tables[k][side], err = t.stations(m, &m.Branches[k], side); err != nil {
				return err
			}
		}
	}
	fit := func() (err error) {
		for k := range m.Branches {
			err = errors.Join(err, t.fit(m, &m.Branches[k], tables[k]))
		}
		return err
	}
	if fit() != nil {
		return errRagged
	}
	if m.Spread > 1e-5*m.Curve.Length() {
		for _, halves := range tables {
			if err := errors.Join(t.correct(m, halves[0]), t.correct(m, halves[1])); err != nil {
				return err
			}
		}
		if fit() != nil {
			return errRagged
		}
	}
	t.findCusps(m)
	return nil
}

var errRagged = errors.New("the map turns or jumps more finely than it can be followed")

// stations returns the knots from the middle of a branch to its border on a side.
func (t *tracer) stations(m *Map, b *Branch, side int) ([]station, error) {
	length, border := m.Curve.Length(), b.Borders[side]
	var arclengths []float64
	if border.Kind == End {
		count := max(int(128*b.width()/length), 8) + 1
		arclengths = floats.Span(make([]float64, count), border.At+inward(side)*b.width()/2, border.At)
	} else {
		least := min(t.closest, b.width()/8)
		if border.Kind == Smooth {
			least = min(1e-6*length, b.width()/8)
		}
		for distance := b.width() / 2; distance >= least; distance -= spacing(distance, length) {
			arclengths = append(arclengths, border.At+inward(side)*distance)
		}
	}
	l := lens{tracer: t, curve: m.Curve, returns: 1}
	line, err := l.sample(arclengths...)
	if err != nil {
		return nil, err
	}
	stations := make([]station, len(line))
	for i, sample := range line {
		height, distance := m.Curve.Project(t.group, sample.image)
		stations[i], m.Spread = station{pair{sample.s, height, 1}, sample.image, distance}, max(m.Spread, distance)
	}
	return stations, nil
}

// spacing is the gap between a branch's knots at a distance from a critical
// point: even far from it, then geometric, and wider still deep in a cusp.
func spacing(distance, length float64) float64 {
	if distance < 1e-7*length {
		return distance / 2
	}
	return min(distance/8, length/256)
}

// fit sets a branch's graph. Toward each border it goes as far as the map can be seen
// to keep its direction.
func (t *tracer) fit(m *Map, b *Branch, halves [2][]station) error {
	length := m.Curve.Length()
	kept := []pair{halves[0][0].pair}
	for side, stations := range halves {
		border, step := b.Borders[side], math.Inf(1)
		for _, p := range stations[1:] {
			gain := -inward(side) * b.rise() * (p.y - kept[len(kept)-1].y)
			distance := math.Abs(p.x - border.At)
			deep := border.Kind == Jump && distance < 1e-7*length
			// Deep down, rounding may put a point on the other side of a jump.
			if gain > 100*t.resolution && (!deep || gain < 8*step) {
				kept, step = append(kept, p.pair), gain
			} else if deep || border.Kind == Smooth && distance < min(length/50, b.width()/3) {
				break
			} else if -gain > slack*length+2*m.Spread {
				return errRagged
			}
		}
		if n := len(kept); border.Kind == End && n > 1 && kept[n-1].x == border.At {
			// An arc may stop a little short of the attractor's end, so the graph goes on.
			more := -inward(side) * length / 200
			kept = append(kept, pair{border.At + more, kept[n-1].y + more*(kept[n-1].y-kept[n-2].y)/(kept[n-1].x-kept[n-2].x), 1})
		}
		if side == 0 {
			slices.Reverse(kept)
		}
	}
	if len(kept) < 3 {
		return errRagged
	}
	b.fit(kept)
	for side, border := range b.Borders {
		if g, i := &b.Graph.Cubic, b.knot(side); border.Kind == Jump {
			// The deepest heights carry rounding error, which an end slope amplifies.
			j := i + 2*int(inward(side))
			g.Slopes[i] = (g.Values[j] - g.Values[i]) / (g.Knots[j] - g.Knots[i])
		}
	}
	return nil
}

// correct moves the heights of images that lie on another sheet, beside the curve. The
// point of the curve that stands for such an image is not the nearest, but the one with
// the same future: the one that the map takes to the same place.
func (t *tracer) correct(m *Map, stations []station) error {
	if !slices.ContainsFunc(stations, func(p station) bool { return p.distance > 1e-5*m.Curve.Length() }) {
		return nil
	}
	images := make([][]float64, len(stations))
	for i, p := range stations {
		images[i] = p.image
	}
	images, err := t.fly(1, images...)
	for i, image := range images {
		p := &stations[i]
		// The correction fades out toward a critical point, where it is singular.
		b, weight := &m.Branches[m.Branch(p.y)], 1.0
		for side, border := range b.Borders {
			if b.critical(side) {
				weight = min(weight, 2*math.Abs(p.y-border.At)/b.width()-0.5)
			}
		}
		next, _ := m.Curve.Project(t.group, image)
		expected, stretch := b.at(p.y)
		if shift := (next - expected) * b.rise() * math.Exp(-stretch); weight > 0 && m.Curve.Arc(next) == m.Curve.Arc(expected) {
			p.y += weight * min(max(shift, -10*p.distance), 10*p.distance)
		}
	}
	return err
}

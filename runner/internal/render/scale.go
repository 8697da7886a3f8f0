package render

import (
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
)

// A scale maps the values along one axis to the unit interval.
type scale struct {
	view.Axis
	// low and high are the ends, as logarithms on a logarithmic axis.
	low, high float64
	// integers is set while every value seen is a whole number.
	integers bool
}

// scales are a panel's x, y and z.
type scales [3]scale

// A vector is a position in the unit square or cube of a panel.
type vector [3]float64

// largest bounds the ends of a scale, so that their difference is finite.
const largest = math.MaxFloat64 / 8

// straighten returns the coordinate in which the axis is even. It is not finite
// for a value that the axis cannot show.
func (s *scale) straighten(v float64) float64 {
	if s.Log {
		return math.Log10(v)
	}
	return v
}

func (s *scale) fixed() bool {
	return s.Min < s.Max && finite(s.straighten(s.Min)) && finite(s.straighten(s.Max))
}

func (s *scale) shows(v float64) bool {
	return finite(v) && (!s.Log || v > 0) && (s.Min >= s.Max || s.Min <= v && v <= s.Max)
}

func (s *scale) include(v float64) {
	if u := s.straighten(v); finite(u) {
		s.low, s.high = min(s.low, u), max(s.high, u)
		s.integers = s.integers && v == math.Trunc(v)
	}
}

// settle fixes the ends, with a margin that is a fraction of the data's range.
func (s *scale) settle(margin float64) {
	if s.fixed() {
		s.low, s.high, margin = s.straighten(s.Min), s.straighten(s.Max), 0
	}
	s.low, s.high = max(s.low, -largest), min(s.high, largest)
	size := max(math.Abs(s.low), math.Abs(s.high))
	extra := margin * (s.high - s.low)
	switch {
	case s.low > s.high:
		s.low, s.high, s.integers, extra = 0, 1, false, 0
	case s.Log && s.high-s.low < 1e-9, s.high-s.low < 1e-290 && size < 1e-270, s.low == s.high && s.integers && size < 1e6:
		extra = 1
	case s.low == s.high:
		extra = size / 10
	case s.high-s.low < 1e-13*size:
		// Differences of a few bits get no ticks between them.
		extra = 1e-13 * size
	}
	s.low, s.high = s.low-extra, s.high+extra
}

// unit is NaN for a value that the axis cannot show. Far outside the panel it
// levels off, to keep clipping accurate.
func (s *scale) unit(v float64) float64 {
	const far = 1e9
	if v = s.straighten(v); !finite(v) {
		return math.NaN()
	}
	return max(-far, min(far, (v-s.low)/(s.high-s.low)))
}

// value is the inverse of unit.
func (s *scale) value(u float64) float64 {
	v := s.low + u*(s.high-s.low)
	if s.Log {
		return math.Pow(10, v)
	}
	return v
}

// newScales spans the points that lie within whatever limits the axes have. It
// also reports whether there is any.
func newScales(p view.Panel) (all *scales, shown bool) {
	all = new(scales)
	for i, axis := range []view.Axis{p.X, p.Y, p.Z} {
		all[i] = scale{Axis: axis, low: math.Inf(1), high: math.Inf(-1), integers: true}
	}
	x, y, z := &all[0], &all[1], &all[2]
	for _, s := range p.Series {
		for i := range s.X {
			if !x.shows(s.X[i]) || !y.shows(s.Y[i]) || len(s.Z) > 0 && !z.shows(s.Z[i]) {
				continue
			}
			shown = true
			x.include(s.X[i])
			y.include(s.Y[i])
			if len(s.Z) > 0 {
				z.include(s.Z[i])
			}
			if len(s.Errors) > 0 {
				y.include(s.Y[i] - s.Errors[i])
				y.include(s.Y[i] + s.Errors[i])
			}
		}
	}
	margin := 0.045
	if len(p.Field.Values) > 0 {
		margin, shown = 0, true
		for i, grid := range [][]float64{p.Field.X, p.Field.Y} {
			for _, v := range grid {
				all[i].include(v)
			}
		}
	}
	for i := range all {
		all[i].settle(margin)
	}
	return all, shown
}

// positions returns a series in the unit cube. A flat one has z = 0.
func (all *scales) positions(s view.Series) []vector {
	positions := make([]vector, len(s.X))
	for i := range positions {
		positions[i] = vector{all[0].unit(s.X[i]), all[1].unit(s.Y[i])}
		if len(s.Z) > 0 {
			positions[i][2] = all[2].unit(s.Z[i])
		}
	}
	return positions
}

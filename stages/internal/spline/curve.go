package spline

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Through returns the curve through two or more distinct points, in their order,
// with arclength from the first as its parameter.
func Through(points [][]float64) Cubic {
	knots := make([]float64, len(points))
	for i := 1; i < len(points); i++ {
		knots[i] = knots[i-1] + floats.Distance(points[i-1], points[i], 2)
	}
	chordal := Interpolate(knots, slices.Concat(points...))

	// Two-point Gauss quadrature turns each chord into an arc.
	arcs := make([]float64, len(points))
	point, slope := make([]float64, chordal.Dim()), make([]float64, chordal.Dim())
	for i := 1; i < len(points); i++ {
		middle, half := (knots[i-1]+knots[i])/2, (knots[i]-knots[i-1])/2
		arcs[i] = arcs[i-1]
		for _, node := range []float64{-1 / math.Sqrt(3), 1 / math.Sqrt(3)} {
			chordal.At(middle+node*half, point, slope)
			arcs[i] += half * floats.Norm(slope, 2)
		}
	}
	return Interpolate(arcs, chordal.Values)
}

// Reversed returns the same curve, run from its other end.
func (c Cubic) Reversed() Cubic {
	var r Cubic
	for i := len(c.Knots) - 1; i >= 0; i-- {
		r.Knots, r.Values = append(r.Knots, c.End()-c.Knots[i]), append(r.Values, c.Point(i)...)
		for _, slope := range c.Slopes[i*c.Dim():][:c.Dim()] {
			r.Slopes = append(r.Slopes, -slope)
		}
	}
	return r
}

// Project returns the parameter of the curve's point nearest to x, and the
// distance to it. Past an end, the curve goes straight on.
func (c Cubic) Project(x []float64) (t, distance float64) {
	// A curve may pass close to itself, so each stretch that comes near is tried,
	// not only the one with the nearest knot.
	squares := make([]float64, 0, 512)
	for values := c.Values; len(values) > 0; values = values[len(x):] {
		square := 0.0
		for j, xj := range x {
			square += (xj - values[j]) * (xj - values[j])
		}
		squares = append(squares, square)
	}
	nearest, last := math.Sqrt(slices.Min(squares)), len(squares)-1
	distance = math.Inf(1)
	for i, square := range squares {
		before, after := max(i-1, 0), min(i+1, last)
		if square > squares[before] || square > squares[after] || math.Sqrt(square) > nearest+c.Knots[after]-c.Knots[before] {
			continue
		}
		if u, d := c.ProjectNear(x, c.Knots[i]); d < distance {
			t, distance = u, d
		}
	}
	return t, distance
}

// ProjectNear is Project for a point that is known to lie near parameter t.
func (c Cubic) ProjectNear(x []float64, t float64) (_, distance float64) {
	for range 20 {
		var along, speed, square float64
		i := c.interval(t)
		for j, xj := range x {
			value, slope := c.piece(i, j, len(x), t)
			along, speed, square = along+(xj-value)*slope, speed+slope*slope, square+(xj-value)*(xj-value)
		}
		step := along / speed
		t, distance = t+step, math.Sqrt(max(square-along*step, 0))
		if math.Abs(step) < 1e-12*c.End() {
			break
		}
	}
	return t, distance
}

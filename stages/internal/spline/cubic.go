// Package spline holds cubic splines with values in any dimension, as plain
// data that a cache can store.
package spline

import (
	"math"
	"sort"
)

// A Cubic is a piecewise cubic in Hermite form. Beyond its knots it is straight.
type Cubic struct {
	// Knots rise strictly. Values and Slopes hold a point for each.
	Knots, Values, Slopes []float64
}

// Interpolate returns the not-a-knot spline through two or more points.
func Interpolate(knots, values []float64) Cubic {
	c := Cubic{Knots: knots, Values: values, Slopes: make([]float64, len(values))}
	n, dim := len(knots), c.Dim()
	width := func(i int) float64 { return knots[i+1] - knots[i] }
	lower, diagonal, upper, right := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range dim {
		secant := func(i int) float64 { return (values[(i+1)*dim+j] - values[i*dim+j]) / width(i) }
		for i := 1; i < n-1; i++ {
			lower[i], diagonal[i], upper[i] = width(i), 2*(width(i-1)+width(i)), width(i-1)
			right[i] = 3 * (width(i)*secant(i-1) + width(i-1)*secant(i))
		}
		// end is the condition at an end whose intervals are outer and inner.
		end := func(outer, inner int) (own, neighbour, value float64) {
			switch n {
			case 2:
				return 1, 0, secant(0)
			case 3:
				return 1, 1, 2 * secant(outer)
			}
			a, b := width(outer), width(inner)
			return b, a + b, ((3*a+2*b)*b*secant(outer) + a*a*secant(inner)) / (a + b)
		}
		diagonal[0], upper[0], right[0] = end(0, 1)
		diagonal[n-1], lower[n-1], right[n-1] = end(n-2, n-3)

		for i := 1; i < n; i++ {
			ratio := lower[i] / diagonal[i-1]
			diagonal[i] -= ratio * upper[i-1]
			right[i] -= ratio * right[i-1]
		}
		c.Slopes[(n-1)*dim+j] = right[n-1] / diagonal[n-1]
		for i := n - 2; i >= 0; i-- {
			c.Slopes[i*dim+j] = (right[i] - upper[i]*c.Slopes[(i+1)*dim+j]) / diagonal[i]
		}
	}
	return c
}

// Dim returns the dimension of the values.
func (c Cubic) Dim() int { return len(c.Values) / len(c.Knots) }

// End returns the last knot.
func (c Cubic) End() float64 { return c.Knots[len(c.Knots)-1] }

// Point returns the value at knot i.
func (c Cubic) Point(i int) []float64 { return c.Values[i*c.Dim():][:c.Dim()] }

// At stores the value at t in point, and the derivative in slope.
func (c Cubic) At(t float64, point, slope []float64) {
	i := c.interval(t)
	for j := range point {
		point[j], slope[j] = c.piece(i, j, len(point), t)
	}
}

func (c Cubic) interval(t float64) int {
	return min(max(sort.SearchFloat64s(c.Knots, t)-1, 0), len(c.Knots)-2)
}

// piece evaluates component j on interval i.
func (c Cubic) piece(i, j, dim int, t float64) (value, slope float64) {
	y0, y1, m0, m1 := c.Values[i*dim+j], c.Values[(i+1)*dim+j], c.Slopes[i*dim+j], c.Slopes[(i+1)*dim+j]
	h, s := c.Knots[i+1]-c.Knots[i], t-c.Knots[i]
	switch {
	case s <= 0:
		return y0 + s*m0, m0
	case s >= h:
		return y1 + (s-h)*m1, m1
	}
	u, secant := s/h, (y1-y0)/h
	a, b := 3*secant-2*m0-m1, m0+m1-2*secant
	return y0 + s*(m0+u*(a+u*b)), m0 + u*(2*a+3*u*b)
}

// A Falling spline has one component, which falls strictly.
type Falling struct{ Cubic Cubic }

// InterpolateFalling returns a spline through falling values, with its slopes
// limited so that it falls between them too (Fritsch and Carlson, 1980).
func InterpolateFalling(knots, values []float64) Falling {
	c := Interpolate(knots, values)
	for i := range len(knots) - 1 {
		secant := (values[i+1] - values[i]) / (knots[i+1] - knots[i])
		for k := i; k <= i+1; k++ {
			c.Slopes[k] = max(min(c.Slopes[k], secant/1000), 2.9*secant)
		}
	}
	return Falling{c}
}

// At returns the value and the slope at t.
func (f Falling) At(t float64) (value, slope float64) {
	return f.Cubic.piece(f.Cubic.interval(t), 0, 1, t)
}

// Invert returns where the spline takes a value, and its slope there. For a value
// out of range, it returns the nearer end.
func (f Falling) Invert(value float64) (t, slope float64) {
	c, last := f.Cubic, len(f.Cubic.Knots)-1
	switch {
	case value >= c.Values[0]:
		return c.Knots[0], c.Slopes[0]
	case value <= c.Values[last]:
		return c.Knots[last], c.Slopes[last]
	}
	i := sort.Search(last, func(i int) bool { return c.Values[i+1] <= value })
	low, high := c.Knots[i], c.Knots[i+1]
	tolerance := 1e-6 * (high - low)
	t = low + (high-low)*(value-c.Values[i])/(c.Values[i+1]-c.Values[i])
	for range 60 {
		var y float64
		y, slope = c.piece(i, 0, 1, t)
		if y > value {
			low = t
		} else {
			high = t
		}
		step := (value - y) / slope
		t += step
		if math.Abs(step) < tolerance {
			break
		}
		if !(t > low && t < high) {
			t = (low + high) / 2
		}
	}
	return t, slope
}

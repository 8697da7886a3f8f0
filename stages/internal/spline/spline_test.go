package spline

import (
	"math"
	"testing"
)

func TestPolynomialsAreExact(t *testing.T) {
	knots := []float64{-1, -0.7, 0.1, 0.2, 1.5, 2}
	for n := 2; n <= len(knots); n++ {
		degree := float64(min(n-1, 3))
		values := make([]float64, n)
		for i := range values {
			values[i] = math.Pow(knots[i]-3, degree)
		}
		value, slope := []float64{0}, []float64{0}
		Interpolate(knots[:n], values).At(-0.8, value, slope)
		if math.Abs(value[0]-math.Pow(-3.8, degree)) > 1e-13 || math.Abs(slope[0]-degree*math.Pow(-3.8, degree-1)) > 1e-12 {
			t.Errorf("%d knots: got %v with slope %v", n, value, slope)
		}
	}
}

func TestArclengthAndProjection(t *testing.T) {
	// Nearly a whole circle, whose ends lie close together.
	var points [][]float64
	for i := range 101 {
		angle := 6.2 * float64(i) / 100
		points = append(points, []float64{2 * math.Cos(angle), 2 * math.Sin(angle)})
	}
	c := Through(points)
	for _, angle := range []float64{0.01, 3, 6.19} {
		x := []float64{2.01 * math.Cos(angle), 2.01 * math.Sin(angle)}
		s, distance := c.Project(x)
		back, _ := c.Reversed().Project(x)
		if math.Abs(s-2*angle) > 1e-5 || math.Abs(distance-0.01) > 1e-5 || math.Abs(s+back-c.End()) > 1e-9 {
			t.Errorf("angle %v: arclength %v, or %v from the end, and distance %v", angle, s, back, distance)
		}
	}
}

func TestFallingInvertsThroughAStep(t *testing.T) {
	f := InterpolateFalling([]float64{0, 1, 2, 3, 4, 5}, []float64{5, 4.99, 4.98, 1, 0.99, 0})
	previous := math.Inf(1)
	for x := 0.01; x < 5; x += 0.07 {
		y, _ := f.At(x)
		if back, _ := f.Invert(y); y >= previous || math.Abs(back-x) > 1e-8 {
			t.Errorf("at %v the value is %v after %v, and inverts to %v", x, y, previous, back)
		}
		previous = y
	}
	if x, _ := f.Invert(6); x != 0 {
		t.Errorf("a value above the range inverts to %v, want the first knot", x)
	}
}

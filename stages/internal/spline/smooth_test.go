package spline_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
)

func TestSmoothFollowsTheCurveAndNotItsNoise(t *testing.T) {
	for _, c := range []struct {
		name                     string
		radius, noise, tolerance float64
	}{
		{"clean arc", 0.25, 0, 1e-4},
		{"noisy arc", 0.25, 0.005, 0.01},
		{"noisy line", 1e4, 0.05, 0.02},
	} {
		random := rand.New(rand.NewPCG(3, 4))
		var parameters []float64
		var points [][]float64
		for i := range 200 {
			s := float64(i) / 199
			sin, cos := math.Sincos(s / c.radius)
			parameters, points = append(parameters, s), append(points, []float64{c.radius * sin, c.radius * (1 - cos), c.noise * random.NormFloat64()})
		}
		curve, err := spline.Smooth(parameters, points, 16)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(curve.End()-1) > c.tolerance {
			t.Errorf("%s: the length is %v, want 1", c.name, curve.End())
		}
	}
}

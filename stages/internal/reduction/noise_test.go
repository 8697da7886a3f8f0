package reduction_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

func TestNoiseIsToldFromTheSignal(t *testing.T) {
	for _, noise := range []float64{0, 1e-3, 0.1} {
		random := rand.New(rand.NewPCG(5, 6))
		times, values := make([]float64, 5000), make([]float64, 5000)
		for i := range times {
			times[i] = 0.3 * (float64(i) + random.Float64()/2)
			values[i] = math.Sin(times[i]) + noise*random.NormFloat64()
		}
		if got := reduction.Noise(times, func(i int) float64 { return values[i] }); math.Abs(got-noise) > 0.1*noise+1e-5 {
			t.Errorf("got %.3g, want %v", got, noise)
		}
	}
}

func TestMeasuredWaveRestsInTheSlice(t *testing.T) {
	const velocity = -1.7
	g := symmetry.Group{Planes: []symmetry.Plane{{X: 0, Y: 1, Mode: 1}, {X: 2, Y: 3, Mode: 2}}}
	wave := []float64{1, 0, 0.3, -0.4}
	var times, points []float64
	for i := range 50 {
		time := 0.4*float64(i) + 0.1*math.Sin(float64(i))
		times, points = append(times, time), append(points, wave...)
		g.Act(points[4*i:], 4, velocity*time)
	}
	s, err := reduction.Measurements(times, points, symmetry.NewSlice(g, 4, nil))
	if err != nil {
		t.Fatal(err)
	}
	for i, time := range times {
		if x := s.Point(i); math.Abs(s.Phases[i]-velocity*time)+math.Abs(x[2]-wave[2])+math.Abs(x[3]-wave[3]) > 1e-12 {
			t.Fatalf("at time %v: %v with phase %v", time, x, s.Phases[i])
		}
	}
}

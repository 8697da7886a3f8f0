package reduction_test

import (
	"math"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

func sampled(f func(float64) float64, step float64, n int) (s reduction.Signal) {
	for i := range n {
		s.Times, s.Values = append(s.Times, step*float64(i)), append(s.Values, f(step*float64(i)))
	}
	return s
}

func TestDelayCoordinatesOfASine(t *testing.T) {
	for _, c := range []struct{ delay, start, tolerance float64 }{{0.3, 0.6, 1e-13}, {0.737, 1.5, 1e-7}} {
		times, points := sampled(math.Sin, 0.1, 200).Embed(3, c.delay)
		if math.Abs(times[0]-c.start) > 1e-12 {
			t.Errorf("with a delay of %v the trajectory starts at %v, want %v", c.delay, times[0], c.start)
		}
		for k, got := range points {
			if want := math.Sin(times[k/3] - float64(k%3)*c.delay); math.Abs(got-want) > c.tolerance {
				t.Fatalf("with a delay of %v, coordinate %d at time %v is %v, want %v", c.delay, k%3, times[k/3], got, want)
			}
		}
	}
}

func TestChosenDelayIsASixthOfASinesPeriod(t *testing.T) {
	for _, step := range []float64{0.005, 0.1, 0.9} {
		if delay, found := sampled(math.Sin, step, 50_000).ChooseDelay(); !found || math.Abs(delay-math.Pi/3) > step/2+0.01 {
			t.Errorf("at a step of %v the delay is %v, found: %v", step, delay, found)
		}
	}
	for name, f := range map[string]func(float64) float64{"drift": math.Sqrt, "constant": func(float64) float64 { return 1 }} {
		if delay, found := sampled(f, 1, 100).ChooseDelay(); found {
			t.Errorf("a %s has the delay %v", name, delay)
		}
	}
}

func TestCoarsePulsesAreInterpolatedOnTheirOwnScale(t *testing.T) {
	for _, side := range []float64{1, -1} {
		pulse := func(time float64) float64 { return 3 + side*math.Exp(2*math.Cos(2*math.Pi*time/7.3)) }
		s, x, v := sampled(pulse, 1, 300), []float64{0}, []float64{0}
		worst := func(path *reduction.Interpolant) (miss float64) {
			for i := 3; i < 296; i++ {
				path.Select(i)
				path.Within(0, 0.5, x, v)
				middle := s.Times[i] + 0.5
				miss = max(miss, math.Abs(x[0]-pulse(middle)), math.Abs(v[0]-(pulse(middle+1e-5)-pulse(middle-1e-5))/2e-5))
			}
			return miss
		}
		if plain, scaled := worst(reduction.NewInterpolant(s.Times, s.Values)), worst(reduction.NewMeasuredInterpolant(s.Times, s.Values)); scaled > plain/10 {
			t.Errorf("the error is %.2g, and %.2g on the plain scale", scaled, plain)
		}
	}
}

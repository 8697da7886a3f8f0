package interval_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// These curves have unit length, and take it as their parameter.
func segmentAt(s float64) []float64 { return []float64{0.6 * s, 0.8 * s, 1} }

// horseshoeAt is three quarters of a circle, and no graph over any direction.
func horseshoeAt(s float64) []float64 {
	const angle = 1.5 * math.Pi
	return []float64{math.Cos(angle*s) / angle, math.Sin(angle*s) / angle, 1}
}

func logisticMap(s float64) float64 { return 3.9 * s * (1 - s) }

// measuredOrbit lays an orbit of a map along a curve, and adds noise. It also
// returns the length that the orbit covers.
func measuredOrbit(f func(float64) float64, curve func(float64) []float64, noise float64) (crossings [][]float64, length float64) {
	random, orbit := rand.New(rand.NewPCG(1, 2)), []float64{f(f(0.3))}
	for range 800 {
		s := orbit[len(orbit)-1]
		point := curve(s)
		for j := range point {
			point[j] += noise * random.NormFloat64()
		}
		crossings, orbit = append(crossings, point), append(orbit, f(s))
	}
	return crossings, floats.Max(orbit) - floats.Min(orbit)
}

func TestFitSamplesFindsTheMap(t *testing.T) {
	for _, c := range []struct {
		name             string
		f                func(float64) float64
		curve            func(float64) []float64
		noise, tolerance float64
	}{
		{"maximum", logisticMap, segmentAt, 0, 0.003},
		{"minimum", func(s float64) float64 { return 1 - logisticMap(s) }, segmentAt, 0, 0.003},
		{"cusp", func(s float64) float64 { return 0.99 - 0.97*math.Pow(math.Abs(2*s-1), 0.7) }, segmentAt, 0, 0.003},
		{"horseshoe", logisticMap, horseshoeAt, 0, 0.003},
		{"noise", logisticMap, segmentAt, 0.005, 0.015},
		{"noisy horseshoe", logisticMap, horseshoeAt, 0.005, 0.015},
	} {
		t.Run(c.name, func(t *testing.T) {
			crossings, length := measuredOrbit(c.f, c.curve, c.noise)
			fit, err := interval.FitSamples(crossings, symmetry.Group{})
			if err != nil || len(fit.Map.Branches) != 2 {
				t.Fatalf("%d turning points, %v", len(fit.Map.Branches)-1, err)
			}
			m, point, slope := &fit.Map, make([]float64, 3), make([]float64, 3)
			miss := func(arclength, s float64) float64 {
				m.Curve.At(arclength, point, slope)
				return floats.Distance(point, c.curve(s), 2)
			}
			if d := miss(m.Criticals()[0].At, 0.5); d > c.tolerance {
				t.Errorf("the critical point is off by %.2g", d)
			}
			if d := math.Abs(m.Curve.Length() - length); d > 2*c.tolerance {
				t.Errorf("the length is off by %.2g", d)
			}
			for _, s := range []float64{0.2, 0.35, 0.65, 0.8} {
				arclength, _ := m.Curve.Project(symmetry.Group{}, c.curve(s))
				if image, _ := m.Apply(arclength); miss(image, c.f(s)) > c.tolerance {
					t.Errorf("the image of %v is off by %.2g", s, miss(image, c.f(s)))
				}
			}
		})
	}
}

func TestFitSamplesCountsTurningPoints(t *testing.T) {
	cubic := func(s float64) float64 {
		u := 2*s - 1
		return (1 + u*(3.9*u*u-2.9)) / 2
	}
	for _, noise := range []float64{0, 0.005} {
		crossings, _ := measuredOrbit(cubic, horseshoeAt, noise)
		if fit, err := interval.FitSamples(crossings, symmetry.Group{}); err != nil || len(fit.Map.Branches) != 3 {
			t.Errorf("with noise %v: %d turning points, %v; want 2", noise, len(fit.Map.Branches)-1, err)
		}
	}
}

func TestFitSamplesFindsAJump(t *testing.T) {
	shift := func(s float64) float64 { return math.Mod(1.8*s+0.1, 1) }
	for _, noise := range []float64{0, 0.002} {
		crossings, _ := measuredOrbit(shift, segmentAt, noise)
		fit, err := interval.FitSamples(crossings, symmetry.Group{})
		if err != nil || len(fit.Map.Branches) != 2 || fit.Map.Criticals()[0].Kind != interval.Jump {
			t.Fatalf("with noise %v: the critical points are %v, %v; want one jump", noise, fit.Map.Criticals(), err)
		}
		if entropy := fit.Map.Grammar.Entropy(); math.Abs(entropy-math.Log(1.8)) > 0.02 {
			t.Errorf("with noise %v: the entropy is %v, want ln 1.8", noise, entropy)
		}
	}
}

func TestFitSamplesShowsThatHenonsAttractorIsThick(t *testing.T) {
	crossings := [][]float64{{0.6, 0.2}}
	for range 800 {
		x := crossings[len(crossings)-1]
		crossings = append(crossings, []float64{1 - 1.4*x[0]*x[0] + 0.3*x[1], x[0]})
	}
	fit, _ := interval.FitSamples(crossings, symmetry.Group{})
	if fit.Thickness < 0.05 {
		t.Errorf("the thickness is only %.2g", fit.Thickness)
	}
}

func TestFitSamplesJoinsTheCopiesOfAFlip(t *testing.T) {
	flip := symmetry.Group{Flip: []int{0, 2}}
	crossings, length := measuredOrbit(logisticMap, segmentAt, 0)
	for i := 0; i < len(crossings); i += 3 {
		flip.Reflect(crossings[i])
	}
	fit, err := interval.FitSamples(crossings, flip)
	if err != nil || len(fit.Map.Branches) != 2 || math.Abs(fit.Map.Curve.Length()-length) > 1e-3 {
		t.Errorf("%d turning points on a curve of length %v, %v; want 1 and %v", len(fit.Map.Branches)-1, fit.Map.Curve.Length(), err, length)
	}
}

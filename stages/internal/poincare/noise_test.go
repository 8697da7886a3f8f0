package poincare_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

func TestMeasuredSineCrossesOnceInEachPeriod(t *testing.T) {
	const periods = 40
	g := new(expression.Graph)
	section := poincare.Section{Slice: symmetry.NewSlice(symmetry.Group{}, 1, nil), Surface: g.Compile(g.Variable(0), g.Constant(1))}
	for _, c := range []struct {
		name                         string
		step, noise, band, tolerance float64
	}{
		{name: "dense", step: 0.05, tolerance: 1e-9},
		{name: "sparse", step: 0.7, tolerance: 1e-3},
		{name: "noise far above the change in a step", step: 0.005, noise: 0.03, tolerance: 0.1},
		{name: "declared band below the noise", step: 0.005, noise: 0.03, band: 0.01, tolerance: 0.1},
		{name: "declared band above the noise", step: 0.005, noise: 0.03, band: 0.5, tolerance: 0.1},
	} {
		random := rand.New(rand.NewPCG(7, 8))
		var s reduction.Samples
		for time := 1.0; time < 2*math.Pi*periods+3; time += c.step {
			s.Times, s.Points, s.Phases = append(s.Times, time), append(s.Points, math.Sin(time)+c.noise*random.NormFloat64()), append(s.Phases, 0)
		}
		scanner := section.NewMeasuredScanner(&s, s.Points)
		found, err := scanner.Scan(0, s.Len()-1)
		if c.band > 0 {
			found = scanner.Debounce(found, c.band)
		}
		if err != nil || len(found) != periods {
			t.Errorf("%s: %d crossings, %v; want %d", c.name, len(found), err, periods)
			continue
		}
		for k, crossing := range found {
			if want := 2 * math.Pi * float64(k+1); math.Abs(crossing.Time-want) > c.tolerance {
				t.Errorf("%s: a crossing at %v, want %v", c.name, crossing.Time, want)
			}
		}
	}
}

// scanSignal returns the crossings of a level that are kept, and those that the samples show.
func scanSignal(t *testing.T, values []float64, level float64) (kept, seen int) {
	t.Helper()
	g := new(expression.Graph)
	height := g.Sum(-level, expression.Term{Weight: 1, Node: g.Variable(0)})
	section := poincare.Section{Slice: symmetry.NewSlice(symmetry.Group{}, 1, nil), Surface: g.Compile(height, g.Constant(1))}
	s := reduction.Samples{Points: values, Phases: make([]float64, len(values))}
	for i := range values {
		s.Times = append(s.Times, float64(i))
		if i > 0 && values[i-1] < level && values[i] >= level {
			seen++
		}
	}
	scanner := section.NewMeasuredScanner(&s, values)
	found, err := scanner.Scan(0, s.Len()-1)
	if err != nil || scanner.Rises() != seen {
		t.Fatalf("%d rises, want %d: %v", scanner.Rises(), seen, err)
	}
	return len(found), seen
}

func TestCoarseSamplesKeepEveryCrossing(t *testing.T) {
	for _, perLoop := range []float64{5.2, 6, 7, 7.3, 9, 11} {
		pulses := make([]float64, 400)
		for i := range pulses {
			pulses[i] = 10 + 100*math.Pow((1+math.Cos(2*math.Pi*float64(i)/perLoop))/2, 3)
		}
		for name, values := range map[string][]float64{"pulses": pulses, "laser": flowtest.Laser(5000, perLoop)} {
			for _, level := range []float64{15, 30, 50.5, 100} {
				if kept, seen := scanSignal(t, values, level); kept != seen || seen < 20 {
					t.Errorf("%s with %v samples a loop, at %v: %d crossings of %d", name, perLoop, level, kept, seen)
				}
			}
		}
	}
}

func TestNoisyFineSamplesCrossOnceInEachLoop(t *testing.T) {
	const loops = 30
	random := rand.New(rand.NewPCG(1, 2))
	for _, perLoop := range []float64{20, 30, 60, 200, 3000} {
		// The signal has an amplitude of 50 steps of the converter.
		for _, noise := range []float64{0.1, 0.5, 2, 6} {
			values := make([]float64, int(perLoop*(loops+0.5)))
			for i := range values {
				values[i] = math.Round(50*math.Cos(2*math.Pi*float64(i)/perLoop) + noise*random.NormFloat64())
			}
			if kept, seen := scanSignal(t, values, 0.5); kept != loops {
				t.Errorf("%v samples a loop, noise %v: %d crossings of %d, want %d", perLoop, noise, kept, seen, loops)
			}
		}
	}
}

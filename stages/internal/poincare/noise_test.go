package poincare_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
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

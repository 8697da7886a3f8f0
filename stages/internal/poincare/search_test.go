package poincare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

// randomSurface returns a continuous formula in x and y with narrow features.
func randomSurface(random *rand.Rand, depth int) string {
	if depth == 0 {
		return fmt.Sprintf("(%.3f*x + %.3f*y + %.3f)", random.NormFloat64(), random.NormFloat64(), random.NormFloat64()/3)
	}
	forms := []string{
		"sin(%[3]g*%[1]s)", "cos(%[3]g*%[1]s)", "tanh(%[3]g*%[1]s)", "atan(%[3]g*%[1]s)", "(2*exp(-(%[3]g*%[1]s)^2) - 1)",
		"(2/(1 + (%[3]g*%[1]s)^2) - 1)", "(2/cosh(%[3]g*%[1]s) - 1)", "(abs(%[1]s) - 1/%[3]g)", "(sqrt(abs(%[1]s)) - 1/%[3]g)",
		"max(%[1]s, %[2]s)", "(%[1]s*%[2]s)", "(%[1]s + %[2]s)", "(cos(%[1]s)^(40*%[3]g) - 0.5)", "log(0.99 + (%[3]g*%[1]s)^2)",
	}
	gain := math.Round(2 * math.Pow(50, random.Float64()))
	return fmt.Sprintf(forms[random.IntN(len(forms))], randomSurface(random, depth-1), randomSurface(random, random.IntN(depth)), gain)
}

// On the circle x = sin(t), y = cos(t), every rise that dense samples show must be
// found, and whatever else is found must be a rise too.
func TestCrossingsAgainstDenseSamples(t *testing.T) {
	const surfaces, duration, dense = 60, 6.0, 20_000
	random, total := rand.New(rand.NewPCG(3, 4)), 0
	for range surfaces {
		formula, g := randomSurface(random, 1+random.IntN(2)), new(expression.Graph)
		syntax, err := expression.Parse(formula)
		if err != nil {
			t.Fatal(formula, err)
		}
		height, err := g.Build(syntax, func(name string) (expression.Node, error) { return g.Variable(int(name[0] - 'x')), nil })
		if err != nil {
			t.Fatal(formula, err)
		}
		section := poincare.Section{
			Slice:   symmetry.NewSlice(symmetry.Group{}, 2, nil),
			Surface: g.Compile(append([]expression.Node{height}, g.Jacobian([]expression.Node{height}, 2)...)...),
		}
		circle := taylor.New(g, []expression.Node{g.Variable(1), g.Scale(-1, g.Variable(0))}, nil)
		samples := reduction.Samples{Times: []float64{0, duration}, Points: []float64{0, 1, math.Sin(duration), math.Cos(duration)}, Phases: []float64{0, 0}}
		scanner := section.NewScanner(circle, &samples)
		found, failure := scanner.Scan(0, 1)
		if failure != nil || scanner.Leaps() > 0 {
			t.Fatalf("%s: %d leaps, %v", formula, scanner.Leaps(), failure)
		}
		program, value, times := g.Compile(height), []float64{0}, []float64{0}
		at := func(time float64) float64 {
			program.Evaluate(value, []float64{math.Sin(time), math.Cos(time)})
			return value[0]
		}
		for _, c := range found {
			if !(at(c.Time-1e-11) < 1e-14 && at(c.Time+1e-11) > -1e-14 && c.Time > times[len(times)-1]) {
				t.Fatalf("%s does not rise through 0 at %v", formula, c.Time)
			}
			times = append(times, c.Time)
		}
		extent, failure := scanner.Extent()
		for i, before := 1, at(0); i <= dense; i++ {
			from, to := duration*float64(i-1)/dense, duration*float64(i)/dense
			now := at(to)
			if k, _ := slices.BinarySearch(times, from); before < 0 && now >= 0 && (k == len(times) || times[k] > to) {
				t.Fatalf("%s: the crossing near %v is missed", formula, to)
			}
			if slack := 1e-7 * math.Abs(now); failure != nil || now+slack < extent.Low || now-slack > extent.High {
				t.Fatalf("%s is %v at %v, outside %v; %v", formula, now, to, extent, failure)
			}
			before = now
		}
		if first := section.NewReturner(circle).Fly; len(found) > 0 && at(0) > 0 {
			if flight := first([]float64{0, 1})[0]; flight.Err != nil || math.Abs(flight.Time-times[1]) > 1e-11 {
				t.Fatalf("%s: the flight takes %v, want %v; %v", formula, flight.Time, times[1], flight.Err)
			}
		}
		total += len(found)
	}
	if total < surfaces {
		t.Errorf("only %d crossings were tried", total)
	}
}

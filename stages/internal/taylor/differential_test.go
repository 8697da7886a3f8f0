package taylor

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
)

var (
	randomCount = flag.Int("equations", 25, "how many random equations to compare with a Runge-Kutta method")
	randomFirst = flag.Int("first", 0, "the seed of the first of them")
)

// rungeKutta is the classical method of order 4. It takes each step whole and in
// two unequal parts, and shortens it until they agree. It gives up on sliding.
func rungeKutta(equations [3]term, x [3]float64, duration, longest float64) ([3]float64, bool) {
	const tolerance, mostSteps = 1e-14, 5_000_000
	var p [3]float64
	step := func(x [3]float64, h float64) [3]float64 {
		var v [3]float64
		end := x
		for stage, along := range [4]float64{0, 0.5, 0.5, 1} {
			for i := range p {
				p[i] = x[i] + along*h*v[i]
			}
			for i := range v {
				v[i] = equations[i].value(&p)
				end[i] += h * v[i] / [4]float64{6, 3, 3, 6}[stage]
			}
		}
		return end
	}
	left, h := math.Abs(duration), longest
	for range mostSteps {
		h = min(h, left, longest)
		signed := math.Copysign(h, duration)
		whole, parts := step(x, signed), step(step(x, 0.41*signed), 0.59*signed)
		if !(floats.Distance(whole[:], parts[:], math.Inf(1)) <= tolerance*max(1, floats.Norm(x[:], 2))) {
			h /= 4
			continue
		}
		if x, left, h = parts, left-h, 1.5*h; left == 0 {
			return x, true
		}
	}
	return x, false
}

// follow returns the end of a trajectory, and then that of its tangent vector if it has one.
func follow(f *Flow, o flow.Options, start, tangent []float64, duration float64) (end []float64, err error) {
	s := f.NewStepper(o)
	flow.Drive(s, flow.Tasks{
		Count: 1, MaxSteps: 1_000_000,
		Begin: func(_, lane int) float64 {
			s.SetState(lane, start)
			s.SetTangents(lane, tangent)
			return duration
		},
		Stepped: func(flow.Step) bool { return true },
		Failed:  func(_ int, failure error) { err = failure },
	})
	end = make([]float64, f.Dim()*(1+o.Tangents))
	s.State(0, end)
	s.Tangents(0, end[f.Dim():])
	return end, err
}

// summedErrors adds up the distances of all steps from the Runge–Kutta method's over the same time.
func summedErrors(f *Flow, o flow.Options, equations [3]term, x [3]float64, duration, longest float64) (sum float64) {
	s := f.NewStepper(o)
	flow.Drive(s, flow.Tasks{
		Count: 1, MaxSteps: 1_000_000,
		Begin: func(_, lane int) float64 {
			s.SetState(lane, x[:])
			return duration
		},
		Stepped: func(step flow.Step) bool {
			want, _ := rungeKutta(equations, x, step.Size, longest)
			s.State(step.Lane, x[:])
			sum += floats.Distance(x[:], want[:], 2)
			return true
		},
		Failed: func(int, error) { sum = math.Inf(1) },
	})
	return sum
}

// compareRandom returns the outcome for one seed.
func compareRandom(t *testing.T, seed int) string {
	a := author{rand.New(rand.NewPCG(uint64(seed), 0))}
	gain := math.Pow(10, float64(seed%5))
	equations, duration := a.equations(gain), 1.5*math.Copysign(1, a.Float64()-0.3)
	start, tangent := [3]float64{a.number(1) + 0.003, a.number(1) + 0.001, -duration / 2.1}, []float64{0.6, -0.5, 0.7}
	if seed%4 == 3 {
		// Many of the terms have their switch or their singularity here.
		start[0] = 0
	}
	texts := []string{equations[0].text, equations[1].text, equations[2].text}
	f := newFlow(t, flowtest.Model{Variables: "x y z", Equations: texts})
	about := fmt.Sprintf("seed %d: %q from %v for %v", seed, texts, start, duration)

	var runs []flow.Options
	var ends [][]float64
	for _, tolerance := range []float64{flow.Rounding, math.Pow(10, -4-8*a.Float64())} {
		for tangents := range 2 {
			o := flow.Options{Tolerance: tolerance, Tangents: tangents, TangentTolerance: tolerance}
			end, err := follow(f, o, start[:], tangent, duration)
			if b := new(flow.Breakdown); errors.As(err, &b) && b.Term != "" {
				t.Logf("%s at %.1g: %v", about, tolerance, err)
				return "refused by name"
			} else if err != nil {
				t.Errorf("%s: no term is named in: %v", about, err)
				return "refused without a name"
			}
			runs, ends = append(runs, o), append(ends, end)
		}
	}

	// The Runge–Kutta method can itself step over a thin layer, and is then given shorter steps.
	const thinLayer = 1e-9
	longest := min(1e-3, 0.5/gain)
	if end, _ := rungeKutta(equations, start, duration, longest); floats.Distance(end[:], ends[0][:3], 2) > thinLayer {
		longest = max(longest/100, 2e-6)
	}
	// The reference's tangent is a central difference, whose error the two one-sided ones show.
	const nudge = 1e-7
	var reference [3][3]float64
	for i := range reference {
		moved := start
		floats.AddScaled(moved[:], nudge*float64(i-1), tangent)
		var ok bool
		if reference[i], ok = rungeKutta(equations, moved, duration, longest); !ok {
			t.Errorf("%s: the Runge-Kutta method finds no solution, but Taylor's does", about)
			return "without a reference"
		}
	}
	want, bend := make([]float64, 3), 0.0
	for i := range want {
		want[i] = (reference[2][i] - reference[0][i]) / (2 * nudge)
		bend = max(bend, math.Abs(reference[2][i]-2*reference[1][i]+reference[0][i])/nudge)
	}
	growth, outcome := max(1, floats.Norm(want, 2)), "agreeing"
	for i, o := range runs {
		// Errors add up over the steps, and grow with the tangent vector.
		if miss := floats.Distance(ends[i][:3], reference[1][:], 2); !(miss <= growth*(1e-10+100*o.Tolerance)) {
			// An error made where the flow is slow can grow more than any from the start.
			if o.Tangents == 0 && summedErrors(f, o, equations, start, duration, longest) <= 100*o.Tolerance {
				if outcome == "agreeing" {
					outcome = "agreeing step by step"
				}
				continue
			}
			t.Errorf("%s with %+v: the end is off by %.2g (growth %.2g)", about, o, miss, growth)
			outcome = "wrong"
		} else if o.Tangents == 0 {
			continue
		} else if miss := floats.Distance(ends[i][3:], want, 2); !(miss <= bend+growth*(2e-5+100*gain*growth*o.Tolerance)) {
			t.Errorf("%s with %+v: the tangent is %v, want %v", about, o, ends[i][3:], want)
			outcome = "wrong"
		}
	}
	return outcome
}

func TestRandomEquationsAgreeWithRungeKutta(t *testing.T) {
	counts := map[string]int{}
	for i := range *randomCount {
		counts[compareRandom(t, *randomFirst+i)]++
	}
	t.Log(counts)
	if counts["agreeing"]+counts["agreeing step by step"] < *randomCount*9/10 {
		t.Errorf("too few agree: %v", counts)
	}
}

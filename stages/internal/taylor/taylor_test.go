package taylor

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

func newFlow(t testing.TB, m flowtest.Model) *Flow {
	g, velocity := m.Build(t)
	return New(g, velocity, m.Planes())
}

// solve returns each start's end state, followed by its tangents, which start as unit vectors.
func solve(f *Flow, tangents int, duration float64, starts ...[]float64) (ends [][]float64, err error) {
	dim := f.Dim()
	s := f.NewStepper(flow.Options{Tolerance: flow.Rounding, Tangents: tangents, TangentTolerance: flow.Rounding})
	identity := make([]float64, dim*dim)
	for i := range dim {
		identity[i*dim+i] = 1
	}
	ends = make([][]float64, len(starts))
	flow.Drive(s, flow.Tasks{
		Count: len(starts), MaxSteps: 1_000_000,
		Begin: func(task, lane int) float64 {
			s.SetState(lane, starts[task])
			if tangents > 0 {
				s.SetTangents(lane, identity)
			}
			return duration
		},
		Stepped: func(step flow.Step) bool {
			end := make([]float64, dim*(1+tangents))
			s.State(step.Lane, end)
			s.Tangents(step.Lane, end[dim:])
			ends[step.Task] = end
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return ends, err
}

func TestExactSolutions(t *testing.T) {
	const tolerance = 2e-14
	for _, test := range []struct {
		equations   string
		start       []float64
		time, final float64
	}{
		{"y; -x", []float64{1, 0}, 20, math.Cos(20)},
		{"y; -x", []float64{1, 0}, -3, math.Cos(3)},
		{"x*(1 - x); 0", []float64{0.1, 0}, 5, 1 / (1 + 9*math.Exp(-5))},
		{"exp(-x); 0", []float64{0, 0}, 7, math.Log(8)},
		{"1/x; 0", []float64{1, 0}, 4, 3},
		{"sqrt(x); 0", []float64{1, 0}, 4, 9},
		{"x^-1.5; 0", []float64{1, 0}, 12.4, 4},
		{"x*log(x); 0", []float64{2, 0}, 1, math.Pow(2, math.E)},
		{"sin(x); 0", []float64{1, 0}, 2, 2 * math.Atan(math.Tan(0.5)*math.Exp(2))},
		{"cos(y); 1", []float64{0, 0}, 9, math.Sin(9)},
		{"tanh(y); 1", []float64{0, 0}, 3, math.Log(math.Cosh(3))},
		{"2^y; 1", []float64{0, 0}, 3, 7 / math.Ln2},
		// The series of this one has only every fourth term, so its last two are zero.
		{"4*y^3*x; 1", []float64{1, 0}, 1, math.E},
		{"0; 0", []float64{3, 0}, 1e6, 3},
		// A variable that is tiny keeps its relative accuracy.
		{"-30*x; 1", []float64{1e-20, 1}, 1, 1e-20 * math.Exp(-30)},
	} {
		f := newFlow(t, flowtest.Model{Variables: "x y", Equations: strings.Split(test.equations, ";")})
		ends, err := solve(f, 0, test.time, test.start)
		if err != nil || !(math.Abs(ends[0][0]/test.final-1) < tolerance) {
			t.Errorf("%s: got %v, %v; want %v", test.equations, ends, err, test.final)
		}
	}
}

// everything has every operation, an odd dimension, and tiles of every width.
var everything = flowtest.Model{Variables: "a b c d e f g", Equations: []string{
	"b*c - sin(a)", "exp(-a^2) - b + g", "tanh(d) - c/(2 + cos(b))", "sqrt(1 + a^2) - d*e",
	"log(2 + c^2) - e", "(1 + e^2)^0.3 - f + a", "f*a - g + 1",
}}

// piecewise has jumps, kinks, a steep switch and a removable singularity.
var piecewise = flowtest.Model{Variables: "x y z", Equations: []string{
	"3*y - 2 + 0.3*sign(x + z^2 - 0.2) + tanh(300*y)", "-4*x + max(z, -0.45) + 0.3*atan2(x, z)", "x/(1 - exp(-9*x)) - abs(y)",
}}

func TestTangentsAreDerivatives(t *testing.T) {
	const nudge, tolerance = 1e-5, 1e-8
	for _, m := range []flowtest.Model{everything, flowtest.TwoMode, flowtest.Lorenz, lorenz96(19), competition(21)} {
		f, dim := newFlow(t, m), m.Dim()
		start := floats.Span(make([]float64, dim), 0.3, -0.4)
		for tangents := 1; tangents <= dim; tangents += 1 + tangents/7*11 {
			ends, _ := solve(f, tangents, 0.2, start)
			for j := range tangents {
				ahead, behind := slices.Clone(start), slices.Clone(start)
				ahead[j], behind[j] = ahead[j]+nudge, behind[j]-nudge
				moved, _ := solve(f, 0, 0.2, ahead, behind)
				floats.Sub(moved[0], moved[1])
				floats.Scale(0.5/nudge, moved[0])
				if got := ends[0][(1+j)*dim:][:dim]; !floats.EqualApprox(got, moved[0], tolerance) {
					t.Errorf("%s: tangent %d of %d is %v, want %v", m.Variables, j, tangents, got, moved[0])
				}
			}
		}
	}
}

func TestBitsDependOnNeitherKernelNorBatch(t *testing.T) {
	for _, m := range []flowtest.Model{everything, piecewise, flowtest.TwoMode, flowtest.Lorenz} {
		var starts [][]float64
		for i := range 11 {
			starts = append(starts, floats.Span(make([]float64, m.Dim()), 0.1*float64(i+1), -0.5))
		}
		for tangents := range m.Dim() + 1 {
			f := newFlow(t, m)
			var alone [][]float64
			for _, start := range starts {
				ends, _ := solve(f, tangents, 0.7, start)
				alone = append(alone, ends[0])
			}
			for _, f.kernel = range kernel.Available() {
				if ends, err := solve(f, tangents, 0.7, starts...); err != nil || !slices.EqualFunc(ends, alone, slices.Equal) {
					t.Errorf("%s with %d tangents: kernel %s gives other bits in a batch (%v)", m.Variables, tangents, f.kernel.Name, err)
				}
			}
		}
	}
}

func TestBreakdownSaysWhenAndSparesOtherLanes(t *testing.T) {
	for _, test := range []struct {
		equation string
		time     float64
	}{{"x^2", 1}, {"-1/x", 0.5}, {"sqrt(x - 2)", 0}} {
		f := newFlow(t, flowtest.Model{Variables: "x", Equations: []string{test.equation}})
		_, err := solve(f, 1, 5, []float64{1})
		var breakdown *flow.Breakdown
		if !errors.As(err, &breakdown) || math.Abs(breakdown.Time-test.time) > 1e-6 {
			t.Errorf("%s: got %v, want a breakdown at time %v", test.equation, err, test.time)
		}
	}
	f := newFlow(t, flowtest.Model{Variables: "x", Equations: []string{"x^2"}})
	ends, _ := solve(f, 1, 5, slices.Concat(slices.Repeat([][]float64{{1}}, flow.Lanes), [][]float64{{-1}})...)
	if got := ends[flow.Lanes]; math.Abs(got[0]+1.0/6) > 1e-15 {
		t.Errorf("a lane that was reused after a breakdown gives %v, want -1/6", got)
	}
}

func TestEverShorterStepsFailEarly(t *testing.T) {
	f := newFlow(t, flowtest.Model{Variables: "r x y", Equations: []string{"r", "r*y", "-r*x"}})
	var breakdown *flow.Breakdown
	if _, err := solve(f, 0, 100, []float64{1, 1, 0}); !errors.As(err, &breakdown) || breakdown.Time > 12.5 {
		t.Errorf("got %v, want a breakdown long before the limit of steps, which comes at time 14", err)
	}
}

func busyStepper(f *Flow, o flow.Options, size float64) (step func()) {
	s := f.NewStepper(o)
	x, vectors := floats.Span(make([]float64, f.Dim()), 0.5, -0.4), floats.Span(make([]float64, f.Dim()*f.Dim()), 1, 2)
	var steps [flow.Lanes]float64
	for lane := range steps {
		s.SetState(lane, x)
		if o.Tangents > 0 {
			s.SetTangents(lane, vectors)
		}
	}
	return func() {
		for lane := range steps {
			steps[lane] = size
		}
		s.Step(&steps)
	}
}

func TestStepDoesNotAllocate(t *testing.T) {
	for _, m := range []flowtest.Model{everything, piecewise} {
		f := newFlow(t, m)
		for _, f.kernel = range kernel.Available() {
			step := busyStepper(f, flow.Options{Tolerance: 1e-12, Tangents: m.Dim(), TangentTolerance: 1e-12}, 1)
			if n := testing.AllocsPerRun(1, func() {
				for range 100 {
					step()
				}
			}); n > 0 {
				t.Errorf("%s: kernel %s allocates %v times in 100 steps", m.Variables, f.kernel.Name, n)
			}
		}
	}
}

func BenchmarkStep(b *testing.B) {
	f := newFlow(b, flowtest.TwoMode)
	for _, f.kernel = range kernel.Available() {
		for _, o := range []flow.Options{
			{Tolerance: flow.Rounding},
			{Tolerance: flow.Rounding, Tangents: 2, TangentTolerance: 1e-6},
			{Tolerance: 1e-12, Tangents: 4, TangentTolerance: 1e-12},
		} {
			b.Run(fmt.Sprint(f.kernel.Name, "/tangents=", o.Tangents), func(b *testing.B) {
				for step := busyStepper(f, o, 1e-9); b.Loop(); {
					step()
				}
			})
		}
	}
}

func TestWithinGivesStateAndVelocity(t *testing.T) {
	f := newFlow(t, flowtest.Model{Variables: "x y", Equations: []string{"y", "-x"}})
	for _, f.kernel = range kernel.Available() {
		s, steps := f.NewStepper(flow.Options{Tolerance: flow.Rounding}), [flow.Lanes]float64{5: 0.75}
		s.SetState(5, []float64{1, 0.5})
		s.Step(&steps)
		for _, time := range []float64{0, steps[5] / 3, steps[5]} {
			got := make([]float64, 4)
			s.Within(5, time, got[:2], got[2:])
			x, y := math.Cos(time)+math.Sin(time)/2, math.Cos(time)/2-math.Sin(time)
			if want := []float64{x, y, y, -x}; !floats.EqualApprox(got, want, 1e-14) {
				t.Errorf("kernel %s at time %v: got %v, want %v", f.kernel.Name, time, got, want)
			}
		}
	}
}

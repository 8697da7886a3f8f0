package spectral

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// samples have between them every sort of term, and a grid that is divided into leaves.
var samples = []struct {
	modes           int
	rates, profiles []string
}{
	{32, []string{kuramotoSivashinsky}, []string{wavy}},
	{50, []string{"-6*u*u_x - u_xxx"}, []string{wavy}},
	{8, []string{"u + u_xx - 2*v_xx - (u^2 + v^2)*(u + v)", "v + v_xx + 2*u_xx - (u^2 + v^2)*(v - u)"}, []string{wavy, "1 + sin(2*pi*x/22)"}},
	{8, []string{"v + 0.3*u_x", "u_xx - sin(u) - v_x^2/(2 + u^2) + cos(t)*sin(2*pi*x/22) + sqrt(1 + v^2)*exp(sin(u_x + t))"}, []string{wavy, "0.2"}},
}

func withStep(h float64) flow.Stepping { return flow.Stepping{Grid: flow.Grid{Step: h}} }

// follow returns where a stepper's lane ends after a time.
func follow(s flow.Stepper, lane int, x []float64, time float64) []float64 {
	s.SetState(lane, x)
	for left := time; left > 0; {
		var steps [flow.Lanes]float64
		steps[lane] = left
		s.Step(&steps)
		left -= steps[lane]
	}
	end := make([]float64, s.Dim())
	s.State(lane, end)
	return end
}

// direction returns a random tangent vector, smooth and with no part that is fixed.
func direction(e *Equation, seed uint64) []float64 {
	random, v := rand.New(rand.NewPCG(seed, 0)), make([]float64, e.Coefficients()+e.extras())
	for i := range e.Coefficients() {
		v[i] = random.NormFloat64() / math.Exp(float64(i%e.Index(1, 0))/4)
	}
	for _, i := range e.Fixed(e.Modes) {
		v[i] = 0
	}
	return v
}

func requireNear(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if distance := floats.Distance(got, want, 2); !(distance <= tolerance*floats.Norm(want, 2)) {
		t.Errorf("%s is off by %.2g of its size %.2g, past %.1g", name, distance/floats.Norm(want, 2), floats.Norm(want, 2), tolerance)
	}
}

func TestTangentsAreTheDerivativeOfTheSteps(t *testing.T) {
	const time, nudge = 0.93, 1e-5
	for _, c := range samples {
		e := equation(t, 22, c.modes, c.rates...)
		x, f := state(t, e, c.profiles...), e.Flow(withStep(0.1))
		vectors, plain := slices.Concat(direction(e, 1), direction(e, 2)), f.NewStepper(flow.Options{})
		linear, images := f.NewStepper(flow.Options{Tangents: 2}), make([]float64, len(vectors))
		linear.SetTangents(3, vectors)
		requireNear(t, "the state beside tangents", follow(linear, 3, x, time), follow(plain, 0, x, time), 1e-15)
		linear.Tangents(3, images)
		for k := range 2 {
			end := func(by float64) []float64 {
				return follow(plain, 0, floats.AddScaledTo(make([]float64, len(x)), x, by, vectors[k*len(x):][:len(x)]), time)
			}
			want := floats.SubTo(make([]float64, len(x)), end(nudge), end(-nudge))
			floats.Scale(0.5/nudge, want)
			requireNear(t, "a tangent of "+c.rates[0], images[k*len(x):][:len(x)], want, 1e-7)
		}
	}
}

func TestBitsDependOnNoKernelAndNoOtherLane(t *testing.T) {
	for _, c := range samples {
		e := equation(t, 22, c.modes, c.rates...)
		x := state(t, e, c.profiles...)
		var first []float64
		for i, k := range slices.Concat(kernel.Available(), kernel.Available()[:1]) {
			s, lane := e.newStepper(build{modes: c.modes, tangents: 1, longest: 0.1, kernel: k}, c.modes), 2*i%flow.Lanes
			s.SetState(7, slices.Repeat([]float64{math.NaN()}, len(x)))
			s.SetState(lane, x)
			s.SetTangents(lane, direction(e, 1))
			for _, h := range []float64{1, 0.03, 1} {
				steps := [flow.Lanes]float64{1: 0.01 * float64(i), 7: 1}
				steps[lane] = h
				if s.Step(&steps); steps[lane] != min(h, 0.1) || !math.IsNaN(steps[7]) {
					t.Fatalf("the steps are %v", steps)
				}
			}
			got := make([]float64, 2*len(x))
			s.State(lane, got)
			s.Tangents(lane, got[len(x):])
			if first == nil {
				first = got
			} else if !slices.Equal(got, first) {
				t.Errorf("%s: kernel %s differs in lane %d", c.rates[0], k.Name, lane)
			}
		}
	}
}

func TestWithinAndVelocity(t *testing.T) {
	for _, c := range samples {
		e := equation(t, 22, c.modes, c.rates...)
		f := e.Flow(withStep(0.01))
		s, other := f.NewStepper(flow.Options{}), f.NewStepper(flow.Options{})
		start := follow(s, 0, state(t, e, c.profiles...), 1)
		follow(s, 5, start, 0.01)
		x, v, want := make([]float64, f.Dim()), make([]float64, f.Dim()), make([]float64, f.Dim())
		for _, time := range []float64{0, 0.004, 0.01} {
			s.Within(5, time, x, v)
			s.Velocity(want, x)
			if !slices.Equal(x, follow(other, 0, start, time)) || !slices.Equal(v, want) {
				t.Errorf("%s: at time %g, Within is not a step of that length", c.rates[0], time)
			}
		}
		// A tiny step may go backward, and the velocity is the slope across it.
		const tiny = 1e-6
		other.SetState(0, x)
		other.Step(&[flow.Lanes]float64{-tiny})
		other.State(0, want)
		floats.SubTo(want, follow(other, 0, x, tiny), want)
		floats.Scale(0.5/tiny, want)
		requireNear(t, "the velocity of "+c.rates[0], v, want, 1e-7)
	}
	s := equation(t, 22, 32, kuramotoSivashinsky).Flow(withStep(0.01)).NewStepper(flow.Options{})
	steps := [flow.Lanes]float64{-0.01}
	if s.Step(&steps); !math.IsNaN(steps[0]) {
		t.Errorf("a long step backward gives %g, not NaN", steps[0])
	}
}

// For the heat equation from cos x, the mean of u² is exp(−2t)/2, and that of u⁴ is 3·exp(−4t)/8.
func TestObservablesAreIntegrated(t *testing.T) {
	e := equation(t, 2*math.Pi, 4, "u_xx")
	f := e.Clone()
	square := f.Average(parse(t, f, "u_x^2"))
	o := e.Observing(f, nil)
	o.observables = []expression.Node{square, f.Graph.Product(square, square), f.Average(parse(t, f, "u^4")), f.Graph.Variable(f.Index(0, 1))}
	o.Formulas = f
	end := follow(o.Flow(withStep(0.001)).NewStepper(flow.Options{}), 0, state(t, o, "cos(x)"), 1)
	want := []float64{-math.Expm1(-2) / 4, -math.Expm1(-4) / 16, -3 * math.Expm1(-4) / 32, -math.Expm1(-1) / 2}
	requireNear(t, "the integrals", end[e.Coefficients():], want, 1e-11)
}

func TestRivalEstimatesTheError(t *testing.T) {
	const time = 10
	fine := equation(t, 22, 48, kuramotoSivashinsky)
	exact := fine.Flow(withStep(0.002)).NewStepper(flow.Options{})
	start := follow(fine.Flow(withStep(0.1)).NewStepper(flow.Options{}), 0, state(t, fine, wavy), 100)
	for _, c := range []struct {
		modes int
		step  float64
	}{{32, 0.05}, {14, 0.004}} {
		e := equation(t, 22, c.modes, kuramotoSivashinsky)
		x := fine.Resample(start, c.modes)
		end := follow(e.Flow(withStep(c.step)).NewStepper(flow.Options{}), 0, x, time)
		estimate := floats.Distance(end, follow(e.Rival(withStep(c.step)).NewStepper(flow.Options{}), 0, x, time), 2)
		truth := floats.Distance(end, fine.Resample(follow(exact, 0, start, time), c.modes), 2)
		if !(estimate > 0.8*truth && estimate < 3*truth) {
			t.Errorf("%d modes and a step of %g err by %.2g, but the rival says %.2g", c.modes, c.step, truth, estimate)
		}
	}
}

// In other units of x, t and u, the steps are the same fractions of the motion.
func TestSteppingIsTheSameInAnyUnits(t *testing.T) {
	grid := func(length, time float64, rate, profile string) flow.Grid {
		e := equation(t, length, 32, rate)
		survey, err := e.Survey(context.Background(), state(t, e, profile), 2000*time, 0)
		if err != nil {
			t.Fatal(err)
		}
		g := survey.Stepping(0, 0).Grid
		g.Step, g.CoarseStep = g.Step/time, g.CoarseStep/time
		return g
	}
	usual := grid(22, 1, kuramotoSivashinsky, wavy)
	other := grid(22e-3, 1e6, "-1e-14*u*u_x - 1e-12*u_xx - 1e-18*u_xxxx", "1e5*(cos(2e3*pi*x/22) + 0.1*sin(6e3*pi*x/22))")
	if math.Abs(other.Step/usual.Step-1) > 0.2 || math.Abs(other.CoarseStep/usual.CoarseStep-1) > 0.2 || other.CoarseModes != usual.CoarseModes {
		t.Errorf("the grids are %+v and %+v", usual, other)
	}
}

package taylor

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
)

// flowOf returns the flow of equations for x, y and z, separated by semicolons.
func flowOf(t testing.TB, equations string) *Flow {
	list := strings.Split(equations, ";")
	return newFlow(t, flowtest.Model{Variables: "x y z"[:2*len(list)-1], Equations: list})
}

// TestIntegrals follows x' = 1, y' = f(x) both ways, at several tolerances, with and
// without a tangent vector. Nothing but f keeps the steps short.
func TestIntegrals(t *testing.T) {
	// wallis is the integral of cosⁿ over a half turn.
	wallis := func(n float64) float64 {
		a, _ := math.Lgamma(n/2 + 0.5)
		b, _ := math.Lgamma(n/2 + 1)
		return math.SqrtPi * math.Exp(a-b)
	}
	// The integrals of sin(x)/x and of x/(exp(x) − 1) from 0 to 1, by their power series.
	const si1, debye1 = 0.946083070367183015, 0.777504634112248276
	for _, c := range []struct {
		f              string
		from, to, want float64
	}{
		{"tanh(20*x)", -1, 2, 1}, {"tanh(1e4*x)", -1, 2, 1}, {"tanh(1e9*x)", -1, 2, 1},
		{"2/(1 + exp(-100*x)) - 1", -1, 2, 1}, {"exp(1e4*x)/(1 + exp(1e4*x))", -1, 2, 2},
		{"(exp(2e3*x) - 1)/(exp(2e3*x) + 1)", -1, 2, 1}, {"1e4/cosh(1e4*x)^2", -1, 2, 2}, {"1e3*cosh(1e3*x)^-1", -1, 2, math.Pi},
		{"log(1 + exp(1e3*x))/1e3", -1, 2, 2 + math.Pi*math.Pi/6e6},
		{"exp(-1000*x^2)", -1, 2, math.Sqrt(math.Pi / 1000)}, {"1e6*exp(-(1e6*x)^2)", -50, 10, math.SqrtPi},
		{"1e4*exp(-(1e4*x)^8)", -1, 2, 2 * math.Gamma(1.125)}, {"exp(-x^4)", 0, 9, math.Gamma(1.25)},
		{"1e6/(1 + (1e6*x)^2)", -1, 2, math.Atan(1e6) + math.Atan(2e6)},
		{"atan(1e8*x)", -1, 1, 0}, {"1/(1 + x^100)", 0, 3, math.Pi / 100 / math.Sin(math.Pi/100)},
		{"x^100/(1 + x^100)", 0, 3, 3 - math.Pi/100/math.Sin(math.Pi/100)},
		{"1/(1 + x^1000)", 0, 1.5, math.Pi / 1000 / math.Sin(math.Pi/1000)},
		{"cos(x)^100", -math.Pi / 2, 2.5 * math.Pi, 3 * wallis(100)}, {"sin(x)^1000", 0, 3 * math.Pi, 3 * wallis(1000)},
		{"(1 - x^2)^400", -1, 1, wallis(801)}, {"x^30", 0, 1, 1.0 / 31}, {"x^7", 0, 1, 1.0 / 8},
		{"sqrt(x^2 + 1e-12)", -1, 1, math.Sqrt(1+1e-12) + 1e-12*math.Asinh(1e6)}, {"sqrt(x^2 + 1e-30)", -1, 1, 1},
		{"sqrt((x - 1)^2 + 1e-22)", 0, 2, 1}, {"tanh(1e10*(x - 1))", 0, 3, 1},

		{"abs(x)", -1, 2, 2.5}, {"sqrt(x^2)", -1, 2, 2.5}, {"(x*x)^0.5", -1, 2, 2.5}, {"sqrt(4*x^2)", -1, 2, 5},
		{"(x^2)^1.5", -1, 2, 4.25}, {"abs(x^3)", -1, 2, 4.25}, {"sqrt((x - 1)*(2*x - 2))", 0, 2, math.Sqrt2},
		{"sign(x)", -1, 2, 1}, {"sign(x)", 0, 2, 2}, {"sign(x)", -2, 0, -2}, {"x/abs(x)", -1, 2, 1}, {"abs(x)/x", -1, 2, 1},
		{"sign((x - 0.3)^3)", -1, 2, 0.4}, {"sign(x^2)", -1, 2, 3}, {"sign(x)*sign(sin(x))", -1, 2, 3},
		{"sign(x - 1) - sign(x - 1 - 2^-40)", 0, 3, 0x1p-39}, {"sign(sin(100*x))", 0, math.Pi, 0},
		{"1 + sign(1 - (1e4*x)^8)", -1, 2, 4e-4}, {"1 + sign(1e-12 - (x - 5)^2)", 0, 9, 4e-6},
		{"max(0, 1 - 1e4*abs(x))", -1, 2, 1e-4}, {"min(x, 1, 2 - x/2)", 0, 4, 2.5}, {"max(sin(x), 1)", 0, 9, 9},
		{"abs(x + sign(x))", -1, 1, 3}, {"sign(sign(x) + 0.5)", -1, 2, 1},
		{"atan2(sin(x), cos(x))", 0, 4, (4 - 2*math.Pi) * (2 - math.Pi)},

		{"sin(x)/x", -1, 1, 2 * si1}, {"sin(x)/x", 0, 1, si1}, {"(1 - cos(x))/x^2", -1, 1, 2 * (si1 + math.Cos(1) - 1)},
		{"x/(exp(x) - 1)", 0, 900, math.Pi * math.Pi / 6}, {"x/(1 - exp(-x))", -900, 1, math.Pi*math.Pi/6 + 0.5 + debye1},
		{"exprel(x)*x", -1, 1, 2*math.Sinh(1) - 2}, {"1/tanh(x) - 1/x", -1, 2, math.Log(math.Sinh(2) / 2 / math.Sinh(1))},
		{"x/sinh(x)", -900, 900, math.Pi * math.Pi / 2},
	} {
		f := flowOf(t, "1;"+c.f)
		for _, tolerance := range []float64{flow.Rounding, 1e-10, 1e-4} {
			for run := range 4 {
				from, to, want := c.from, c.to, c.want
				if run%2 == 1 {
					from, to, want = to, from, -want
				}
				o := flow.Options{Tolerance: tolerance, Tangents: run / 2, TangentTolerance: tolerance}
				end, err := follow(f, o, []float64{from, 1}, []float64{1, 0}, to-from)
				if err != nil || !(math.Abs(end[1]-1-want) <= (1e-13+20*tolerance)*(1+math.Abs(want))) {
					t.Errorf("%s from %v to %v with %+v: got %v, %v; want %v", c.f, from, to, o, end[1]-1, err, want)
					break
				}
			}
		}
	}
}

func TestPolynomialSolutionsAreNotCutShort(t *testing.T) {
	for _, x := range []float64{0, 1e-3} {
		start := []float64{x, math.Pow(x, 6) / 6, 1}
		end, err := follow(flowOf(t, "1; x^5; y^5"), flow.Options{Tolerance: flow.Rounding}, start, nil, 1.5-x)
		if want := 1 + math.Pow(1.5, 31)/31/math.Pow(6, 5); err != nil || math.Abs(end[2]/want-1) > 1e-13 {
			t.Errorf("from %v: got %v, %v; want %v", x, end, err, want)
		}
	}
}

func TestPowerOfAVariableThatStartsAtRest(t *testing.T) {
	// x − 1 = 1 − cos t, so z moves only from order 25 on. The mean of (1 − cos t)¹² is C(24, 12)/2¹².
	end, err := follow(flowOf(t, "y - 1; 2 - x; (x - 1)^12"), flow.Options{Tolerance: flow.Rounding}, []float64{1, 1, 1}, nil, math.Pi)
	if want := 1 + math.Pi*2704156/4096; err != nil || math.Abs(end[2]/want-1) > 1e-13 {
		t.Errorf("got %v, %v; want %v", end, err, want)
	}
}

func TestTangentsCrossJumps(t *testing.T) {
	// The relay x'' = −sign(x) from (a, 0) has the period 4·sqrt(2a). A start on its
	// surface at speed v has the period 4v, so a turn shears by 4 times the velocity.
	for _, c := range []struct {
		start, tangent []float64
		time           float64
		want           []float64
	}{
		{[]float64{0.5, 0}, []float64{1, 0}, 4, []float64{0.5, 0, 1, 4}},
		{[]float64{0.5, 0}, []float64{1, 0}, -4, []float64{0.5, 0, 1, -4}},
		{[]float64{0, 1}, []float64{0, 1}, 4, []float64{0, 1, -4, 5}},
		{[]float64{1e-14, 1}, []float64{0, 1}, 4 - 1e-13, []float64{0, 1, -4, 5}},
		{[]float64{-1e-14, 1}, []float64{0, 1}, 4 + 1e-13, []float64{0, 1, -4, 5}},
		{[]float64{-1e-14, 1}, []float64{0, 1}, 4 - 1e-13, []float64{0, 1, -4, 5}},
	} {
		o := flow.Options{Tolerance: flow.Rounding, Tangents: 1, TangentTolerance: flow.Rounding}
		if end, err := follow(flowOf(t, "y; -sign(x)"), o, c.start, c.tangent, c.time); err != nil || !floats.EqualApprox(end, c.want, 1e-11) {
			t.Errorf("from %v for %v: got %v, %v; want %v", c.start, c.time, end, err, c.want)
		}
	}
}

func TestSurfacesThatAreNotCrossed(t *testing.T) {
	for _, c := range []struct {
		equations   string
		start, want []float64
		time        float64
	}{
		{"x; sign(x)", []float64{0, 1}, []float64{0, 1}, 5},
		{"y; -sign(x)", []float64{0, 0}, []float64{0, 0}, 5},
		{"y; -1; sign(x)", []float64{0, 0, 0}, []float64{-2, -2, -2}, 2},
		{"y; -x; abs(x - 1)", []float64{1, 0, 0}, []float64{math.Cos(100), -math.Sin(100), 100 - math.Sin(100)}, 100},
		{"1 - x - abs(x - 1)/2; 0", []float64{3, 0}, []float64{1, 0}, 1000},
		{"-x; sign(x)", []float64{1, 0}, []float64{0, 600}, 600},
		{"1; sign(exp(-1e4*x^2))", []float64{0, 0}, []float64{2, 2}, 2},
		{"(1 - sign(x))/2; 0", []float64{-1, 0}, []float64{0, 0}, 5},
	} {
		end, err := follow(flowOf(t, c.equations), flow.Options{Tolerance: flow.Rounding}, c.start, nil, c.time)
		if err != nil || !floats.EqualApprox(end, c.want, 1e-12) {
			t.Errorf("%s: got %v, %v; want %v", c.equations, end, err, c.want)
		}
	}
}

func TestVelocityOnAJumpIsThatOfTheStep(t *testing.T) {
	s := flowOf(t, "y; -sign(x)").NewStepper(flow.Options{Tolerance: flow.Rounding, MaxStep: 0.25})
	steps, x, within, velocity := [flow.Lanes]float64{9}, []float64{0, -1}, make([]float64, 2), make([]float64, 2)
	s.SetState(0, x)
	s.Step(&steps)
	s.Velocity(velocity, x)
	s.Within(0, 0, x, within)
	if want := []float64{-1, 1}; !slices.Equal(within, want) || !slices.Equal(velocity, want) || steps[0] > 0.25 {
		t.Errorf("got %v and %v in a step of %v, want %v", within, velocity, steps[0], want)
	}
}

func TestBreakdownsNameTheTerm(t *testing.T) {
	for _, c := range []struct {
		equations, term, phrase string
		time                    float64
	}{
		{"-sign(x); 0", "sign(x)", "slide", 1},
		{"-sign(x - 1) + 0.5; 0", "sign(x - 1)", "slide", 0},
		{"y; -x - 2*sign(y)", "sign(y)", "slide", 0},
		{"-1; sqrt(x)", "sqrt(x)", "edge of its domain", 1},
		{"-1; log(x - 0.5)", "log(x - 0.5)", "edge of its domain", 0.5},
		{"-1; log(x - 2)", "log(x - 2)", "outside its domain", 0},
		{"-1; asin(x - 1)", "asin(x - 1)", "edge of its domain", 1},
		{"-1; acos(2*x)", "acos(2*x)", "outside its domain", 0},
		{"-1; 1/x", "1/x", "denominator", 1},
		{"1; y/(x - 1)", "y/(x - 1)", "denominator", 0},
		{"1; 1/(exp(x - 2) - 1)", "1/(exp(x - 2) - 1)", "denominator", 1},
		{"1; sin(3*x)/sin(x)", "sin(3*x)/sin(x)", "denominator", math.Pi - 1},
		{"1; tan(x)", "tan(x)", "pole", math.Pi/2 - 1},
		{"1; sqrt(x^2 - 4*x + 4)", "sqrt(x^2 - 4*x + 4)", "edge of its domain", 1},
		{"1; tanh(1e30*(x - 2))", "tanh(1e+30*(x - 2))", "too fast", 1},
		{"1; 1/(1 + exp(1e3*(x - 2)) + exp(x))", "exp(1000*(x - 2))", "overflows", 1.65},
		{"1; 1/(1 + x^1000)", "x^1000", "overflows", 0.87},
		{"1; min(exp(1e3*(x - 1)), 1)", "exp(1000*(x - 1))", "overflows", 0.62},
		{"x^3 - 1/(1 + x^2); 0", "", "blows up", 0.64},
		{"exp(x); 0", "", "blows up", 1 / math.E},
		{"x^2; 0", "", "blows up", 1},
		{"x^2; tanh(y + 1)", "", "blows up", 1},
	} {
		_, err := follow(flowOf(t, c.equations), flow.Options{Tolerance: flow.Rounding}, []float64{1, 0}, nil, 5)
		var b *flow.Breakdown
		if !errors.As(err, &b) || b.Term != c.term || !strings.Contains(b.Cause, c.term) || !strings.Contains(b.Cause, c.phrase) ||
			math.Abs(b.Time-c.time) > 0.06 || c.term != "" && strings.Contains(b.Cause, "blows up") {
			t.Errorf("%s: got %v; want %q and %q at time %v", c.equations, err, c.term, c.phrase, c.time)
		}
	}
}

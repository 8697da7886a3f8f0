package expression

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestRemovableSingularitiesKeepTheirDigits(t *testing.T) {
	rate := func(u float64) float64 { return -u / math.Expm1(-u) }
	for _, c := range []struct {
		text string
		// at is the singular point, where the value and the slope are limits.
		at, value, slope float64
		near             func(d float64) float64
	}{
		{"x/(1 - exp(-x))", 0, 1, 0.5, rate},
		{"1/exprel(-x)", 0, 1, 0.5, rate},
		{"x*exp(x)/(exp(x) - 1)", 0, 1, 0.5, rate},
		{"(1 - exp(-x))^-1*y*x/2", 0, 1, 0.5, rate},
		{"0.01*(x + 55)/(1 - exp(-(x + 55)/10))", -55, 0.1, 0.005, func(d float64) float64 { return rate(d/10) / 10 }},
		{"(0.01*x + 0.55)/(1 - exp(-0.1*x - 5.5))", -55, 0.1, 0.005, func(d float64) float64 { return rate(d/10) / 10 }},
		{"-0.01*(x + 55)/(exp(-5.5)*exp(-x/10) - 1)", -55, 0.1, 0.005, func(d float64) float64 { return rate(d/10) / 10 }},
		{"(2.5 - 0.1*x)/(exp(2.5 - 0.1*x) - 1)", 25, 1, 0.05, func(d float64) float64 { return rate(d / 10) }},
		{"0.32*(13 - x + y)/(exp((13 - x + y)/4) - 1)", 15, 1.28, 0.16, func(d float64) float64 { return 1.28 * rate(d/4) }},
		{"x*(y - exp(-x))/(1 - exp(-x))", 0, 1, 1.5, func(d float64) float64 { return rate(d) * (2 - math.Exp(-d)) }},
		{"exprel(x)", 0, 1, 0.5, func(d float64) float64 { return math.Expm1(d) / d }},
		{"sin(x)/x", 0, 1, 0, func(d float64) float64 { return math.Sin(d) / d }},
		{"(sin(pi*x)/(pi*x))^2", 0, 1, 0, func(d float64) float64 { return math.Pow(math.Sin(math.Pi*d)/(math.Pi*d), 2) }},
		{"sin(x*y)/(x*y)", 0, 1, 0, func(d float64) float64 { return math.Sin(2*d) / (2 * d) }},
		{"(1 - cos(x))/x^2", 0, 0.5, 0, func(d float64) float64 { return 2 * math.Pow(math.Sin(d/2)/d, 2) }},
		{"tanh(x)/x", 0, 1, 0, func(d float64) float64 { return math.Tanh(d) / d }},
		{"x/tanh(x)", 0, 1, 0, func(d float64) float64 { return d / math.Tanh(d) }},
		{"log(x)/(x - 1)", 1, 1, -0.5, func(d float64) float64 { return math.Log1p(d) / d }},
		{"x/log(1 + x)", 0, 1, 0.5, func(d float64) float64 { return d / math.Log1p(d) }},
		{"(sqrt(1 + x) - 1)/x", 0, 0.5, -0.125, func(d float64) float64 { return 1 / (1 + math.Sqrt(1+d)) }},
		{"(x^2 - 1)/(x - 1)", 1, 2, 1, func(d float64) float64 { return 2 + d }},
		{"x*y/x", 0, 2, 0, func(float64) float64 { return 2 }},
	} {
		if got := evaluate(t, c.text, c.at, 2); !(math.Abs(got[0]/c.value-1) < 2e-15 && math.Abs(got[1]-c.slope) < 2e-15) {
			t.Errorf("%s at its singularity: got %v, want %v and %v", c.text, got[:2], c.value, c.slope)
		}
		for d := -0.875; math.Abs(d) > 1e-12; d /= -2 {
			if got := evaluate(t, c.text, c.at+d, 2)[0]; !(math.Abs(got/c.near(d)-1) < 5e-15) {
				t.Errorf("%s at %v from its singularity: got %v, want %v", c.text, d, got, c.near(d))
			}
		}
	}
}

func TestOverflowSaturates(t *testing.T) {
	// Each has its value and slope at −2000, and then at 2000.
	for text, want := range map[string][]float64{
		"1/(1 + exp(-x))": {0, 0, 1, 0}, "3/(2 + 5*exp(x))": {1.5, 0, 0, 0}, "(1 + exp(-x))^-2": {0, 0, 1, 0},
		"y*exp(x)/(1 + exp(x))": {0, 0, 2, 0}, "exp(-x)/(1 + exp(-x))^2": {0, 0, 0, 0}, "exp(x)/(exp(x) + exp(y))": {0, 0, 1, 0},
		"(1 - exp(-x))/(1 + exp(-x))": {-1, 0, 1, 0}, "(exp(x) - exp(-x))/(exp(x) + exp(-x))": {-1, 0, 1, 0},
		"sinh(x)/cosh(x)": {-1, 0, 1, 0}, "1/cosh(x)^2": {0, 0, 0, 0}, "2/(exp(x) + exp(-x))": {0, 0, 0, 0},
		"log(1 + exp(x))": {0, 0, 2000, 1}, "log(2*cosh(x))": {2000, -1, 2000, 1}, "x/(1 - exp(-x))": {0, 0, 2000, 1},
		"exp(2*x)/(1 + exp(x))^2": {0, 0, 1, 0}, "1/(1 + 2^x)": {1, 0, 0, 0}, "1/(1 + 1/exp(x))": {0, 0, 1, 0}, "exp(x)^2/(1 + exp(x)^2)": {0, 0, 1, 0},
	} {
		if got := slices.Concat(evaluate(t, text, -2000, 2)[:2], evaluate(t, text, 2000, 2)[:2]); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestNamesReachTheScope(t *testing.T) {
	s, err := Parse("abs(abs) + min*sign + tan + x[ +01 ] + x[−2] + x[-0]")
	if err != nil {
		t.Fatal(err)
	}
	var g Graph
	var names []string
	if _, err := g.Build(s, func(name string) (Node, error) {
		if names = append(names, name); IsReserved(name) {
			return 0, errors.New("reserved")
		}
		return g.Variable(len(names)), nil
	}); err != nil {
		t.Fatal(err)
	}
	if want := []string{"abs", "min", "sign", "tan", "x[1]", "x[-2]", "x[0]"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}

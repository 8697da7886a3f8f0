package expression

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func build(g *Graph, s *Syntax) (Node, *Error) {
	return g.Build(s, func(name string) (Node, error) {
		if i := strings.Index("xy", name); i >= 0 && len(name) == 1 {
			return g.Variable(i), nil
		}
		return 0, errors.New("unknown name")
	})
}

// evaluate returns a formula's value and its two derivatives.
func evaluate(t *testing.T, text string, x, y float64) []float64 {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var g Graph
	n, err := build(&g, s)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	values := make([]float64, 3)
	g.Compile(append([]Node{n}, g.Jacobian([]Node{n}, 2)...)...).Evaluate(values, []float64{x, y})
	return values
}

func TestValuesAndDerivatives(t *testing.T) {
	const x, y, nudge = 0.7, -1.3, 1e-6
	for text, want := range map[string]float64{
		"-x^2": -x * x, "2^-x": math.Pow(2, -x), "2**3**2": 512, "x - y - 1": x - y - 1, "x/y/2": x / y / 2, "x/y*2": x / y * 2,
		"y^3 + y^-2": y*y*y + 1/(y*y), "x^y": math.Pow(x, y), "x^2.5": math.Pow(x, 2.5), "x^0": 1, "(x + y)^5": math.Pow(x+y, 5),
		"5_000 + 5d3 + .5E+1 + 2.": 10007, "− 2 × x": -2 * x, "+-+x": -x, "012": 12, "π - pi": 0,
		"sin(x*y) + cos(y)": math.Sin(x*y) + math.Cos(y), "exp(x)*log(x)": math.Exp(x) * math.Log(x),
		"sqrt(x + y^2)/tanh(y)": math.Sqrt(x+y*y) / math.Tanh(y),
		"tan(x) + atan(y)":      math.Tan(x) + math.Atan(y), "asin(x)*acos(y/2)": math.Asin(x) * math.Acos(y/2),
		"sinh(x)/cosh(y)": math.Sinh(x) / math.Cosh(y), "exprel(y) + exprel(0)": math.Expm1(y)/y + 1,
		"atan2(y, x)": math.Atan2(y, x), "atan2(x, y)": math.Atan2(x, y), "atan2(-x, y)": math.Atan2(-x, y), "atan2(0, y)": math.Pi,
		"abs(y)*sign(x*y^3)": y, "min(x, y) - max(y, 0, x)": y - x, "sqrt(y^2*x)": -y * math.Sqrt(x), "(9*y*y)^-0.5": -1 / (3 * y),
		"(2 + 3*exp(x))/(5*exp(x) - 7)": (2 + 3*math.Exp(x)) / (5*math.Exp(x) - 7), "1/sinh(y)": 1 / math.Sinh(y),
		"exp(x + 1)/(2*exp(x) + exp(y))^2": math.Exp(x+1) / math.Pow(2*math.Exp(x)+math.Exp(y), 2),
		"log(2*exp(x) + 3*exp(y))":         math.Log(2*math.Exp(x) + 3*math.Exp(y)), "1/(-exp(x) - 4*exp(1 - x))": -1 / (math.Exp(x) + 4*math.Exp(1-x)),
	} {
		got := evaluate(t, text, x, y)
		slopeX := (evaluate(t, text, x+nudge, y)[0] - evaluate(t, text, x-nudge, y)[0]) / (2 * nudge)
		slopeY := (evaluate(t, text, x, y+nudge)[0] - evaluate(t, text, x, y-nudge)[0]) / (2 * nudge)
		if !(math.Abs(got[0]-want) < 1e-14 && math.Abs(got[1]-slopeX) < 1e-8 && math.Abs(got[2]-slopeY) < 1e-8) {
			t.Errorf("%s: got %v, want %v, %v, %v", text, got, want, slopeX, slopeY)
		}
	}
}

func TestErrorsPointAtTheFault(t *testing.T) {
	for _, c := range []struct {
		text   string
		offset int
		phrase string
	}{
		{"", 0, "empty"}, {"2x", 1, "operator is missing"}, {"θ y", 2, "operator is missing"}, {"1 + (x", 4, "never closed"},
		{"x)", 1, "closes no bracket"}, {"x +", 3, "ends where"}, {"2,66", 1, "decimal comma"}, {"x²", 1, "with ^"},
		{"1e999", 0, "too large"}, {"x*erf(y)", 2, "not a function"}, {"sin x", 0, "in brackets"}, {"x = 1", 2, "unexpected"},
		{"x + z", 4, "unknown name"}, {"x/0", 1, "not finite"}, {"1 + log(-1)", 4, "not finite"}, {"(-8)^(1/3)", 4, "not finite"},
		{"1 - x(t - 1)", 4, "delay equation"}, {"x(t-tau)", 0, "delay equation"}, {"x[t-1]", 0, "delay equation"},
		{"x[1.5]", 1, "whole number"}, {"x[", 1, "whole number"}, {"abs x", 0, "in brackets"},
		{"min(x)", 0, "two arguments"}, {"atan2(x, y, 1)", 0, "two arguments"}, {"sin(x, y)", 5, "one argument"},
		{strings.Repeat("(", 999) + "x", MaxNesting, "limit"}, {strings.Repeat("x+", MaxLength), 0, "limit"},
	} {
		s, err := Parse(c.text)
		if err == nil {
			_, err = build(&Graph{}, s)
		}
		if err == nil || err.Offset != c.offset || !strings.Contains(err.Message, c.phrase) {
			t.Errorf("%.20q: got %+v, want %q at %d", c.text, err, c.phrase, c.offset)
		}
	}
}

func TestZeroParametersCostNothing(t *testing.T) {
	var g Graph
	long, _ := Parse("(1 + 0*(x^2 + y^2))*x*y - y*x/2")
	short, _ := Parse("0.5*x*y")
	a, _ := build(&g, long)
	if b, _ := build(&g, short); a != b {
		t.Errorf("%v and %v are different nodes", g.Operation(a), g.Operation(b))
	}
}

// FuzzParse checks that the canonical spelling, which cache keys are made of,
// means what the text did.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"-x^2", "(-x)^2", "x - (y - 1)", "x/(y*2)", "2^-x^y", "(2^x)^y", "--x", "x*-y", "sin((x))", "1e21*1e-7", "x^65536", "min(x, y, 1)", "x[-1]", "x/(1 - exp(-x))"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			if err.Offset < 0 || err.Offset > len([]rune(text)) {
				t.Fatalf("%q: the error is at %d", text, err.Offset)
			}
			return
		}
		again, err := Parse(s.String())
		if err != nil && !strings.Contains(err.Message, "limit") || err == nil && again.String() != s.String() {
			t.Fatalf("%q is spelt %q, which reads as %v, %v", text, s, again, err)
		}
		var g Graph
		if a, failure := build(&g, s); failure == nil && err == nil {
			if b, _ := build(&g, again); a != b {
				t.Fatalf("%q and %q differ", text, s)
			}
			g.Jacobian([]Node{a}, 2)
		}
	})
}

package taylor

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// A term is a random formula in x, y and z, with a way to evaluate it that owes
// nothing to package expression.
type term struct {
	text  string
	value func(p *[3]float64) float64
}

// A shape is a function of u, spelt as a user might. It grows at most like |u|.
type shape struct {
	text  string
	value func(u float64) float64
	// gentle marks one that is too fast, or overflows, at a high gain.
	gentle, grows bool
}

func logistic(u float64) float64 { return (1 + math.Tanh(u/2)) / 2 }

// atZero gives a quotient its limit.
func atZero(limit float64, f func(float64) float64) func(float64) float64 {
	return func(u float64) float64 {
		if math.Abs(u) < 1e-100 {
			return limit
		}
		return f(u)
	}
}

func signum(u float64) float64 {
	if u == 0 {
		return 0
	}
	return math.Copysign(1, u)
}

var shapes = []shape{
	{text: "tanh(u)", value: math.Tanh},
	{text: "atan(u)", value: math.Atan},
	{text: "sign(u)", value: signum},
	{text: "abs(u)", value: math.Abs, grows: true},
	{text: "sqrt(u^2)", value: math.Abs, grows: true},
	{text: "max(u, 0)", value: func(u float64) float64 { return max(u, 0) }, grows: true},
	{text: "min(1, max(-1, u))", value: func(u float64) float64 { return min(1, max(-1, u)) }},
	{text: "max(0, 1 - abs(u))", value: func(u float64) float64 { return max(0, 1-math.Abs(u)) }},
	{text: "sign(1 - u^2)", value: func(u float64) float64 { return signum(1 - u*u) }},
	{text: "sqrt(u^2 + 1e-12)", value: func(u float64) float64 { return math.Sqrt(u*u + 1e-12) }, grows: true},
	{text: "u/sqrt(1 + u^2)", value: func(u float64) float64 { return u / math.Sqrt(1+u*u) }},
	{text: "u/(1 + abs(u))", value: func(u float64) float64 { return u / (1 + math.Abs(u)) }},
	{text: "(1 + u^2)^-0.7", value: func(u float64) float64 { return math.Pow(1+u*u, -0.7) }},
	{text: "1/(1 + u^2)", value: func(u float64) float64 { return 1 / (1 + u*u) }},
	{text: "u^10/(1 + u^10)", value: func(u float64) float64 { return 1 - 1/(1+math.Pow(u, 10)) }},
	{text: "1/(1 + u^24)", value: func(u float64) float64 { return 1 / (1 + math.Pow(u, 24)) }},
	{text: "exp(-u^2)", value: func(u float64) float64 { return math.Exp(-u * u) }},
	{text: "exp(-u^8)", value: func(u float64) float64 { return math.Exp(-math.Pow(u, 8)) }},
	{text: "exp(-abs(u))", value: func(u float64) float64 { return math.Exp(-math.Abs(u)) }},
	{text: "1/(1 + exp(-u))", value: logistic},
	{text: "exp(u)/(1 + exp(u))", value: logistic},
	{text: "exp(u)/(1 + exp(u))^2", value: func(u float64) float64 { return logistic(u) * logistic(-u) }},
	{text: "(exp(u) - exp(-u))/(exp(u) + exp(-u))", value: math.Tanh},
	{text: "sinh(u)/cosh(u)", value: math.Tanh},
	{text: "1/cosh(u)^2", value: func(u float64) float64 { return 1 - math.Pow(math.Tanh(u), 2) }},
	{text: "log(1 + exp(u))", value: func(u float64) float64 { return max(u, 0) - math.Log(logistic(math.Abs(u))) }, grows: true},
	{text: "log(1 + u^2)", value: func(u float64) float64 { return math.Log1p(u * u) }, grows: true},
	{text: "u/(1 - exp(-u))", value: atZero(1, func(u float64) float64 { return -u / math.Expm1(-u) }), grows: true},
	{text: "1/exprel(u)", value: atZero(1, func(u float64) float64 { return u / math.Expm1(u) }), grows: true},
	{text: "tanh(u)/u", value: atZero(1, func(u float64) float64 { return math.Tanh(u) / u })},
	{text: "asin(0.99*tanh(u))", value: func(u float64) float64 { return math.Asin(0.99 * math.Tanh(u)) }},
	{text: "acos(1/(1.1 + u^2))", value: func(u float64) float64 { return math.Acos(1 / (1.1 + u*u)) }},
	{text: "tan(1.3*tanh(u))", value: func(u float64) float64 { return math.Tan(1.3 * math.Tanh(u)) }},
	{text: "sinh(atan(u))", value: func(u float64) float64 { return math.Sinh(math.Atan(u)) }},
	{text: "cosh(tanh(u))", value: func(u float64) float64 { return math.Cosh(math.Tanh(u)) }},
	{text: "sin(u)", value: math.Sin, gentle: true},
	{text: "sign(sin(u) - 0.99)", value: func(u float64) float64 { return signum(math.Sin(u) - 0.99) }, gentle: true},
	{text: "cos(u)^100", value: func(u float64) float64 { return math.Pow(math.Cos(u), 100) }, gentle: true},
	{text: "sin(u)^1000", value: func(u float64) float64 { return math.Pow(math.Sin(u), 1000) }, gentle: true},
	{text: "sin(u)/u", value: atZero(1, func(u float64) float64 { return math.Sin(u) / u }), gentle: true},
	{text: "(1 - cos(u))/u^2", value: atZero(0.5, func(u float64) float64 { return 2 * math.Pow(math.Sin(u/2)/u, 2) }), gentle: true},
	{text: "exprel(sin(u))", value: func(u float64) float64 {
		return atZero(1, func(s float64) float64 { return math.Expm1(s) / s })(math.Sin(u))
	}, gentle: true},
}

// An author writes random equations.
type author struct{ *rand.Rand }

// number is between −size and size, and has a short spelling.
func (a author) number(size float64) float64 { return math.Round(100*size*(2*a.Float64()-1)) / 100 }

func (a author) linear() term {
	i, j, weight, offset := a.IntN(3), a.IntN(3), a.number(1)*float64(a.IntN(2)), a.number(0.7)*float64(a.IntN(2))
	return term{
		fmt.Sprintf("(%c + %g*%c + %g)", "xyz"[i], weight, "xyz"[j], offset),
		func(p *[3]float64) float64 { return p[i] + weight*p[j] + offset },
	}
}

// term nests functions to a depth. The gains along a path multiply to at most gain.
func (a author) term(depth int, gain float64) term {
	if depth == 0 {
		return a.linear()
	}
	if a.IntN(4) == 0 {
		l, r := a.term(depth-1, gain), a.term(a.IntN(depth), gain)
		join := []struct {
			text  string
			value func(l, r float64) float64
		}{
			{"(%s*tanh(%s))", func(l, r float64) float64 { return l * math.Tanh(r) }},
			{"(%s - %s)", func(l, r float64) float64 { return l - r }},
			{"min(%s, %s)", math.Min}, {"max(%s, %s)", math.Max},
			{"atan2(%s, %s - 0.123)", func(l, r float64) float64 { return math.Atan2(l+0, r-0.123) }},
		}[a.IntN(5)]
		if strings.HasPrefix(join.text, "atan2") {
			// A saturated term would rest within rounding of the branch cut.
			l = a.linear()
		}
		return term{fmt.Sprintf(join.text, l.text, r.text), func(p *[3]float64) float64 { return join.value(l.value(p), r.value(p)) }}
	}
	s, k := shapes[a.IntN(len(shapes))], math.Floor(gain)
	if s.gentle {
		k = min(k, 10)
	}
	if a.IntN(3) == 0 {
		k = math.Floor(math.Pow(k, a.Float64()))
	}
	inner, divisor := a.term(depth-1, gain/k), 1.0
	if depth > 1 {
		// Likewise, this keeps a saturated term off the switch of the function around it.
		nested := inner
		inner = term{"(" + nested.text + " - 0.317)", func(p *[3]float64) float64 { return nested.value(p) - 0.317 }}
	}
	if s.grows {
		divisor = k
	}
	return term{
		fmt.Sprintf("((%s)/%g)", strings.ReplaceAll(s.text, "u", fmt.Sprintf("(%g*%s)", k, inner.text)), divisor),
		func(p *[3]float64) float64 { return s.value(k*inner.value(p)) / divisor },
	}
}

// equations returns an oscillator and a drifting variable, each with a random term added.
func (a author) equations(gain float64) (equations [3]term) {
	for i, base := range []term{
		{"2*y", func(p *[3]float64) float64 { return 2 * p[1] }},
		{"-2*x", func(p *[3]float64) float64 { return -2 * p[0] }},
		{"1", func(*[3]float64) float64 { return 1 }},
	} {
		extra, weight := a.term(1+a.IntN(2), gain), a.number(1)*float64(min(1, a.IntN(4)))
		if weight == 0 {
			equations[i] = base
			continue
		}
		equations[i] = term{
			fmt.Sprintf("%s + %g*%s", base.text, weight, extra.text),
			func(p *[3]float64) float64 { return base.value(p) + weight*extra.value(p) },
		}
	}
	return equations
}

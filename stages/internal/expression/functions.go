package expression

import (
	"math"
	"strings"
)

// A function is a name that formulas can call, with one argument or with two.
type function struct {
	name   string
	unary  func(g *Graph, a Node) Node
	binary func(g *Graph, a, b Node) Node
	// reserved says that nothing else may have the name.
	reserved bool
	// chains says that f(a, b, c) means f(f(a, b), c).
	chains bool
}

func plain(op Op) func(*Graph, Node) Node {
	return func(g *Graph, a Node) Node { return g.Call(op, a) }
}

var functions = []function{
	{name: "sin", unary: plain(Sin), reserved: true},
	{name: "cos", unary: plain(Cos), reserved: true},
	{name: "tan", unary: plain(Tan)},
	{name: "asin", unary: plain(Asin)},
	{name: "acos", unary: plain(Acos)},
	{name: "atan", unary: plain(Atan)},
	{name: "atan2", binary: (*Graph).atan2},
	{name: "sinh", unary: plain(Sinh)},
	{name: "cosh", unary: plain(Cosh)},
	{name: "tanh", unary: plain(Tanh), reserved: true},
	{name: "exp", unary: plain(Exp), reserved: true},
	{name: "exprel", unary: (*Graph).exprel},
	{name: "log", unary: plain(Log), reserved: true},
	{name: "sqrt", unary: func(g *Graph, a Node) Node { return g.root(a, 0.5) }, reserved: true},
	{name: "abs", unary: (*Graph).abs},
	{name: "sign", unary: (*Graph).sign},
	{name: "min", binary: func(g *Graph, a, b Node) Node { return g.choose(g.difference(a, b), b, a) }, chains: true},
	{name: "max", binary: func(g *Graph, a, b Node) Node { return g.choose(g.difference(a, b), a, b) }, chains: true},
}

// functionNamed returns a function, which has no name if there is none.
func functionNamed(name string) function {
	for _, f := range functions {
		if f.name == name {
			return f
		}
	}
	return function{}
}

func functionNames() string {
	names := make([]string, len(functions))
	for i, f := range functions {
		names[i] = f.name
	}
	return strings.Join(names, ", ")
}

func (g *Graph) difference(a, b Node) Node { return g.Sum(0, Term{1, a}, Term{-1, b}) }

// switchOf returns the Sign or the Side of a. The operand is scaled to a first
// weight of 1, so that all the switches on one surface share it.
func (g *Graph) switchOf(op Op, a Node) Node {
	if _, constant := g.Value(a); constant {
		return g.Call(op, a)
	}
	unit := g.monic(a)
	return g.Scale(sign(unit.Weight), g.Call(op, unit.Node))
}

// sign works factor by factor, since the zero of a power such as x³ is located
// far less accurately than that of x.
func (g *Graph) sign(a Node) Node {
	m := g.Factors(a)
	m.Weight = sign(m.Weight)
	for i, f := range m.Factors {
		m.Factors[i] = Factor{g.switchOf(Sign, f.Node), 2 - f.Exponent&1}
	}
	return g.multiply(m)
}

func (g *Graph) abs(a Node) Node { return g.Product(g.switchOf(Side, a), a) }

// choose returns above where test is positive, and below where it is negative.
// The two must be equal where it is zero.
func (g *Graph) choose(test, above, below Node) Node {
	s := g.switchOf(Side, test)
	return g.Sum(0, Term{1, g.Product(g.Sum(0.5, Term{0.5, s}), above)}, Term{1, g.Product(g.Sum(0.5, Term{-0.5, s}), below)})
}

// atan2 uses the half-angle formula w = 2·atan(y/(r + |x|)), which is regular
// away from the origin. The angle is w for x ≥ 0, and otherwise ±π − w.
func (g *Graph) atan2(y, x Node) Node {
	top, constantTop := g.Value(y)
	if bottom, ok := g.Value(x); ok && constantTop {
		return g.Constant(math.Atan2(top, bottom))
	}
	r := g.Call(Sqrt, g.Sum(0, Term{1, g.Product(x, x)}, Term{1, g.Product(y, y)}))
	right, upper := g.switchOf(Side, x), g.switchOf(Sign, y)
	w := g.Scale(2, g.Call(Atan, g.Quotient(y, g.Sum(0, Term{1, r}, Term{1, g.Product(right, x)}))))
	// On the cut itself the angle is +π.
	cut := g.Sum(1, Term{1, upper}, Term{-1, g.Product(upper, upper)})
	return g.Sum(0, Term{1, g.Product(right, w)}, Term{math.Pi, g.Product(g.Sum(0.5, Term{-0.5, right}), cut)})
}

// exprel returns (exp(a) − 1)/a.
func (g *Graph) exprel(a Node) Node {
	switch u, constant := g.Value(a); {
	case constant && u == 0:
		return g.Constant(1)
	case constant:
		return g.Constant(math.Expm1(u) / u)
	}
	return g.Quotient(g.Sum(-1, Term{1, g.Call(Exp, a)}), a)
}

// root returns a^p for a fractional p. Squares come out of it as absolute values:
// sqrt(u²) is |u|, whereas its Taylor series would go on as u.
func (g *Graph) root(a Node, p float64) Node {
	m := g.Factors(a)
	outside, inside := g.Constant(1), Monomial{Weight: m.Weight}
	for _, f := range m.Factors {
		if power := float64(f.Exponent) * p; f.Exponent%2 == 0 && power == math.Trunc(power) {
			base := f.Node
			if math.Mod(power, 2) != 0 {
				base = g.abs(base)
			}
			outside = g.Product(outside, g.Power(base, g.Constant(power)))
		} else {
			inside.Factors = append(inside.Factors, f)
		}
	}
	if len(inside.Factors) == len(m.Factors) {
		return g.realPower(a, p)
	}
	return g.Product(outside, g.realPower(g.multiply(inside), p))
}

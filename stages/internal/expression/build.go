package expression

import (
	"math"
	"slices"
)

// IsReserved reports whether a name has a fixed meaning in formulas. The
// other functions are functions only before a bracket.
func IsReserved(name string) bool { return isPi(name) || functionNamed(name).reserved }

func isPi(name string) bool { return name == "pi" || name == "π" }

// A Scope gives the node that a name stands for, or says why it has none. A
// name may end in a whole number in square brackets, spelt as in x[1] or x[-2].
type Scope func(name string) (Node, error)

// Build adds a formula to the graph, in a form that can be evaluated at its
// removable singularities and where it saturates.
func (g *Graph) Build(s *Syntax, scope Scope) (Node, *Error) {
	n, err := g.build(s, scope)
	if err != nil {
		return 0, err
	}
	return g.rewrite(n), nil
}

func (g *Graph) build(s *Syntax, scope Scope) (Node, *Error) {
	switch {
	case s.form == number:
		return g.Constant(s.value), nil
	case s.form == name && isPi(s.name):
		return g.Constant(math.Pi), nil
	case s.form == name:
		n, err := scope(s.name)
		if err != nil {
			return 0, errorAt(s.offset, "%v", err)
		}
		return n, nil
	}
	first := len(g.operations)
	n, err := g.buildOperation(s, scope)
	if err != nil {
		return 0, err
	}
	g.attribute(first, s)
	constant, terms := g.AsSum(n)
	if !isFinite(constant) || slices.ContainsFunc(terms, func(t Term) bool { return !isFinite(t.Weight) }) {
		return 0, errorAt(s.offset, "%s is not finite; look for a division by zero, an overflow or a negative root", s)
	}
	return n, nil
}

func (g *Graph) buildOperation(s *Syntax, scope Scope) (Node, *Error) {
	if s.form == '+' || s.form == '-' {
		return g.buildSum(s, scope)
	}
	a, err := g.build(s.left, scope)
	switch {
	case err != nil:
		return 0, err
	case s.form == negation:
		return g.Scale(-1, a), nil
	case s.form == call && s.right == nil:
		return functionNamed(s.name).unary(g, a), nil
	}
	b, err := g.build(s.right, scope)
	switch {
	case err != nil:
		return 0, err
	case s.form == call:
		return functionNamed(s.name).binary(g, a, b), nil
	case s.form == '*':
		return g.Product(a, b), nil
	case s.form == '/':
		return g.Quotient(a, b), nil
	}
	return g.Power(a, b), nil
}

// buildSum adds a whole chain of terms at once: its partial sums would take
// memory that grows as the square of its length.
func (g *Graph) buildSum(s *Syntax, scope Scope) (Node, *Error) {
	var operands []*Syntax
	var terms []Term
	for ; s.form == '+' || s.form == '-'; s = s.left {
		weight := 1.0
		if s.form == '-' {
			weight = -1
		}
		operands, terms = append(operands, s.right), append(terms, Term{Weight: weight})
	}
	operands, terms = append(operands, s), append(terms, Term{Weight: 1})
	slices.Reverse(operands)
	slices.Reverse(terms)
	for i, operand := range operands {
		var err *Error
		if terms[i].Node, err = g.build(operand, scope); err != nil {
			return 0, err
		}
	}
	return g.Sum(0, terms...), nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

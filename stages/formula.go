package stages

import (
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A formula is an expression in an experiment file.
type formula struct{ syntax *expression.Syntax }

func (f *formula) UnmarshalText(text []byte) error {
	syntax, err := expression.Parse(string(text))
	if err != nil {
		return problemIn(err)
	}
	f.syntax = syntax
	return nil
}

func (f formula) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

func (f formula) String() string { return f.syntax.String() }

// problemIn places a fault inside the formula at a path.
func problemIn(err *expression.Error, path ...string) param.Problem {
	return param.Problem{Path: path, Offset: err.Offset, Message: err.Message}
}

func problemAt(message string, path ...string) param.Problem {
	return param.Problem{Path: path, Message: message}
}

// evaluateConstant reads a number that is written as an expression, such as 8/3.
func evaluateConstant(text string) (float64, error) {
	var f formula
	if err := f.UnmarshalText([]byte(text)); err != nil {
		return 0, err
	}
	var g expression.Graph
	n, err := g.Build(f.syntax, func(name string) (expression.Node, error) {
		return 0, fmt.Errorf("%q is not a number; a number may be an expression in numbers and pi, such as 8/3", name)
	})
	if err != nil {
		return 0, problemIn(err)
	}
	value, _ := g.Value(n)
	return value, nil
}

// A symbol is a name that formulas may use.
type symbol struct {
	name string
	node expression.Node
}

// A scope builds formulas on a private copy of a system's graph.
type scope struct {
	graph   *expression.Graph
	symbols []symbol
}

func (s scope) lookup(name string) (expression.Node, error) {
	var names []string
	for _, known := range s.symbols {
		if known.name == name {
			return known.node, nil
		}
		names = append(names, known.name)
	}
	return 0, errors.New(unknownName(name, names))
}

func unknownName(name string, known []string) string {
	return fmt.Sprintf("%q is not a variable, a parameter or a defined name%s", name, param.Suggest(name, known))
}

// build adds a formula to the graph, or returns its problem, placed at a path.
func (s scope) build(f formula, path ...string) (expression.Node, []param.Problem) {
	n, err := s.graph.Build(f.syntax, s.lookup)
	if err != nil {
		return s.graph.Constant(0), []param.Problem{problemIn(err, path...)}
	}
	return n, nil
}

// nodes builds formulas that have been checked.
func (s scope) nodes(formulas ...formula) []expression.Node {
	nodes := make([]expression.Node, len(formulas))
	for i, f := range formulas {
		nodes[i], _ = s.build(f)
	}
	return nodes
}

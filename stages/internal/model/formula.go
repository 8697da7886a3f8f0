package model

import (
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A Formula is an expression in an experiment file.
type Formula struct{ syntax *expression.Syntax }

func (f *Formula) UnmarshalText(text []byte) error {
	syntax, err := expression.Parse(string(text))
	if err != nil {
		return problemIn(err)
	}
	f.syntax = syntax
	return nil
}

func (f Formula) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

func (f Formula) String() string { return f.syntax.String() }

// problemIn places a fault inside the formula at a path.
func problemIn(err *expression.Error, path ...string) param.Problem {
	return param.Problem{Path: path, Offset: err.Offset, Message: err.Message}
}

func ProblemAt(message string, path ...string) param.Problem {
	return param.Problem{Path: path, Message: message}
}

// EvaluateConstant reads a number that is written as an expression, such as 8/3.
func EvaluateConstant(text string) (float64, error) {
	var f Formula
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

// A Symbol is a name that formulas may use.
type Symbol struct {
	Name string
	Node expression.Node
}

// A Scope builds formulas on a private copy of a system's graph.
type Scope struct {
	Graph   *expression.Graph
	Symbols []Symbol
}

func (s Scope) lookup(name string) (expression.Node, error) {
	var names []string
	for _, known := range s.Symbols {
		if known.Name == name {
			return known.Node, nil
		}
		names = append(names, known.Name)
	}
	return 0, errors.New(unknownName(name, names))
}

func unknownName(name string, known []string) string {
	return fmt.Sprintf("%q is not a variable, a parameter or a defined name%s", name, param.Suggest(name, known))
}

// Build adds a formula to the graph, or returns its problem, placed at a path.
func (s Scope) Build(f Formula, path ...string) (expression.Node, []param.Problem) {
	n, err := s.Graph.Build(f.syntax, s.lookup)
	if err != nil {
		return s.Graph.Constant(0), []param.Problem{problemIn(err, path...)}
	}
	return n, nil
}

// Nodes builds formulas that have been checked.
func (s Scope) Nodes(formulas ...Formula) []expression.Node {
	nodes := make([]expression.Node, len(formulas))
	for i, f := range formulas {
		nodes[i], _ = s.Build(f)
	}
	return nodes
}

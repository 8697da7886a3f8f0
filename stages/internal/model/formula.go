package model

import (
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

// ProblemAt returns a problem with the value at a path.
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

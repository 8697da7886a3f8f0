package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// Jumps reports whether the system is a flow whose velocity may jump. Volume then
// changes at the jumps too, which the divergence does not show.
func (s *System) Jumps() bool {
	g := s.Names.Graph
	return !s.Discrete && slices.ContainsFunc(g.Below(s.Equations...), func(n expression.Node) bool { return g.Operation(n).Op == expression.Sign })
}

// Divergence returns the rate at which volumes grow at a state: the trace of the
// Jacobian or, for a map, ln|det|. It is for one goroutine.
func (s *System) Divergence() func(state []float64) float64 {
	if s.field != nil {
		return s.field.NewLineariser(s.field.Modes).Trace
	}
	g, dim := s.Scope().Graph, len(s.Variables)
	var entries []expression.Node
	var places []int
	for i, row := range g.Gradients(s.Equations[:dim]) {
		for _, p := range row {
			if p.Variable == i || s.Discrete && p.Variable < dim {
				entries, places = append(entries, p.Node), append(places, i*dim+p.Variable)
			}
		}
	}
	program, values := g.Compile(entries...), make([]float64, len(entries))
	if !s.Discrete {
		return func(state []float64) (trace float64) {
			program.Evaluate(values, state)
			for _, value := range values {
				trace += value
			}
			return trace
		}
	}
	var lu mat.LU
	jacobian := mat.NewDense(dim, dim, nil)
	return func(state []float64) float64 {
		program.Evaluate(values, state)
		for k, place := range places {
			jacobian.RawMatrix().Data[place] = values[k]
		}
		if dim == 1 {
			return math.Log(math.Abs(jacobian.At(0, 0)))
		}
		lu.Factorize(jacobian)
		logarithm, _ := lu.LogDet()
		return logarithm
	}
}

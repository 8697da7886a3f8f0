package stages

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// axes project states onto two or three formulas.
type axes struct {
	labels  []string
	program *expression.Program
	dim     int
}

func (s *system) newAxes(formulas []formula) axes {
	names := s.scope()
	labels := collect(len(formulas), func(i int) string { return formulas[i].String() })
	return axes{labels, names.graph.Compile(names.nodes(formulas...)...), s.dim()}
}

// defaultAxes are the first three variables that a slice leaves free.
func (s *system) defaultAxes(template []float64) axes {
	a, normal := axes{dim: s.dim()}, s.slice(template).Normal
	var nodes []expression.Node
	for i, name := range s.variables {
		if len(nodes) < 3 && (len(normal) == 0 || math.Abs(normal[i]) < 1) {
			a.labels, nodes = append(a.labels, name), append(nodes, s.names.symbols[i].node)
		}
	}
	if len(nodes) == 1 {
		a.labels, nodes = append(a.labels, a.labels[0]), append(nodes, nodes[0])
	}
	a.program = s.names.graph.Compile(nodes...)
	return a
}

func (a axes) panel() view.Panel {
	panel := view.Panel{X: view.Axis{Label: a.labels[0]}, Y: view.Axis{Label: a.labels[1]}}
	if len(a.labels) > 2 {
		panel.Z.Label = a.labels[2]
	}
	return panel
}

// series fills a series with the projections of consecutive points.
func (a axes) series(points []float64, s view.Series) view.Series {
	values := make([]float64, len(a.labels))
	for point := range slices.Chunk(points, a.dim) {
		a.program.Evaluate(values, point)
		if s.X, s.Y = append(s.X, values[0]), append(s.Y, values[1]); len(values) > 2 {
			s.Z = append(s.Z, values[2])
		}
	}
	return s
}

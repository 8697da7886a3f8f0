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

// axisScope adds the name time, unless the system has its own use for it.
func (s *system) axisScope() scope {
	names := s.scope()
	names.symbols = append(slices.Clip(names.symbols), symbol{"time", names.graph.Variable(s.dim())})
	return names
}

func (s *system) newAxes(formulas []formula) axes {
	names := s.axisScope()
	labels := collect(len(formulas), func(i int) string { return formulas[i].String() })
	return axes{labels, names.graph.Compile(names.nodes(formulas...)...), s.dim()}
}

func (s *system) variableAxes(variables ...int) axes {
	labels := collect(len(variables), func(k int) string { return s.variables[variables[k]] })
	nodes := collect(len(variables), func(k int) expression.Node { return s.names.symbols[variables[k]].node })
	return axes{labels, s.names.graph.Compile(nodes...), s.dim()}
}

// defaultAxes are the first three variables that a slice leaves free.
func (s *system) defaultAxes(template []float64) axes {
	var free []int
	normal := s.slice(template).Normal
	for i := range s.variables {
		if len(free) < 3 && (len(normal) == 0 || math.Abs(normal[i]) < 1) {
			free = append(free, i)
		}
	}
	if len(free) == 1 {
		free = append(free, free[0])
	}
	return s.variableAxes(free...)
}

func (a axes) panel() view.Panel {
	panel := view.Panel{X: view.Axis{Label: a.labels[0]}, Y: view.Axis{Label: a.labels[1]}}
	if len(a.labels) > 2 {
		panel.Z.Label = a.labels[2]
	}
	return panel
}

// series fills a series with the projections of consecutive points, which are at
// time 0 if they have no times.
func (a axes) series(points, times []float64, s view.Series) view.Series {
	values, x := make([]float64, len(a.labels)), make([]float64, a.dim+1)
	for i := range len(points) / a.dim {
		copy(x, points[i*a.dim:][:a.dim])
		if i < len(times) {
			x[a.dim] = times[i]
		}
		a.program.Evaluate(values, x)
		s.X, s.Y = append(s.X, values[0]), append(s.Y, values[1])
		if len(values) > 2 {
			s.Z = append(s.Z, values[2])
		}
	}
	return s
}

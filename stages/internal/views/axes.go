package views

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// axes project states onto two or three formulas.
type axes struct {
	labels  []string
	program *expression.Program
	dim     int
}

// axisScope adds the name time, unless the system has its own use for it.
func axisScope(s *model.System) model.Scope {
	names := s.Scope()
	names.Symbols = append(slices.Clip(names.Symbols), model.Symbol{Name: "time", Node: names.Graph.Variable(s.Dim())})
	return names
}

func newAxes(s *model.System, formulas []model.Formula) axes {
	names := axisScope(s)
	labels := list.Make(len(formulas), func(i int) string { return formulas[i].String() })
	return axes{labels, names.Graph.Compile(names.Nodes(formulas...)...), s.Dim()}
}

func variableAxes(s *model.System, variables ...int) axes {
	labels := list.Make(len(variables), func(k int) string { return s.Variables[variables[k]] })
	nodes := list.Make(len(variables), func(k int) expression.Node { return s.Names.Symbols[variables[k]].Node })
	return axes{labels, s.Names.Graph.Compile(nodes...), s.Dim()}
}

// defaultAxes are the first three variables that a slice leaves free.
func defaultAxes(s *model.System, template []float64) axes {
	var free []int
	normal := s.Slice(template).Normal
	for i := range s.Variables {
		if len(free) < 3 && (len(normal) == 0 || math.Abs(normal[i]) < 1) {
			free = append(free, i)
		}
	}
	if len(free) == 1 {
		free = append(free, free[0])
	}
	return variableAxes(s, free...)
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

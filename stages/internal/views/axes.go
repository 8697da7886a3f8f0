package views

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// axes project states onto two or three formulas.
type axes struct {
	labels  []string
	program model.Function
	system  *model.System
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
	return axes{labels, names.Compile(names.Means(formulas...)...), s}
}

func variableAxes(s *model.System, variables ...int) axes {
	labels := list.Make(len(variables), func(k int) string { return s.Variables[variables[k]] })
	nodes := list.Make(len(variables), func(k int) expression.Node { return s.Names.Symbols[variables[k]].Node })
	return axes{labels, s.Names.Graph.Compile(nodes...), s}
}

// defaultAxes are the first three variables that a slice leaves free, or the
// only one against the time.
func defaultAxes(s *model.System, template []float64) axes {
	var free []int
	normal := s.Slice(template).Normal
	for i := range s.Variables {
		// The mean of a field is often constant.
		if d := s.Domain(); d != nil && i%d.Index(1, 0) < 2 {
			continue
		}
		if len(free) < 3 && (len(normal) == 0 || math.Abs(normal[i]) < 1) {
			free = append(free, i)
		}
	}
	if len(free) == 1 {
		g := s.Scope().Graph
		return axes{[]string{"time", s.Variables[free[0]]}, g.Compile(g.Variable(s.Dim()), g.Variable(free[0])), s}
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
// time 0 if they have no times. Angles are wrapped, with a break in the line, and
// the orbits of a map are drawn as points.
func (a axes) series(points, times []float64, s view.Series) view.Series {
	dim, angles := a.system.Dim(), symmetry.Group{Angles: ownAngles(a.system)}
	values, x, previous := make([]float64, len(a.labels)), make([]float64, dim+1), make([]float64, dim+1)
	if a.system.Discrete && s.Mark == view.Hairline {
		s.Mark = view.Dots
	} else if a.system.Discrete && s.Mark == view.Line {
		s.Mark = view.Points
	}
	add := func(values ...float64) {
		s.X, s.Y = append(s.X, values[0]), append(s.Y, values[1])
		if len(a.labels) > 2 {
			s.Z = append(s.Z, values[2])
		}
	}
	for i := range len(points) / dim {
		copy(x, points[i*dim:][:dim])
		if i < len(times) {
			x[dim] = times[i]
		}
		angles.Wrap(x)
		jumps := func(angle symmetry.Angle) bool { return angle.Turns(x[angle.Index]-previous[angle.Index]) != 0 }
		if i > 0 && (s.Mark == view.Line || s.Mark == view.Hairline) && slices.ContainsFunc(angles.Angles, jumps) {
			add(math.NaN(), math.NaN(), math.NaN())
		}
		copy(previous, x)
		a.program.Evaluate(values, x)
		add(values...)
	}
	return s
}

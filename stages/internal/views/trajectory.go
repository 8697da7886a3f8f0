package views

import (
	"fmt"
	"slices"
	"sort"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// TrajectoryTables gives the tables of a trajectory.
func TrajectoryTables(sys *model.System, t result.Trajectory) []view.Table {
	s, slice := &t.Samples, sys.Slice(t.Template)
	table := view.Table{Title: "Trajectory", Warnings: slices.Concat(t.Warnings, t.PhaseDoubts(sys))}
	var own []view.Column
	if slice.Continuous() {
		distances := NumberColumn("border_distance", s.Len(), func(i int) float64 { return slice.BorderDistance(s.Point(i)) })
		own = []view.Column{{Name: "phase", Numbers: s.Phases}, distances}
		nearest := slices.Index(distances.Numbers, slices.Min(distances.Numbers))
		table.Title = "Trajectory in the slice"
		table.Notes = []string{fmt.Sprintf("The sample nearest to the slice border is %.2g from it, at time %.6g.", distances.Numbers[nearest], s.Times[nearest])}
	}
	variables := VariableColumns(sys, s.Len(), s.Point)
	for _, a := range ownAngles(sys) {
		values := variables[a.Index].Numbers
		if !sys.Discrete { // A map's samples show only the last step's turns.
			own = append(own, view.Column{Name: "winding_" + sys.Variables[a.Index], Integers: list.Make(s.Len(), func(i int) int { return int(a.Turns(values[i])) })})
		}
		for i, value := range values {
			values[i] = value - a.Period*a.Turns(value)
		}
	}
	if step := t.Stepping.Step(flow.Rounding); step > 0 && !t.Measured {
		table.Notes = append(table.Notes, fmt.Sprintf("The step is %.3g.", step))
	}
	table.Columns = Around([]view.Column{{Name: "time", Numbers: s.Times}}, append(variables, summaryColumns(sys, s.Len(), s.Point)...), own)
	return []view.Table{table}
}

// TrajectoryFigures gives the figures of a trajectory.
func TrajectoryFigures(sys *model.System, t result.Trajectory) []view.Figure {
	axes := defaultAxes(sys, t.Template)
	panel := axes.panel()
	start := window(t, sys, 0, 0)
	panel.Series = []view.Series{axes.series(start.Points, start.Times, view.Series{Mark: view.Hairline, Color: view.Blue})}
	diagrams := spacetimeFigures(sys, "The start of the trajectory in space and time", PanelSpec{}, PlotInputs{Trajectories: []result.Trajectory{t}})
	return append(diagrams, view.Figure{Title: "The start of the trajectory", Panels: []view.Panel{panel}})
}

// window returns a stretch of the trajectory, with points added between its
// samples so that it draws smoothly. A duration of 0 is as much as a figure holds.
func window(t result.Trajectory, sys *model.System, from, duration float64) reduction.Samples {
	const usual, drawn, mostNumbers = 2500, 15_000, 2_000_000
	s, dim := &t.Samples, sys.Dim()
	first := min(sort.SearchFloat64s(s.Times, s.Times[0]+from), s.Len()-2)
	end := min(first+usual, s.Len())
	if duration > 0 {
		end = min(max(sort.SearchFloat64s(s.Times, s.Times[first]+duration)+1, first+2), s.Len())
	}
	part := reduction.Samples{Times: s.Times[first:end], Points: s.Points[first*dim : end*dim], Phases: s.Phases[first:end]}
	divisions := min(drawn/part.Len(), mostNumbers/len(part.Points), 8)
	if divisions < 2 || t.Measured || sys.Discrete {
		return part
	}
	path, x, v := reduction.NewInterpolant(part.Times, part.Full(sys.Group)), make([]float64, dim), make([]float64, dim)
	var times, points []float64
	for i := range part.Len() - 1 {
		path.Select(i)
		for k := range divisions {
			offset := (part.Times[i+1] - part.Times[i]) * float64(k) / float64(divisions)
			path.Within(0, offset, x, v)
			times, points = append(times, part.Times[i]+offset), append(points, x...)
		}
	}
	if smooth, err := reduction.Measurements(times, points, sys.Slice(t.Template)); err == nil {
		return smooth
	}
	return part
}

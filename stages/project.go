package stages

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var projectStage = runner.Stage[*model.System, projectParams, projectInputs, view.Table]{
	Name: "project",
	Doc:  "Writes a trajectory in other coordinates: the system's invariants with the residuals of its syzygies, polar coordinates, or the full space.",
	Check: func(sys *model.System, p projectParams, _ projectInputs) []param.Problem {
		switch {
		case p.Coordinates == "invariants" && len(sys.Invariants)+len(sys.Syzygies) == 0:
			return []param.Problem{param.Problemf("coordinates", "the system names no invariants; add them to it, or choose other coordinates")}
		case p.Coordinates == "polar" && !sys.Group.Continuous():
			return []param.Problem{param.Problemf("coordinates", "only a system with a rotation symmetry has polar coordinates")}
		}
		return nil
	},
	Run:     project,
	Tables:  func(_ *model.System, t view.Table) []view.Table { return []view.Table{t} },
	Figures: projectionFigures,
}

type projectParams struct {
	Coordinates string `yaml:"coordinates" default:"invariants" enum:"invariants,polar,full" doc:"Polar gives, for plane K, its radius r_K, its angle phi_K, and its angle psi_K in the slice, which the symmetry leaves unchanged. Full undoes the reduction."`
}

type projectInputs struct{ Trajectory result.Trajectory }

func project(_ runner.Job, sys *model.System, p projectParams, in projectInputs) (view.Table, error) {
	s := &in.Trajectory.Samples
	var table view.Table
	switch p.Coordinates {
	case "full":
		full := reduction.Samples{Times: s.Times, Points: s.Full(sys.Group)}
		table = view.Table{Title: "Trajectory in the full space", Columns: views.VariableColumns(sys, s.Len(), full.Point)}
	case "polar":
		table = view.Table{Title: "Trajectory in polar coordinates", Columns: polarColumns(sys, s)}
	default:
		table = view.Table{Title: "Trajectory in the invariants", Columns: views.SymbolColumns(sys, sys.Invariants, s.Len(), s.Point)}
		for _, residual := range views.Detail(views.SymbolColumns(sys, sys.Syzygies, s.Len(), s.Point)...) {
			table.Columns = append(table.Columns, residual)
			table.Notes = append(table.Notes, fmt.Sprintf("The largest residual of %s is %.1e.", residual.Name, floats.Norm(residual.Numbers, math.Inf(1))))
		}
	}
	table.Columns = views.Around([]view.Column{{Name: "time", Numbers: s.Times}}, table.Columns, nil)
	return table, nil
}

func polarColumns(sys *model.System, s *reduction.Samples) (columns []view.Column) {
	for k, p := range sys.Group.Planes {
		psi := views.NumberColumn(fmt.Sprint("psi_", k+1), s.Len(), func(i int) float64 { return math.Atan2(s.Point(i)[p.Y], s.Point(i)[p.X]) })
		columns = append(columns,
			views.NumberColumn(fmt.Sprint("r_", k+1), s.Len(), func(i int) float64 { return math.Hypot(s.Point(i)[p.X], s.Point(i)[p.Y]) }),
			views.NumberColumn(fmt.Sprint("phi_", k+1), s.Len(), func(i int) float64 {
				return math.Remainder(psi.Numbers[i]+float64(p.Mode)*s.Phases[i], 2*math.Pi)
			}), psi)
	}
	for j, column := range views.VariableColumns(sys, s.Len(), s.Point) {
		if !slices.ContainsFunc(sys.Group.Planes, func(p symmetry.Plane) bool { return p.X == j || p.Y == j }) {
			columns = append(columns, column)
		}
	}
	return columns
}

func projectionFigures(_ *model.System, t view.Table) []view.Figure {
	const samples, panels = 2000, 6
	figure, n := view.Figure{Title: t.Title + ", at its start", Columns: 2}, min(t.Len(), samples)
	for _, c := range t.Columns[1:min(len(t.Columns), 1+panels)] {
		figure.Panels = append(figure.Panels, view.Panel{
			X: view.Axis{Label: "time"}, Y: view.Axis{Label: c.Name},
			Series: []view.Series{{X: t.Columns[0].Numbers[:n], Y: c.Numbers[:n]}},
		})
	}
	return []view.Figure{figure}
}

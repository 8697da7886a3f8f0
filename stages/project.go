package stages

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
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
		case p.Coordinates == "grid" && sys.Domain() == nil:
			return []param.Problem{param.Problemf("coordinates", "only fields on a domain have a grid")}
		}
		return nil
	},
	Run:     project,
	Tables:  func(_ *model.System, t view.Table) []view.Table { return []view.Table{t} },
	Figures: projectionFigures,
}

type projectParams struct {
	Coordinates string `yaml:"coordinates" default:"invariants" enum:"invariants,polar,full,grid" doc:"Polar gives, for plane K, its radius r_K, its angle phi_K, and its angle psi_K in the slice, which the symmetry leaves unchanged. Full undoes the reduction. Grid gives each field u in the full space at evenly spaced points from x = 0, as u_at_0, u_at_1 and so on."`
}

type projectInputs struct{ Trajectory result.Trajectory }

func project(_ runner.Job, sys *model.System, p projectParams, in projectInputs) (view.Table, error) {
	s := &in.Trajectory.Samples
	var table view.Table
	switch p.Coordinates {
	case "full":
		full := reduction.Samples{Times: s.Times, Points: s.Full(sys.Group)}
		table = view.Table{Title: "Trajectory in the full space", Columns: views.VariableColumns(sys, s.Len(), full.Point)}
	case "grid":
		table = gridTable(sys, s)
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

// gridTable has the least power of two of points that determines the coefficients.
func gridTable(sys *model.System, s *reduction.Samples) view.Table {
	const printed = 4
	d := sys.Domain()
	points := 1 << bits.Len(uint(2*d.Modes))
	full, sampler := reduction.Samples{Times: s.Times, Points: s.Full(sys.Group)}, d.NewSampler(points)
	table := view.Table{Title: "Trajectory on a grid", Notes: []string{fmt.Sprintf("Point J is at x = %.10g·J.", d.Length/float64(points))}}
	for field, name := range sys.Extended {
		values := list.Make(s.Len(), func(i int) []float64 { return sampler.Values(full.Point(i), field, 0) })
		for j := range points {
			column := views.NumberColumn(fmt.Sprint(name, "_at_", j), s.Len(), func(i int) float64 { return values[i][j] })
			column.Detail = j >= printed
			table.Columns = append(table.Columns, column)
		}
	}
	return table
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
	if len(sys.Extended) > 0 {
		views.Detail(columns[min(6, len(columns)):]...)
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

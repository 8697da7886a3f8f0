package views

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// EquilibriumTables gives the tables of equilibria.
func EquilibriumTables(sys *model.System, e result.Equilibria) []view.Table {
	n, most := len(e.Found), 0
	point := func(i int) []float64 { return e.Found[i].Root.Point }
	own := []view.Column{
		NumberColumn("phase_velocity", n, func(i int) float64 { return e.Found[i].Root.PhaseVelocity }),
		{Name: "stability", Texts: list.Make(n, func(i int) string { return stability(sys, e.Found[i]) })},
		NumberColumn("winding_time", n, func(i int) float64 { return windingTime(sys, e.Found[i]) }),
	}
	for _, s := range e.Found {
		most = max(most, len(s.Modes))
	}
	for k := range most {
		mode := func(i int) equilibrium.Mode {
			if k >= len(e.Found[i].Modes) {
				return equilibrium.Mode{Growth: math.NaN(), Frequency: math.NaN()}
			}
			return e.Found[i].Modes[k]
		}
		pair := []view.Column{
			NumberColumn(fmt.Sprintf("eigenvalue_%d_re", k+1), n, func(i int) float64 { return mode(i).Growth }),
			NumberColumn(fmt.Sprintf("eigenvalue_%d_im", k+1), n, func(i int) float64 { return mode(i).Frequency }),
		}
		own = append(own, pair...)
		if k > 0 {
			Detail(own[len(own)-2:]...)
		}
	}
	named := append(VariableColumns(sys, n, point), summaryColumns(sys, n, point)...)
	if len(sys.Extended) == 0 {
		named = append(named, Detail(SymbolColumns(sys, sys.Invariants, n, point)...)...)
	}
	if d := sys.Domain(); d != nil {
		own[0].Detail, own[2].Detail = true, true
		own = slices.Insert(own, 0, NumberColumn("velocity", n, func(i int) float64 { return e.Found[i].Root.PhaseVelocity / d.Wavenumber() }))
	}
	table := view.Table{Title: "Equilibria and traveling waves", Columns: Around(nil, named, own)}
	if e.Rarest > 0 && e.Rarest < 3 {
		table.Warnings = []string{fmt.Sprintf("only %d of the starts led to one of these, so others may have been missed; raise starts or change radius", e.Rarest)}
	}
	table.Warnings = append(table.Warnings, unresolved(sys, e)...)
	return []view.Table{table, eigenvectorTable(sys, e)}
}

// unresolved warns of fields whose last modes are not small.
func unresolved(sys *model.System, e result.Equilibria) []string {
	const noticeable = 1e-4
	var rows []int
	for i, s := range e.Found {
		if d := sys.Domain(); d != nil && d.Tail(s.Root.Point, d.Modes) > noticeable {
			rows = append(rows, i+1)
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the last modes of the rows %v are not small, so these are inexact, and may not exist at all; double modes", rows)}
}

func stability(sys *model.System, s result.Stationary) string {
	leading, scale := s.Modes[0].Growth, math.Hypot(s.Modes[0].Frequency, s.Modes[len(s.Modes)-1].Growth)
	if sys.Discrete {
		leading, scale = math.Hypot(leading, s.Modes[0].Frequency)-1, 1
	}
	switch {
	case math.Abs(leading) <= 1e-10*scale:
		return "marginal"
	case leading > 0:
		return "unstable"
	}
	return "stable"
}

// windingTime is the period of the least stable spiral, if there is one.
func windingTime(sys *model.System, s result.Stationary) float64 {
	for _, m := range s.Modes {
		if m.Frequency > 0 && sys.Discrete {
			return 2 * math.Pi / math.Atan2(m.Frequency, m.Growth)
		} else if m.Frequency > 0 {
			return 2 * math.Pi / m.Frequency
		}
	}
	return math.NaN()
}

func eigenvectorTable(sys *model.System, e result.Equilibria) view.Table {
	own := []view.Column{{Name: "equilibrium"}, {Name: "eigenvalue"}, {Name: "part"}}
	var vectors [][]float64
	for i, s := range e.Found {
		for k, m := range s.Modes {
			own[0].Integers, own[1].Integers = append(own[0].Integers, i+1, i+1), append(own[1].Integers, k+1, k+1)
			own[2].Texts, vectors = append(own[2].Texts, "real", "imag"), append(vectors, m.Real, m.Imag)
		}
	}
	named := VariableColumns(sys, len(vectors), func(i int) []float64 { return vectors[i] })
	return view.Table{Name: "eigenvectors", Title: "Eigenvectors in the slice", Columns: Around(own, named, nil)}
}

// EquilibriumFigures gives the figures of equilibria.
func EquilibriumFigures(sys *model.System, e result.Equilibria) []view.Figure {
	panel := view.Panel{X: view.Axis{Label: "Re λ"}, Y: view.Axis{Label: "Im λ"}}
	for i, s := range e.Found {
		series := view.Series{
			Mark: view.Points,
			X:    list.Make(len(s.Modes), func(k int) float64 { return s.Modes[k].Growth }),
			Y:    list.Make(len(s.Modes), func(k int) float64 { return s.Modes[k].Frequency }),
		}
		if len(e.Found) > 1 && len(e.Found) <= 8 {
			series.Label = fmt.Sprint("row ", i+1)
		}
		panel.Series = append(panel.Series, series)
	}
	return append(equilibriumDiagrams(sys, e), view.Figure{Title: "Stability eigenvalues", Panels: []view.Panel{panel}})
}

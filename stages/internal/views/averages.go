package views

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/expansion"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// An average is a column of the table of averages.
type average struct {
	name string
	of   func(expansion.Row) expansion.Estimate
	// ofPhase marks one that is 0 unless the symmetry is continuous.
	ofPhase bool
}

var flowAverages = []average{
	{name: "escape_rate", of: func(r expansion.Row) expansion.Estimate { return r.EscapeRate }},
	{name: "mean_period", of: func(r expansion.Row) expansion.Estimate { return r.MeanPeriod }},
	{name: "lyapunov", of: func(r expansion.Row) expansion.Estimate { return r.Means[expansion.Stretching] }},
	{name: "phase_velocity", ofPhase: true, of: func(r expansion.Row) expansion.Estimate { return r.Means[expansion.Phase] }},
	{name: "diffusion", ofPhase: true, of: func(r expansion.Row) expansion.Estimate {
		variance := r.Variances[expansion.Phase]
		return expansion.Estimate{Value: variance.Value / 2, Error: variance.Error / 2}
	}},
}

// observableAverages returns the averages of the user's observable k.
func observableAverages(name string, k int) []average {
	return []average{
		{name: name, of: func(r expansion.Row) expansion.Estimate { return r.Means[expansion.FirstIntegral+k] }},
		{name: name + "_variance", of: func(r expansion.Row) expansion.Estimate { return r.Variances[expansion.FirstIntegral+k] }},
	}
}

func errorName(name string) string { return name + "_error" }

// AverageColumnNames lists the columns of a table of averages with no observables.
func AverageColumnNames() []string {
	return append(columnNames(flowAverages), "order", "cycles", "cutoff", "missing_cycles")
}

// ObservableColumnNames lists the columns that an observable adds to that table.
func ObservableColumnNames(name string) []string { return columnNames(observableAverages(name, 0)) }

func columnNames(averages []average) (names []string) {
	for _, q := range averages {
		names = append(names, q.name, errorName(q.name))
	}
	return names
}

func allAverages(a result.Averages) []average {
	all := slices.Clone(flowAverages)
	for k, name := range a.Observables {
		all = append(all, observableAverages(name, k)...)
	}
	return all
}

// meaningful leaves out the averages that the symmetry makes 0.
func meaningful(a result.Averages, sys *model.System) []average {
	return slices.DeleteFunc(allAverages(a), func(q average) bool { return q.ofPhase && !sys.Group.Continuous() })
}

// orderColumns returns the columns that name a truncation.
func orderColumns(a result.Averages) []view.Column {
	n := len(a.Rows)
	columns := []view.Column{{Name: "order", Integers: list.Make(n, func(i int) int { return a.Rows[i].Order })}}
	if a.ByStability {
		columns = append(columns, NumberColumn("cutoff", n, func(i int) float64 { return expansion.Cutoff(a.Rows[i].Order) }))
	}
	return columns
}

// estimateColumns returns a column of values and one of their errors.
func estimateColumns(name string, n int, estimate func(row int) expansion.Estimate) (values, errors view.Column) {
	errors = NumberColumn(errorName(name), n, func(i int) float64 { return estimate(i).Error })
	errors.Detail = true
	return NumberColumn(name, n, func(i int) float64 { return estimate(i).Value }), errors
}

func averageColumns(a result.Averages, q average) (values, errors view.Column) {
	return estimateColumns(q.name, len(a.Rows), func(i int) expansion.Estimate { return q.of(a.Rows[i]) })
}

// AverageTables gives the tables of a cycle expansion.
func AverageTables(sys *model.System, a result.Averages) []view.Table {
	table := view.Table{
		Title: "Cycle averages by order, from the " + a.FunctionName(), Key: "order", Shape: view.Approximations,
		Columns: append(orderColumns(a), view.Column{Name: "cycles", Integers: list.Make(len(a.Rows), func(i int) int { return a.Rows[i].Cycles })}),
		Notes:   averageNotes(a), Warnings: AverageWarnings(a),
	}
	var errorColumns []view.Column
	for _, q := range allAverages(a) {
		values, errors := averageColumns(a, q)
		table.Columns, errorColumns = append(table.Columns, values), append(errorColumns, errors)
	}
	table.Columns = append(table.Columns, errorColumns...)
	for _, q := range meaningful(a, sys) {
		best := q.of(a.Best())
		if a.Zeta && q.name == "mean_period" {
			// The two functions share their zero but not their slope there.
			q.name = "zeta_mean_period"
		}
		table.Estimates = append(table.Estimates, view.Estimate{Quantity: q.name, Method: "cycles", Value: best.Value, Error: best.Error})
	}

	tables := []view.Table{table}
	if len(a.Terms) > 0 {
		tables = append(tables, termTable(a))
	}
	if len(a.Representations) > 0 {
		tables = append(tables, zeroTable(a))
	}
	for i := range tables {
		tables[i] = markMissing(a.Coverage, tables[i])
	}
	return append(tables, lackingTables(sys, a.Coverage)...)
}

func termTable(a result.Averages) view.Table {
	n := len(a.Terms)
	return view.Table{
		Name: "terms", Title: "Terms of 1/ζ = 1 − Σ (fundamental + curvature), at its zero", Key: "order", BriefRows: n,
		Columns: append(orderColumns(a),
			NumberColumn("fundamental", n, func(i int) float64 { return a.Terms[i].Fundamental }),
			NumberColumn("curvature", n, func(i int) float64 { return a.Terms[i].Curvature })),
	}
}

func zeroTable(a result.Averages) view.Table {
	n := len(a.Rows)
	table := view.Table{
		Name: "representations", Title: "Leading zero s of each representation m", Key: "order", Shape: view.Approximations,
		BriefRows: n, Columns: orderColumns(a),
	}
	var errorColumns []view.Column
	for _, r := range a.Representations {
		re, reError := estimateColumns(fmt.Sprintf("zero_%d_re", r.M), n, func(i int) expansion.Estimate { return r.Zeros[i].Re })
		im, imError := estimateColumns(fmt.Sprintf("zero_%d_im", r.M), n, func(i int) expansion.Estimate { return r.Zeros[i].Im })
		table.Columns, errorColumns = append(table.Columns, re, im), append(errorColumns, reError, imError)
		table.Warnings = append(table.Warnings, zeroWarnings(r)...)
	}
	table.Columns = append(table.Columns, errorColumns...)
	return table
}

// AverageFigures gives the figures of a cycle expansion.
func AverageFigures(sys *model.System, a result.Averages) []view.Figure {
	order := view.Axis{Label: "order"}
	if a.ByStability {
		order.Label = "order (log₂ of the cutoff)"
	}
	orders := list.Make(len(a.Rows), func(i int) float64 { return float64(a.Rows[i].Order) })
	figure := view.Figure{Title: "Convergence of the cycle averages", Columns: 3}
	errorPanel := view.Panel{X: order, Y: view.Axis{Label: "estimated error", Log: true}}
	for i, q := range meaningful(a, sys) {
		values, errors := averageColumns(a, q)
		series := view.Series{Mark: view.LinePoints, Color: view.Blue + view.Color(i)%view.Black, X: orders, Y: values.Numbers}
		figure.Panels = append(figure.Panels, view.Panel{X: order, Y: view.Axis{Label: q.name}, Series: []view.Series{series}})
		// The errors keep the colours of their panels, which serve as the legend.
		series.Y = errors.Numbers
		errorPanel.Series = append(errorPanel.Series, series)
	}
	if !math.IsNaN(a.Best().EscapeRate.Error) {
		figure.Panels = append(figure.Panels, errorPanel)
	}
	if len(figure.Panels) == 4 {
		figure.Columns = 2
	}
	return []view.Figure{figure}
}

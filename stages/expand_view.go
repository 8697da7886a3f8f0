package stages

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/expansion"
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

func (a averages) all() []average {
	all := slices.Clone(flowAverages)
	for k, name := range a.Observables {
		all = append(all, observableAverages(name, k)...)
	}
	return all
}

// meaningful leaves out the averages that the symmetry makes 0.
func (a averages) meaningful(sys *system) []average {
	return slices.DeleteFunc(a.all(), func(q average) bool { return q.ofPhase && !sys.group.Continuous() })
}

func (a averages) functionName() string {
	if a.Zeta {
		return "dynamical zeta function"
	}
	return "spectral determinant"
}

// orderColumns returns the columns that name a truncation.
func (a averages) orderColumns() []view.Column {
	n := len(a.Rows)
	columns := []view.Column{{Name: "order", Integers: collect(n, func(i int) int { return a.Rows[i].Order })}}
	if a.ByStability {
		columns = append(columns, numberColumn("cutoff", n, func(i int) float64 { return expansion.Cutoff(a.Rows[i].Order) }))
	}
	return columns
}

// estimateColumns returns a column of values and one of their errors.
func estimateColumns(name string, n int, estimate func(row int) expansion.Estimate) (values, errors view.Column) {
	errors = numberColumn(errorName(name), n, func(i int) float64 { return estimate(i).Error })
	errors.Detail = true
	return numberColumn(name, n, func(i int) float64 { return estimate(i).Value }), errors
}

func (a averages) columns(q average) (values, errors view.Column) {
	return estimateColumns(q.name, len(a.Rows), func(i int) expansion.Estimate { return q.of(a.Rows[i]) })
}

func averageTables(sys *system, a averages) []view.Table {
	table := view.Table{
		Title: "Cycle averages by order, from the " + a.functionName(), Key: "order", Shape: view.Approximations,
		Columns: append(a.orderColumns(), view.Column{Name: "cycles", Integers: collect(len(a.Rows), func(i int) int { return a.Rows[i].Cycles })}),
		Notes:   a.notes(), Warnings: a.warnings(),
	}
	var errorColumns []view.Column
	for _, q := range a.all() {
		values, errors := a.columns(q)
		table.Columns, errorColumns = append(table.Columns, values), append(errorColumns, errors)
	}
	table.Columns = append(table.Columns, errorColumns...)
	for _, q := range a.meaningful(sys) {
		best := q.of(a.best())
		if a.Zeta && q.name == "mean_period" {
			// The two functions share their zero but not their slope there.
			q.name = "zeta_mean_period"
		}
		table.Estimates = append(table.Estimates, view.Estimate{Quantity: q.name, Method: "cycles", Value: best.Value, Error: best.Error})
	}

	tables := []view.Table{table}
	if len(a.Terms) > 0 {
		tables = append(tables, a.termTable())
	}
	if len(a.Representations) > 0 {
		tables = append(tables, a.zeroTable())
	}
	for i := range tables {
		tables[i] = a.Coverage.markMissing(tables[i])
	}
	return tables
}

func (a averages) termTable() view.Table {
	n := len(a.Terms)
	return view.Table{
		Name: "terms", Title: "Terms of 1/ζ = 1 − Σ (fundamental + curvature), at its zero", Key: "order", BriefRows: n,
		Columns: append(a.orderColumns(),
			numberColumn("fundamental", n, func(i int) float64 { return a.Terms[i].Fundamental }),
			numberColumn("curvature", n, func(i int) float64 { return a.Terms[i].Curvature })),
	}
}

func (a averages) zeroTable() view.Table {
	n := len(a.Rows)
	table := view.Table{
		Name: "representations", Title: "Leading zero s of each representation m", Key: "order", Shape: view.Approximations,
		BriefRows: n, Columns: a.orderColumns(),
	}
	var errorColumns []view.Column
	for _, r := range a.Representations {
		re, reError := estimateColumns(fmt.Sprintf("zero_%d_re", r.M), n, func(i int) expansion.Estimate { return r.Zeros[i].Re })
		im, imError := estimateColumns(fmt.Sprintf("zero_%d_im", r.M), n, func(i int) expansion.Estimate { return r.Zeros[i].Im })
		table.Columns, errorColumns = append(table.Columns, re, im), append(errorColumns, reError, imError)
		table.Warnings = append(table.Warnings, r.warnings()...)
	}
	table.Columns = append(table.Columns, errorColumns...)
	return table
}

func averageFigures(sys *system, a averages) []view.Figure {
	order := view.Axis{Label: "order"}
	if a.ByStability {
		order.Label = "order (log₂ of the cutoff)"
	}
	orders := collect(len(a.Rows), func(i int) float64 { return float64(a.Rows[i].Order) })
	figure := view.Figure{Title: "Convergence of the cycle averages", Columns: 3}
	errorPanel := view.Panel{X: order, Y: view.Axis{Label: "estimated error", Log: true}}
	for i, q := range a.meaningful(sys) {
		values, errors := a.columns(q)
		series := view.Series{Mark: view.LinePoints, Color: view.Blue + view.Color(i)%view.Black, X: orders, Y: values.Numbers}
		figure.Panels = append(figure.Panels, view.Panel{X: order, Y: view.Axis{Label: q.name}, Series: []view.Series{series}})
		// The errors keep the colours of their panels, which serve as the legend.
		series.Y = errors.Numbers
		errorPanel.Series = append(errorPanel.Series, series)
	}
	if !math.IsNaN(a.best().EscapeRate.Error) {
		figure.Panels = append(figure.Panels, errorPanel)
	}
	if len(figure.Panels) == 4 {
		figure.Columns = 2
	}
	return []view.Figure{figure}
}

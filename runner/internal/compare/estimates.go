package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// An Estimate is a headline result, with the stage that gave it.
type Estimate struct {
	view.Estimate
	Stage string
}

// Estimates lists the headline results in a stage's tables.
func Estimates(stage string, tables []view.Table) []Estimate {
	var all []Estimate
	for _, t := range tables {
		for _, e := range t.Estimates {
			all = append(all, Estimate{e, stage})
		}
	}
	return all
}

// Text returns the value with its error.
func (e Estimate) Text() string { return tabular.Uncertain(e.Value, e.Error) }

// Source names the method, and the stage too if another of the estimates has
// the same quantity by the same method from a different stage.
func (e Estimate) Source(among []Estimate) string {
	if e.Method == "" {
		return e.Stage
	}
	for _, other := range among {
		if other.Method == e.Method && other.Quantity == e.Quantity && other.Stage != e.Stage {
			return e.Method + " (" + e.Stage + ")"
		}
	}
	return e.Method
}

// ByQuantity groups estimates, in the order in which the quantities first occur.
func ByQuantity(estimates []Estimate) [][]Estimate {
	var groups [][]Estimate
	for _, e := range estimates {
		if at := slices.IndexFunc(groups, func(g []Estimate) bool { return g[0].Quantity == e.Quantity }); at >= 0 {
			groups[at] = append(groups[at], e)
		} else {
			groups = append(groups, []Estimate{e})
		}
	}
	return groups
}

// Disagreement returns the largest difference between two of the estimates, in
// units of their errors added in quadrature. It is NaN if no pair can be judged.
func Disagreement(estimates []Estimate) float64 {
	worst := math.NaN()
	for i, a := range estimates {
		for _, b := range estimates[:i] {
			if err := math.Hypot(a.Error, b.Error); err > 0 && !math.IsInf(err, 0) {
				if d := math.Abs(a.Value-b.Value) / err; math.IsNaN(worst) || d > worst {
					worst = d
				}
			}
		}
	}
	return worst
}

// methodsTable sets side by side the quantities that a case has estimated more
// than once. It has no rows if there are none.
func methodsTable(estimates []Estimate) view.Table {
	groups := slices.DeleteFunc(ByQuantity(estimates), func(g []Estimate) bool { return len(g) < 2 })
	var sources []string
	for _, e := range slices.Concat(groups...) {
		sources = appendNew(sources, e.Source(estimates))
	}
	t := textTable("The methods side by side", "quantity", append(sources, "difference / error"))
	for _, group := range groups {
		row := slices.Repeat([]string{tabular.Missing}, len(t.Columns))
		row[0] = group[0].Quantity
		for _, e := range group {
			row[1+slices.Index(sources, e.Source(estimates))] = e.Text()
		}
		if d := Disagreement(group); !math.IsNaN(d) {
			row[len(row)-1] = fmt.Sprintf("%.1f", d)
		}
		addRow(&t, row)
	}
	return t
}

// casesTable sets each case's estimates side by side.
func casesTable(estimates [][]Estimate, labels []string) view.Table {
	t := textTable("Final estimates", "quantity", append([]string{"method"}, labels...))
	all := slices.Concat(estimates...)
	for _, group := range ByQuantity(all) {
		var done []string
		for _, e := range group {
			source := e.Source(all)
			if slices.Contains(done, source) {
				continue
			}
			done = append(done, source)
			row := []string{e.Quantity, source}
			for _, own := range estimates {
				text := tabular.Missing
				if at := slices.IndexFunc(own, func(o Estimate) bool { return o.Quantity == e.Quantity && o.Source(all) == source }); at >= 0 {
					text = own[at].Text()
				}
				row = append(row, text)
			}
			addRow(&t, row)
		}
	}
	return t
}

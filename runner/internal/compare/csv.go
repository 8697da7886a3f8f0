package compare

import (
	"math"
	"slices"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// longTable puts the whole comparison in one table, with a column per case. A
// cell is empty where the case has no value.
func (c *comparison) longTable() view.Table {
	t := textTable("", "section", append([]string{"stage", "key", "quantity"}, c.labels...))
	row := make([]string, 0, len(t.Columns))
	add := func(section, stage, key, quantity string, cell func(i int) string) {
		row = append(row[:0], section, stage, key, quantity)
		for i := range c.labels {
			row = append(row, cell(i))
		}
		addRow(&t, row)
	}
	for _, s := range c.settings {
		add("setting", "", "", s.Path, func(i int) string {
			if s.Values[i] == nil {
				return ""
			}
			return *s.Values[i]
		})
	}
	for _, a := range c.stages {
		for _, name := range a.names {
			columns := a.columns(name)
			for k := range a.key.Len() {
				add("value", a.stage, tabular.Exact(a.key, k), name, func(i int) string {
					if row, found := a.cell(columns[i], i, k); found {
						return tabular.Exact(columns[i], row)
					}
					return ""
				})
			}
		}
		for _, q := range a.convergences() {
			add("best", a.stage, "", q.Quantity, func(i int) string { return exact(q.Limits[i].Value) })
			add("error", a.stage, "", q.Quantity, func(i int) string { return exact(q.Limits[i].Error) })
			add("digits", a.stage, "", q.Quantity, func(i int) string { return exact(q.Limits[i].Digits) })
		}
	}
	if a := c.members; a != nil {
		for _, k := range a.unshared() {
			add("member", a.stage, tabular.Exact(a.key, k), a.key.Name, func(i int) string {
				if !slices.Contains(a.present, i) {
					return ""
				}
				return strconv.FormatBool(a.rows[i][k] >= 0)
			})
		}
	}
	for _, warning := range c.warnings {
		add("warning", "", "", warning, func(int) string { return "" })
	}
	return t
}

func exact(n tabular.Number) string {
	if math.IsNaN(float64(n)) {
		return ""
	}
	return strconv.FormatFloat(float64(n), 'g', -1, 64)
}

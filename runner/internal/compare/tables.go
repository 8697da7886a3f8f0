package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// tables lays the comparison out for a reader.
func (c *comparison) tables(mostRows int) []view.Table {
	tables := []view.Table{settingsTable(c.settings, c.labels)}
	for _, exact := range c.stages {
		a := *exact
		a.tables = slices.Clone(a.tables)
		for i, t := range a.tables {
			a.tables[i] = tabular.WithoutNoise(t)
		}
		tables = append(tables, a.valueTables(c.labels, mostRows)...)
		if convergences := a.convergences(); len(convergences) > 0 {
			tables = append(tables, convergenceTable(a.stage, convergences, c.labels))
		}
	}
	if c.members != nil {
		tables = append(tables, c.members.memberTable(c.labels, mostRows))
	}
	if len(c.warnings) > 0 {
		tables = append(tables, view.Table{Warnings: c.warnings})
	}
	return tables
}

// valueTables returns one table of the columns on which the cases agree, and a
// table for each other column, with the cases side by side.
func (a *alignment) valueTables(labels []string, mostRows int) []view.Table {
	keys := count(a.key.Len())
	if a.shape != view.Approximations {
		keys = keys[:min(len(keys), mostRows)]
	}
	start := func(title string) view.Table {
		return view.Table{Title: a.stage + ": " + title, Columns: []view.Column{pick(a.key, keys)}, Notes: leftOut(a.key.Len() - len(keys))}
	}
	agreed := start(a.title)
	var tables []view.Table
	for _, name := range a.names {
		if merged, agree := a.merge(name); agree {
			agreed.Columns = append(agreed.Columns, pick(merged, keys))
			continue
		}
		t := start(name)
		for i, column := range a.columns(name) {
			column.Name = labels[i]
			t.Columns = append(t.Columns, pick(column, gather(a.rows[i], keys, -1)))
		}
		tables = append(tables, t)
	}
	if len(agreed.Columns) == 1 {
		return tables
	}
	var agreeing []string
	for _, i := range a.present {
		agreeing = append(agreeing, labels[i])
	}
	note := "These values are the same in " + strings.Join(agreeing, ", ")
	if len(a.present) == 1 {
		note = "These values are those of " + agreeing[0]
	} else if len(a.unshared()) > 0 {
		note += ", wherever they have the row"
	}
	agreed.Notes = slices.Insert(agreed.Notes, 0, note+".")
	return slices.Insert(tables, 0, agreed)
}

// merge returns a column's value at every key, if all the cases that have the
// key agree on it. Only sets are merged although their rows differ, since the
// table of their members tells which case has which.
func (a *alignment) merge(name string) (merged view.Column, agree bool) {
	columns := a.columns(name)
	for _, i := range a.present {
		if columns[i].Len() == 0 || !sameType(columns[i], columns[a.present[0]]) {
			return merged, false
		}
	}
	merged.Name = name
	for k := range a.key.Len() {
		for _, i := range a.present {
			switch row := a.rows[i][k]; {
			case row < 0:
				if a.shape != view.Members {
					return merged, false
				}
			case merged.Len() == k:
				appendCell(&merged, columns[i], row)
			case !sameCell(merged, k, columns[i], row):
				return merged, false
			}
		}
	}
	return merged, true
}

func convergenceTable(stage string, convergences []convergence, labels []string) view.Table {
	t := textTable(stage+": converged digits", "quantity", labels)
	for _, c := range convergences {
		row := []string{c.Quantity}
		for _, l := range c.Limits {
			text := tabular.Uncertain(float64(l.Value), float64(l.Error))
			if !math.IsNaN(float64(l.Digits)) {
				text += fmt.Sprintf(" (%.0f)", l.Digits)
			}
			row = append(row, text)
		}
		addRow(&t, row)
	}
	t.Notes = []string{"Each case's last row, with its error and, in brackets, the significant digits that have converged."}
	return t
}

func (a *alignment) memberTable(labels []string, mostRows int) view.Table {
	unshared := a.unshared()
	if len(unshared) == 0 {
		return view.Table{Notes: []string{fmt.Sprintf("%s: the cases that have this table have the same %d rows.", a.stage, a.key.Len())}}
	}
	keys := unshared[:min(len(unshared), mostRows)]
	t := view.Table{Title: a.stage + ": rows that only some cases have", Columns: []view.Column{pick(a.key, keys)}}
	var sizes []string
	for _, i := range a.present {
		column := view.Column{Name: labels[i]}
		for _, k := range keys {
			mark := "yes"
			if a.rows[i][k] < 0 {
				mark = tabular.Missing
			}
			column.Texts = append(column.Texts, mark)
		}
		t.Columns = append(t.Columns, column)
		sizes = append(sizes, fmt.Sprintf("%s has %d", labels[i], a.tables[i].Len()))
	}
	t.Notes = append(leftOut(len(unshared)-len(keys)),
		fmt.Sprintf("Of %d rows, %d are shared: %s.", a.key.Len(), a.key.Len()-len(unshared), strings.Join(sizes, ", ")))
	return t
}

func leftOut(rows int) []string {
	if rows == 0 {
		return nil
	}
	return []string{fmt.Sprintf("… and %d more; compare with --format csv lists them all.", rows)}
}

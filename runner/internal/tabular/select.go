package tabular

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
)

// Rows returns rows from to to-1 of a table, sharing their memory.
func Rows(t view.Table, from, to int) view.Table {
	t.Columns = slices.Clone(t.Columns)
	for i := range t.Columns {
		c := &t.Columns[i]
		c.Numbers, c.Integers, c.Texts = part(c.Numbers, from, to), part(c.Integers, from, to), part(c.Texts, from, to)
	}
	return t
}

func part[T any](values []T, from, to int) []T {
	return values[min(from, len(values)):min(to, len(values))]
}

// WithoutDetail returns a table without its Detail columns.
func WithoutDetail(t view.Table) view.Table {
	t.Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c view.Column) bool { return c.Detail })
	return t
}

// Column returns the table's column with this name, if it has one.
func Column(t view.Table, name string) (view.Column, bool) {
	for _, c := range t.Columns {
		if c.Name == name {
			return c, true
		}
	}
	return view.Column{}, false
}

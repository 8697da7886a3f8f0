package views

import (
	"fmt"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// markMissing marks a table that is made from a set with missing cycles.
func markMissing(c result.Coverage, t view.Table) view.Table {
	if len(c.Missing) == 0 {
		return t
	}
	t.Columns = append(t.Columns, view.Column{Name: "missing_cycles", Integers: list.Make(t.Len(), func(int) int { return len(c.Missing) })})
	t.Warnings = append(t.Warnings, fmt.Sprintf("incomplete: %d admissible cycles are missing, from %s on, and allow_missing let that pass",
		len(c.Missing), c.Missing[0].Word))
	return t
}

// annotate returns a table of cycles with what it lacks noted, and then tables of that.
func annotate(c result.Coverage, t view.Table) []view.Table {
	tables := []view.Table{markMissing(c, t)}
	if n := len(c.Unresolved); n > 0 {
		note := fmt.Sprintf("%d more cycles, if they exist, are unresolved: too near the cusp for the flow to be followed in double precision. "+
			"Their weights 1/|Λ| add up to less than %.1e.", n, c.UnresolvedWeight())
		tables[0].Notes = append(tables[0].Notes, note)
		if c.UnresolvedWeight() > 1e-6 {
			tables[0].Warnings = append(tables[0].Warnings, note)
		}
		tables = append(tables, view.Table{
			Name: "unresolved", Title: "Unresolved cycles", Key: "itinerary",
			Columns: append(wordColumns(n, func(i int) symbolic.Word { return c.Unresolved[i].Word }),
				NumberColumn("weight_bound", n, func(i int) float64 { return c.Unresolved[i].Weight })),
		})
	}
	if n := len(c.Missing); n > 0 {
		tables = append(tables, view.Table{
			Name: "missing", Title: "Missing cycles", Key: "itinerary",
			Columns: append(wordColumns(n, func(i int) symbolic.Word { return c.Missing[i].Word }),
				view.Column{Name: "cause", Texts: list.Make(n, func(i int) string { return c.Missing[i].Cause })}),
		})
	}
	return tables
}

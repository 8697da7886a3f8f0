package views

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// markMissing marks a table that is made from a set which is known to be incomplete, or
// whose lengths are those of a section that the user has not seen.
func markMissing(c result.Coverage, t view.Table) view.Table {
	mark := func(name string, count int) {
		t.Columns = append(t.Columns, view.Column{Name: name, Integers: slices.Repeat([]int{count}, t.Len())})
	}
	if c.Choice != "" && t.Name == "" {
		t.Notes = append(t.Notes, c.Choice)
	}
	if len(c.Missing) > 0 {
		mark("missing_cycles", len(c.Missing))
		t.Warnings = append(t.Warnings, fmt.Sprintf("incomplete: %d admissible cycles are missing, from %s on, and allow_missing let that pass",
			len(c.Missing), c.Missing[0].Word))
	}
	if c.Depth > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("incomplete: the return map could not be followed nearer than %.1e to a cusp or a jump, "+
			"and the cycles that pass nearer are left out", c.Depth))
	}
	if len(c.Lacking) > 0 {
		const named = 8
		mark("lacking_cycles", len(c.Lacking))
		periods := strings.Join(list.Make(min(len(c.Lacking), named), func(i int) string { return fmt.Sprintf("%.6g", c.Lacking[i].Period) }), ", ")
		if len(c.Lacking) > named {
			periods += fmt.Sprintf(" and %d more", len(c.Lacking)-named)
		}
		t.Warnings = append(t.Warnings, fmt.Sprintf("incomplete: the trajectory comes close to cycles that the return map does not have, "+
			"from length %d on, with the periods %s. So the map does not describe the whole attractor, which may have several sheets; "+
			"try another section, or find_cycles", c.Lacking[0].Length, periods))
	}
	return t
}

// lackingTables returns the table of the cycles that a set is known to lack, if there are any.
func lackingTables(sys *model.System, c result.Coverage) []view.Table {
	n := len(c.Lacking)
	if n == 0 {
		return nil
	}
	own := []view.Column{
		{Name: "cycle", Texts: list.Make(n, func(i int) string { return c.Lacking[i].Name })},
		{Name: "length", Integers: list.Make(n, func(i int) int { return c.Lacking[i].Length })},
		NumberColumn("period", n, func(i int) float64 { return c.Lacking[i].Period }),
		NumberColumn("exponent", n, func(i int) float64 { return c.Lacking[i].Stretch / c.Lacking[i].Period }),
	}
	return []view.Table{{
		Name: "lacking", Title: "Cycles that the set lacks", Key: "cycle",
		Columns: Around(own, Detail(VariableColumns(sys, n, func(i int) []float64 { return c.Lacking[i].Point })...), nil),
	}}
}

// annotate returns a table of cycles with what it lacks noted, and then tables of that.
func annotate(sys *model.System, c result.Coverage, t view.Table) []view.Table {
	tables := append([]view.Table{markMissing(c, t)}, lackingTables(sys, c)...)
	if n := len(c.Unresolved); n > 0 {
		const deep, marginal = "too near the cusp for the flow to be followed in double precision", "not found, and so nearly pruned that the return map cannot tell"
		causes := list.Make(n, func(i int) string { return []string{deep, marginal}[indicator(c.Unresolved[i].Marginal)] })
		note := fmt.Sprintf("%d more cycles, if they exist, are unresolved: %s. Their weights 1/|Λ| add up to less than %.1e.",
			n, strings.Join(slices.Compact(slices.Sorted(slices.Values(causes))), "; or "), c.UnresolvedWeight())
		tables[0].Notes = append(tables[0].Notes, note)
		if c.UnresolvedWeight() > 1e-6 {
			tables[0].Warnings = append(tables[0].Warnings, note)
		}
		tables = append(tables, view.Table{
			Name: "unresolved", Title: "Unresolved cycles", Key: "itinerary",
			Columns: append(wordColumns(n, func(i int) symbolic.Word { return c.Unresolved[i].Word }),
				NumberColumn("weight_bound", n, func(i int) float64 { return c.Unresolved[i].Weight }), view.Column{Name: "cause", Texts: causes, Detail: true}),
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

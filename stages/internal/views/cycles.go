package views

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// fullItinerary names the lobes that a cycle of a flip-symmetric flow visits.
func fullItinerary(orbit *shooting.Orbit) string {
	var changes []byte
	for k := range orbit.Len() {
		if orbit.OnSection(k + 1) {
			changes = append(changes, '0'+byte(indicator(orbit.Flips[k])))
		}
	}
	return symbolic.Word(changes).Unfold()
}

func indicator(b bool) int {
	if b {
		return 1
	}
	return 0
}

// cycleTable returns a table with the columns that every table of cycles starts with.
func cycleTable(sys *model.System, c result.Cycles, title string) view.Table {
	n, first := len(c.Cycles), &c.Cycles[0]
	t := view.Table{Title: title, Key: "cycle", Shape: view.Members}
	texts := func(name string, of func(*result.Cycle) string) view.Column {
		return view.Column{Name: name, Texts: list.Make(n, func(i int) string { return of(&c.Cycles[i]) })}
	}
	integers := func(name string, of func(*result.Cycle) int) view.Column {
		return view.Column{Name: name, Integers: list.Make(n, func(i int) int { return of(&c.Cycles[i]) })}
	}
	numbers := func(name string, of func(*result.Cycle) float64) view.Column {
		return NumberColumn(name, n, func(i int) float64 { return of(&c.Cycles[i]) })
	}
	add := func(wanted bool, column func() view.Column) {
		if wanted {
			t.Columns = append(t.Columns, column())
		}
	}
	worded := first.Itinerary != ""
	if worded {
		t.Key = "itinerary"
	}
	t.Columns = []view.Column{texts(t.Key, (*result.Cycle).Name)}
	add(slices.ContainsFunc(c.Cycles, func(c result.Cycle) bool { return c.Length > 0 }), func() view.Column { return integers("length", func(c *result.Cycle) int { return c.Length }) })
	t.Columns = append(t.Columns, numbers("period", func(c *result.Cycle) float64 { return c.Orbit.Period() }),
		numbers("phase", func(c *result.Cycle) float64 { return c.Phase(sys.Group) }))
	t.Columns[len(t.Columns)-1].Detail = !worded && !sys.Group.Continuous()
	add(sys.Group.Folds() && worded, func() view.Column {
		return texts("full_itinerary", func(c *result.Cycle) string { return fullItinerary(&c.Orbit) })
	})
	add(sys.Group.Folds(), func() view.Column {
		return numbers("full_period", func(c *result.Cycle) float64 { return c.Orbit.Period() * float64(c.ClosingRepeats()) })
	})
	add(len(sys.Group.Flip) > 0 && !worded, func() view.Column { return reflectedColumn(c) })
	for k, a := range ownAngles(sys) {
		t.Columns = append(t.Columns, integers("winding_"+sys.Variables[a.Index], func(c *result.Cycle) int { return c.Windings[k] }))
	}
	add(slices.ContainsFunc(c.Cycles, func(c result.Cycle) bool { return c.PeriodError > 0 }), func() view.Column {
		return Detail(numbers("period_error", func(c *result.Cycle) float64 { return c.PeriodError }))[0]
	})
	t.Warnings, t.Notes = slices.Clone(c.Warnings), slices.Clone(c.Notes)
	if c.Census != nil {
		t.Notes = censusNotes(sys, c)
		t.Columns = append(t.Columns, Detail(integers("hits", func(c *result.Cycle) int { return c.Hits }),
			integers("near_trajectory", func(c *result.Cycle) int { return indicator(!c.Outside) }))...)
	}
	return t
}

func reflectedColumn(c result.Cycles) view.Column {
	return view.Column{Name: "reflected", Integers: list.Make(len(c.Cycles), func(i int) int { return indicator(c.Cycles[i].Orbit.Closure().Flipped) })}
}

// finishCycleTable returns a table of cycles with its last columns and its notes,
// and then the tables of what the set lacks.
func finishCycleTable(sys *model.System, c result.Cycles, t view.Table) []view.Table {
	tables := annotate(sys, c.Coverage, t)
	if t.Key == "cycle" {
		return tables
	}
	// Beside an itinerary these say nothing new, so they come after all others.
	last := []view.Column{{Name: "cycle", Texts: t.Columns[0].Texts}}
	if len(sys.Group.Flip) > 0 {
		last = append(last, reflectedColumn(c))
	}
	tables[0].Columns = Around(tables[0].Columns, Detail(last...), nil)
	return tables
}

// CycleTables gives the tables of a set of cycles.
func CycleTables(sys *model.System, c result.Cycles) []view.Table {
	n, table := len(c.Cycles), cycleTable(sys, c, "Prime cycles")
	own := append(table.Columns, NumberColumn("residual", n, func(i int) float64 { return c.Cycles[i].Residual }))
	table.Columns = Around(own, Detail(VariableColumns(sys, n, func(i int) []float64 { return c.Cycles[i].Orbit.Point(0) })...), nil)
	if c.Census != nil {
		return append(finishCycleTable(sys, c, table), censusTables(sys, c)...)
	}
	return finishCycleTable(sys, c, table)
}

// cycleColors tell the first few cycles of a figure apart.
var cycleColors = []view.Color{view.Blue, view.Green, view.Red, view.Cyan}

// CycleFigures gives the figures of a set of cycles.
func CycleFigures(sys *model.System, c result.Cycles) []view.Figure {
	axes := defaultAxes(sys, c.Template)
	panel := axes.panel()
	for i := range min(len(c.Cycles), len(cycleColors)) {
		// A cycle that lies on the slice border has no picture in the slice.
		if path, err := c.Path(sys, i, c.Cycles[i].ClosingRepeats(), 0); err == nil {
			panel.Series = append(panel.Series, axes.series(path.Points, path.Times, view.Series{Label: c.Cycles[i].Name(), Color: cycleColors[i]}))
		}
	}
	figures := append(cycleDiagrams(sys, c), view.Figure{Title: "The shortest cycles", Panels: []view.Panel{panel}})
	if c.Census != nil {
		figures = append(figures, shadowFigure(sys, c))
	}
	return figures
}

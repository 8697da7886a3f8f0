package views

import (
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// fullItinerary names the lobes that a cycle of a flip-symmetric flow visits.
func fullItinerary(c result.Cycles, i int) string {
	orbit := &c.Cycles[i].Orbit
	var changes []byte
	for k := range orbit.Len() {
		if orbit.OnSection(k + 1) {
			changes = append(changes, '0'+byte(orbit.Phases[k]/math.Pi))
		}
	}
	return symbolic.Word(changes).Unfold()
}

// cycleColumns returns the columns that every table of cycles starts with.
func cycleColumns(c result.Cycles, sys *model.System) []view.Column {
	n := len(c.Words)
	columns := append(wordColumns(n, func(i int) symbolic.Word { return c.Words[i] }),
		NumberColumn("period", n, func(i int) float64 { return c.Cycles[i].Orbit.Period() }),
		NumberColumn("phase", n, func(i int) float64 { return c.Phase(sys, i) }))
	if len(sys.Group.Flip) == 0 {
		return columns
	}
	periods, phases := columns[2].Numbers, columns[3].Numbers
	return append(columns, view.Column{Name: "full_itinerary", Texts: list.Make(n, func(i int) string { return fullItinerary(c, i) })},
		NumberColumn("full_period", n, func(i int) float64 { return periods[i] * (1 + phases[i]/math.Pi) }))
}

// CycleTables gives the tables of a set of cycles.
func CycleTables(sys *model.System, c result.Cycles) []view.Table {
	n := len(c.Words)
	own := append(cycleColumns(c, sys), NumberColumn("residual", n, func(i int) float64 { return c.Cycles[i].Residual }))
	named := Detail(VariableColumns(sys, n, func(i int) []float64 { return c.Cycles[i].Orbit.Point(0) })...)
	return annotate(c.Coverage, view.Table{Title: "Prime cycles", Key: "itinerary", Shape: view.Members, Columns: Around(own, named, nil)})
}

// cycleColors tell the first few cycles of a figure apart.
var cycleColors = []view.Color{view.Blue, view.Green, view.Red, view.Cyan}

// CycleFigures gives the figures of a set of cycles.
func CycleFigures(sys *model.System, c result.Cycles) []view.Figure {
	axes := defaultAxes(sys, c.Section.Template)
	panel := axes.panel()
	for i := range min(len(c.Words), len(cycleColors)) {
		style := view.Series{Label: string(c.Words[i]), Color: cycleColors[i]}
		panel.Series = append(panel.Series, axes.series(c.Path(sys, i, c.ClosingRepeats(sys, i)).Points, nil, style))
	}
	return []view.Figure{{Title: "The shortest cycles", Panels: []view.Panel{panel}}}
}

package stages

import (
	"context"
	"math"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// phase returns the accumulated phase of cycle i, or under a flip 0 or π.
func (c cycleSet) phase(sys *system, i int) float64 {
	switch orbit := &c.Cycles[i].Orbit; {
	case sys.group.Continuous():
		return orbit.Phase()
	case orbit.Flipped():
		return math.Pi
	}
	return 0
}

// fullItinerary names the lobes that a cycle of a flip-symmetric flow visits.
func (c cycleSet) fullItinerary(i int) string {
	orbit := &c.Cycles[i].Orbit
	var changes []byte
	for k := range orbit.Len() {
		if orbit.OnSection(k + 1) {
			changes = append(changes, '0'+byte(orbit.Phases[k]/math.Pi))
		}
	}
	return symbolic.Word(changes).Unfold()
}

// columns returns the columns that every table of cycles starts with.
func (c cycleSet) columns(sys *system) []view.Column {
	n := len(c.Words)
	columns := append(wordColumns(n, func(i int) symbolic.Word { return c.Words[i] }),
		numberColumn("period", n, func(i int) float64 { return c.Cycles[i].Orbit.Period() }),
		numberColumn("phase", n, func(i int) float64 { return c.phase(sys, i) }))
	if len(sys.group.Flip) == 0 {
		return columns
	}
	periods, phases := columns[2].Numbers, columns[3].Numbers
	return append(columns, view.Column{Name: "full_itinerary", Texts: collect(n, c.fullItinerary)},
		numberColumn("full_period", n, func(i int) float64 { return periods[i] * (1 + phases[i]/math.Pi) }))
}

func cycleTables(sys *system, c cycleSet) []view.Table {
	n := len(c.Words)
	own := append(c.columns(sys), numberColumn("residual", n, func(i int) float64 { return c.Cycles[i].Residual }))
	named := detail(sys.variableColumns(n, func(i int) []float64 { return c.Cycles[i].Orbit.Point(0) })...)
	return c.Coverage.annotate(view.Table{Title: "Prime cycles", Key: "itinerary", Shape: view.Members, Columns: around(own, named, nil)})
}

// path samples cycle i densely, for some repeats.
func (c cycleSet) path(sys *system, i, repeats int) (path reduction.Samples) {
	const perSymbol = 1600
	orbit, slice := &c.Cycles[i].Orbit, sys.slice(c.Section.Template)
	schedule := reduction.Schedule{Interval: orbit.Period() / float64(perSymbol*len(c.Words[i])), Tolerance: flow.Rounding}
	time, phase := 0.0, 0.0
	for k := range repeats * orbit.Len() {
		k %= orbit.Len()
		schedule.Time = orbit.Times[k]
		// The segment has been integrated before, so it cannot fail.
		part, _ := reduction.MovingFrames(context.Background(), sys.flow(), slice, orbit.Point(k), schedule)
		for j := min(path.Len(), 1); j < part.Len(); j++ {
			path.Times, path.Phases = append(path.Times, time+part.Times[j]), append(path.Phases, phase+part.Phases[j])
			path.Points = append(path.Points, part.Point(j)...)
		}
		time, phase = time+orbit.Times[k], phase+orbit.PhaseOf(k)
	}
	if len(sys.group.Flip) > 0 {
		// Trajectories under a flip are drawn in the full space.
		path.Points, path.Phases = path.Full(sys.group), make([]float64, path.Len())
	}
	return path
}

// closingRepeats is the number of repeats after which cycle i closes as it is drawn.
func (c cycleSet) closingRepeats(sys *system, i int) int {
	if len(sys.group.Flip) > 0 && c.Cycles[i].Orbit.Flipped() {
		return 2
	}
	return 1
}

// cycleColors tell the first few cycles of a figure apart.
var cycleColors = []view.Color{view.Blue, view.Green, view.Red, view.Cyan}

func cycleFigures(sys *system, c cycleSet) []view.Figure {
	axes := sys.defaultAxes(c.Section.Template)
	panel := axes.panel()
	for i := range min(len(c.Words), len(cycleColors)) {
		style := view.Series{Label: string(c.Words[i]), Color: cycleColors[i]}
		panel.Series = append(panel.Series, axes.series(c.path(sys, i, c.closingRepeats(sys, i)).Points, nil, style))
	}
	return []view.Figure{{Title: "The shortest cycles", Panels: []view.Panel{panel}}}
}

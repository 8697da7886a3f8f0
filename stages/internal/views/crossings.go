package views

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// chartSeries fills a series with the coordinates of consecutive points.
func chartSeries(c result.Chart, points []float64, s view.Series) view.Series {
	for point := range slices.Chunk(points, len(c.Directions[0])) {
		s.X, s.Y = append(s.X, c.Coordinate(0, point)), append(s.Y, c.Coordinate(1, point))
	}
	return s
}

func chartPanel(c result.Chart, series ...view.Series) view.Panel {
	return view.Panel{X: view.Axis{Label: c.Labels[0]}, Y: view.Axis{Label: c.Labels[1]}, Series: series}
}

// SectionTables gives the tables of crossings.
func SectionTables(sys *model.System, c result.Crossings) []view.Table {
	s := &c.Samples
	toNext := func(name string, values []float64) view.Column {
		return NumberColumn(name, s.Len(), func(i int) float64 {
			if i+1 == s.Len() {
				return math.NaN()
			}
			return values[i+1] - values[i]
		})
	}
	own := []view.Column{
		{Name: "direction", Integers: c.Directions},
		toNext("flight_time", s.Times), {Name: "phase", Numbers: s.Phases}, toNext("flight_phase", s.Phases),
	}
	for i := 0; i < s.Len() && sys.Group.Folds(); i++ {
		own[3].Numbers[i] = math.Abs(own[3].Numbers[i])
	}
	tables := []view.Table{{
		Title:   "Crossings, with the flight from each to the next",
		Columns: Around([]view.Column{{Name: "time", Numbers: s.Times}}, append(VariableColumns(sys, s.Len(), s.Point), summaryColumns(sys, s.Len(), s.Point)...), own),
		Spread:  spread(c, sys), Warnings: c.Doubts,
	}}
	return withChoice(c, tables)
}

// spread gives the last crossings along the chart's main variable.
func spread(c result.Crossings, sys *model.System) view.Spread {
	const most = 200
	s, direction := &c.Samples, c.Chart.Directions[0]
	j := floats.MaxIdx(list.Make(len(direction), func(j int) float64 { return math.Abs(direction[j]) }))
	count := min(most, (s.Len()+1)/2)
	return view.Spread{
		Quantity: sys.Variables[j] + " at the section",
		Values:   list.Make(count, func(i int) float64 { return s.Point(s.Len() - count + i)[j] }),
	}
}

// SectionFigures gives the figures of crossings.
func SectionFigures(_ *model.System, c result.Crossings) []view.Figure {
	panel := chartPanel(c.Chart, chartSeries(c.Chart, c.Samples.Points, view.Series{Mark: view.Dots, Color: view.Blue}))
	if c.Section.Both {
		points := map[int][]float64{}
		for i, direction := range c.Directions {
			points[direction] = append(points[direction], c.Samples.Point(i)...)
		}
		panel.Series = []view.Series{
			chartSeries(c.Chart, points[1], view.Series{Label: "rising", Mark: view.Dots, Color: view.Blue}),
			chartSeries(c.Chart, points[-1], view.Series{Label: "falling", Mark: view.Dots, Color: view.Red}),
		}
	}
	return []view.Figure{{Title: "Crossings of the section", Panels: []view.Panel{panel}}}
}

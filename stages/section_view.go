package stages

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// A chart is a pair of coordinates in which to draw a section.
type chart struct {
	// Origin is the equilibrium, if one lies on the section.
	Origin []float64
	// Directions are orthonormal. Spanned says that they are measured from Origin.
	Directions [2][]float64
	Labels     [2]string
	Spanned    bool
}

// newChart makes a chart of the first two directions that span a plane.
func newChart(origin []float64, directions [][]float64, names []string) chart {
	if len(directions) < 2 {
		return chart{Origin: origin}
	}
	first, second := slices.Clone(directions[0]), slices.Clone(directions[1])
	floats.Scale(1/floats.Norm(first, 2), first)
	floats.AddScaled(second, -floats.Dot(first, second), first)
	floats.Scale(1/floats.Norm(second, 2), second)
	return chart{origin, [2][]float64{first, second}, [2]string{"v₁, along " + names[0], "v₂, toward " + names[1]}, true}
}

// complete gives a chart without directions the two variables that vary most.
func (c *chart) complete(sys *system, s *reduction.Samples) {
	if c.Spanned {
		return
	}
	columns := sys.variableColumns(s.Len(), s.Point)
	spreads := collect(sys.dim(), func(j int) float64 { return stat.PopVariance(columns[j].Numbers, nil) })
	order := collect(sys.dim(), func(j int) int { return j })
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(spreads[j], spreads[i]) })
	for k := range c.Directions {
		j := order[min(k, len(order)-1)]
		c.Directions[k], c.Labels[k] = make([]float64, sys.dim()), sys.variables[j]
		c.Directions[k][j] = 1
	}
}

func (c chart) coordinate(k int, point []float64) float64 {
	if c.Spanned {
		return floats.Dot(point, c.Directions[k]) - floats.Dot(c.Origin, c.Directions[k])
	}
	return floats.Dot(point, c.Directions[k])
}

// series fills a series with the coordinates of consecutive points.
func (c chart) series(points []float64, s view.Series) view.Series {
	for point := range slices.Chunk(points, len(c.Directions[0])) {
		s.X, s.Y = append(s.X, c.coordinate(0, point)), append(s.Y, c.coordinate(1, point))
	}
	return s
}

func (c chart) panel(series ...view.Series) view.Panel {
	return view.Panel{X: view.Axis{Label: c.Labels[0]}, Y: view.Axis{Label: c.Labels[1]}, Series: series}
}

func sectionTables(sys *system, c crossings) []view.Table {
	s := &c.Samples
	toNext := func(name string, values []float64) view.Column {
		return numberColumn(name, s.Len(), func(i int) float64 {
			if i+1 == s.Len() {
				return math.NaN()
			}
			return values[i+1] - values[i]
		})
	}
	direction := 1
	if c.Section.Falling {
		direction = -1
	}
	own := []view.Column{
		{Name: "direction", Integers: slices.Repeat([]int{direction}, s.Len())},
		toNext("flight_time", s.Times), {Name: "phase", Numbers: s.Phases}, toNext("flight_phase", s.Phases),
	}
	for i := 0; i < s.Len() && len(sys.group.Flip) > 0; i++ {
		own[3].Numbers[i] = math.Abs(own[3].Numbers[i])
	}
	return []view.Table{{
		Title:   "Crossings, with the flight from each to the next",
		Columns: around([]view.Column{{Name: "time", Numbers: s.Times}}, sys.variableColumns(s.Len(), s.Point), own),
		Spread:  c.spread(sys), Warnings: c.Doubts,
	}}
}

// spread gives the last crossings along the chart's main variable.
func (c crossings) spread(sys *system) view.Spread {
	const most = 200
	s, direction := &c.Samples, c.Chart.Directions[0]
	j := floats.MaxIdx(collect(len(direction), func(j int) float64 { return math.Abs(direction[j]) }))
	count := min(most, (s.Len()+1)/2)
	return view.Spread{
		Quantity: sys.variables[j] + " at the section",
		Values:   collect(count, func(i int) float64 { return s.Point(s.Len() - count + i)[j] }),
	}
}

func sectionFigures(_ *system, c crossings) []view.Figure {
	panel := c.Chart.panel(c.Chart.series(c.Samples.Points, view.Series{Mark: view.Dots, Color: view.Blue}))
	return []view.Figure{{Title: "Crossings of the section", Panels: []view.Panel{panel}}}
}

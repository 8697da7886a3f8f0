package views

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// shown turns arclengths of the map into those that tables and figures show,
// which run from the equilibrium if one lies on the section.
func shown(r result.ReturnMap, arclengths ...float64) []float64 {
	shown := slices.Clone(arclengths)
	floats.AddConst(r.Approach.Offset, shown)
	return shown
}

// ReturnMapTables gives the tables of a return map.
func ReturnMapTables(_ *model.System, r result.ReturnMap) []view.Table {
	first := min(r.Transient, len(r.Samples.Arclengths)-1)
	settled := r.Samples.Arclengths[first:]
	n := len(settled) - 1
	pairs := view.Table{Title: "Return map of the crossings after the transient", Columns: []view.Column{
		{Name: "arclength", Numbers: shown(r, settled[:n]...)},
		{Name: "next_arclength", Numbers: shown(r, settled[1:]...)},
		{Name: "symbol", Texts: list.Make(n, func(i int) string { return string(r.Map.Symbol(settled[i])) })},
		{Name: "distance", Numbers: r.Samples.Distances[first:][:n]},
	}}
	if !r.Refined {
		pairs.Notes = []string{"The map comes from the crossings alone, so it is cut at those that go farthest."}
	}

	if r.Choice != "" {
		pairs.Notes = append(pairs.Notes, r.Choice)
	}
	if r.Map.Obstacle != "" {
		pairs.Warnings = []string{fmt.Sprintf("the map ends %.1e from its cusp, and says nothing of the orbits that pass nearer, where %s", r.Map.Depth(), r.Map.Obstacle)}
	}
	var graph view.Series
	for _, s := range mapGraph(r) {
		graph.X, graph.Y = append(graph.X, s.X...), append(graph.Y, s.Y...)
	}
	return []view.Table{pairs, criticalTable(r), {Name: "graph", Title: "Graph of the return map", Columns: []view.Column{
		{Name: "arclength", Numbers: graph.X}, {Name: "next_arclength", Numbers: graph.Y},
	}}, branchTable(r)}
}

// criticalTable has a row for each turning point, and one for each side of a jump.
func criticalTable(r result.ReturnMap) view.Table {
	var places []float64
	var kinds, kneadings, symbols []string
	for k, b := range r.Map.Branches {
		for side, border := range b.Borders {
			own := string(symbolic.Symbol(k))
			switch {
			case border.Kind == interval.End:
			case border.Kind != interval.Jump && side == 0:
				symbols[len(symbols)-1] += own
			default:
				places, kinds, symbols = append(places, border.At), append(kinds, string(border.Kind)), append(symbols, own)
				kneadings = append(kneadings, string(r.Map.Grammar.Branches[k].Limits[side].Kneading))
			}
		}
	}
	n := len(places)
	low, high := r.Map.Core()
	return view.Table{Name: "summary", Title: "The return map", Columns: []view.Column{
		{Name: "critical_point", Numbers: shown(r, places...)},
		{Name: "peak", Texts: kinds},
		{Name: "low", Numbers: slices.Repeat(shown(r, low), n)},
		{Name: "high", Numbers: slices.Repeat(shown(r, high), n)},
		{Name: "thickness", Numbers: slices.Repeat([]float64{r.Thickness}, n)},
		{Name: "transient_crossings", Integers: slices.Repeat([]int{r.Transient}, n)},
		{Name: "kneading", Texts: kneadings},
		{Name: "branches", Texts: symbols},
	}}
}

func branchTable(r result.ReturnMap) view.Table {
	branches := r.Map.Branches
	border := func(name string, side int) view.Column {
		return NumberColumn(name, len(branches), func(k int) float64 { return shown(r, branches[k].Borders[side].At)[0] })
	}
	return view.Table{Name: "branches", Title: "Branches of the return map", Columns: []view.Column{
		{Name: "symbol", Texts: list.Make(len(branches), func(k int) string { return string(symbolic.Symbol(k)) })},
		border("from", 0), border("to", 1),
		{Name: "orientation", Integers: list.Make(len(branches), func(k int) int { return 1 - 2*indicator(branches[k].Falls) })},
		{Name: "arc", Integers: list.Make(len(branches), func(k int) int { return 1 + r.Map.Curve.Arc(branches[k].Borders[0].At) })},
	}}
}

// mapGraph joins the knots of each branch.
func mapGraph(r result.ReturnMap) []view.Series {
	return list.Make(len(r.Map.Branches), func(k int) view.Series {
		b, s := &r.Map.Branches[k], view.Series{Mark: view.Line, Color: view.Black}
		for i := range b.Graph.Cubic.Knots {
			x, y := b.Knot(i)
			s.X, s.Y = append(s.X, x), append(s.Y, y)
		}
		s.X, s.Y = shown(r, s.X...), shown(r, s.Y...)
		return s
	})
}

// curveSeries draws a curve's arcs, up to an arclength.
func curveSeries(c result.Chart, curve interval.Curve, end float64) (series []view.Series) {
	const points = 300
	for k := range curve.Arcs {
		low, high := curve.Span(k)
		var along []float64
		for _, s := range floats.Span(make([]float64, points+1), low, max(min(high, end), low)) {
			along = append(along, curve.Point(s)...)
		}
		series = append(series, chartSeries(c, along, view.Series{Mark: view.Line, Color: view.Black}))
	}
	series[0].Label = "spline"
	return series
}

// curvePanel shows the crossings on their curve.
func curvePanel(r result.ReturnMap, sys *model.System) view.Panel {
	points, dim := slices.Clone(r.Crossings), sys.Dim()
	on, slope := make([]float64, dim), make([]float64, dim)
	for i, s := range r.Samples.Arclengths {
		r.Map.Curve.At(s, on, slope)
		sys.Group.Align(points[i*dim:][:dim], on)
	}
	// The first crossings may not have fallen onto the curve yet.
	points = points[min(r.Transient, 2)*dim:]
	end := 1.05 * shown(r, slices.Max(r.Samples.Arclengths))[0]
	dots := chartSeries(r.Chart, points, view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue})
	return chartPanel(r.Chart, append(curveSeries(r.Chart, r.Approach.Curve, end), dots)...)
}

func pairsPanel(orbit []float64) view.Panel {
	panel := view.Panel{X: view.Axis{Label: "arclength sₙ"}, Y: view.Axis{Label: "sₙ₊₁"}}
	if len(orbit) > 1 {
		panel.Series = []view.Series{{Mark: view.Dots, Color: view.Blue, X: orbit[:len(orbit)-1], Y: orbit[1:]}}
	}
	return panel
}

// mapPanel shows the map's graph and the crossings, with or without the transient.
func mapPanel(r result.ReturnMap, transients bool) view.Panel {
	first := r.Transient
	if transients {
		first = min(first, 2)
	}
	orbit := shown(r, r.Samples.Arclengths[first:]...)
	panel, graph := pairsPanel(orbit), mapGraph(r)
	// A cusp may reach far beyond any crossing, so the crossings set the frame.
	ends := []float64{graph[0].X[0], floats.Max(graph[len(graph)-1].X)}
	if len(orbit) > interval.LeastCrossings {
		ends = []float64{floats.Min(orbit), floats.Max(orbit)}
	}
	margin := (ends[1] - ends[0]) / 20
	ends[0], ends[1] = ends[0]-margin, ends[1]+margin
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = ends[0], ends[1], ends[0], ends[1]
	panel.Series = slices.Concat([]view.Series{{Mark: view.Hairline, Color: view.Gray, X: ends, Y: ends}}, graph, panel.Series)
	return panel
}

// ReturnMapFigures gives the figures of a return map.
func ReturnMapFigures(sys *model.System, r result.ReturnMap) []view.Figure {
	return []view.Figure{{Title: "The curve of crossings, and its return map", Panels: []view.Panel{curvePanel(r, sys), mapPanel(r, false)}}}
}

// FailedFitFigure shows crossings, and as much of their curve and map as was found.
func FailedFitFigure(c result.Chart, orbit [][]float64, fit interval.Fit) view.Figure {
	panels := []view.Panel{chartPanel(c, chartSeries(c, slices.Concat(orbit[fit.Settling:]...), view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue}))}
	if len(fit.Samples.Arclengths) > 0 {
		panels[0].Series = append(panels[0].Series, curveSeries(c, fit.Map.Curve, math.Inf(1))...)
		panels = append(panels, pairsPanel(fit.Samples.Arclengths[fit.Settling:]))
	}
	return view.Figure{Title: "Crossings that gave no return map", Panels: panels}
}

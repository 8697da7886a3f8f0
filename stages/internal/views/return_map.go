package views

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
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
		pairs.Notes = []string{"The map comes from the crossings alone, so its peak is cut at the highest one."}
	}

	if r.Map.Obstacle != "" {
		pairs.Warnings = []string{fmt.Sprintf("the map ends %.1e from its cusp, and says nothing of the orbits that pass nearer, where %s",
			math.Exp(r.Map.Branches[1].Cubic.Knots[0]), r.Map.Obstacle)}
	}

	low, high := r.Map.Core()
	peak := "smooth"
	if !r.Refined {
		peak = "sampled"
	} else if r.Map.Cusp {
		peak = "cusp"
	}
	summary := view.Table{Name: "summary", Title: "The return map", Columns: []view.Column{
		{Name: "critical_point", Numbers: shown(r, r.Map.Critical)},
		{Name: "peak", Texts: []string{peak}},
		{Name: "low", Numbers: shown(r, low)},
		{Name: "high", Numbers: shown(r, high)},
		{Name: "thickness", Numbers: []float64{r.Thickness}},
		{Name: "transient_crossings", Integers: []int{r.Transient}},
		{Name: "kneading", Texts: []string{string(r.Map.Kneading)}},
	}}
	graph := mapGraph(r)
	return []view.Table{pairs, summary, {Name: "graph", Title: "Graph of the return map", Columns: []view.Column{
		{Name: "arclength", Numbers: graph.X}, {Name: "next_arclength", Numbers: graph.Y},
	}}}
}

// mapGraph joins the knots of both branches.
func mapGraph(r result.ReturnMap) view.Series {
	s := view.Series{Mark: view.Line, Color: view.Black}
	for side, branch := range r.Map.Branches {
		for i, depth := range branch.Cubic.Knots {
			s.X, s.Y = append(s.X, r.Map.Critical+float64(2*side-1)*math.Exp(depth)), append(s.Y, branch.Cubic.Values[i])
		}
		if side == 0 {
			slices.Reverse(s.X)
			slices.Reverse(s.Y)
		}
	}
	s.X, s.Y = shown(r, s.X...), shown(r, s.Y...)
	return s
}

// curveSeries draws a curve up to an arclength.
func curveSeries(c result.Chart, curve spline.Cubic, end float64) view.Series {
	const points = 300
	var along []float64
	point, slope := make([]float64, curve.Dim()), make([]float64, curve.Dim())
	for i := range points + 1 {
		curve.At(end*float64(i)/points, point, slope)
		along = append(along, point...)
	}
	return chartSeries(c, along, view.Series{Label: "spline", Mark: view.Line, Color: view.Black})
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
	end := min(1.05*shown(r, slices.Max(r.Samples.Arclengths))[0], r.Approach.Curve.End())
	return chartPanel(r.Chart, curveSeries(r.Chart, r.Approach.Curve, end), chartSeries(r.Chart, points, view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue}))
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
	ends := []float64{floats.Min(graph.X), floats.Max(graph.X)}
	if len(orbit) > unimodal.LeastCrossings {
		ends = []float64{floats.Min(orbit), floats.Max(orbit)}
	}
	margin := (ends[1] - ends[0]) / 20
	ends[0], ends[1] = ends[0]-margin, ends[1]+margin
	panel.X.Min, panel.X.Max, panel.Y.Min, panel.Y.Max = ends[0], ends[1], ends[0], ends[1]
	panel.Series = append([]view.Series{{Mark: view.Hairline, Color: view.Gray, X: ends, Y: ends}, graph}, panel.Series...)
	return panel
}

// ReturnMapFigures gives the figures of a return map.
func ReturnMapFigures(sys *model.System, r result.ReturnMap) []view.Figure {
	return []view.Figure{{Title: "The curve of crossings, and its return map", Panels: []view.Panel{curvePanel(r, sys), mapPanel(r, false)}}}
}

func FailedFitFigure(c result.Chart, orbit [][]float64, fit unimodal.Fit) view.Figure {
	panels := []view.Panel{chartPanel(c, chartSeries(c, slices.Concat(orbit[fit.Settling:]...), view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue}))}
	if len(fit.Samples.Arclengths) > 0 {
		panels[0].Series = append(panels[0].Series, curveSeries(c, fit.Map.Curve, fit.Map.Curve.End()))
		panels = append(panels, pairsPanel(fit.Samples.Arclengths[fit.Settling:]))
	}
	return view.Figure{Title: "Crossings that gave no unimodal map", Panels: panels}
}

package stages

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

// shown turns arclengths of the map into those that tables and figures show,
// which run from the equilibrium if one lies on the section.
func (r returnMap) shown(arclengths ...float64) []float64 {
	shown := slices.Clone(arclengths)
	floats.AddConst(r.Approach.Offset, shown)
	return shown
}

func returnMapTables(_ *system, r returnMap) []view.Table {
	first := min(r.Transient, len(r.Samples.Arclengths)-1)
	settled := r.Samples.Arclengths[first:]
	n := len(settled) - 1
	pairs := view.Table{Title: "Return map of the crossings after the transient", Columns: []view.Column{
		{Name: "arclength", Numbers: r.shown(settled[:n]...)},
		{Name: "next_arclength", Numbers: r.shown(settled[1:]...)},
		{Name: "symbol", Texts: collect(n, func(i int) string { return string(r.Map.Symbol(settled[i])) })},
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
		{Name: "critical_point", Numbers: r.shown(r.Map.Critical)},
		{Name: "peak", Texts: []string{peak}},
		{Name: "low", Numbers: r.shown(low)},
		{Name: "high", Numbers: r.shown(high)},
		{Name: "thickness", Numbers: []float64{r.Thickness}},
		{Name: "transient_crossings", Integers: []int{r.Transient}},
		{Name: "kneading", Texts: []string{string(r.Map.Kneading)}},
	}}
	graph := r.graph()
	return []view.Table{pairs, summary, {Name: "graph", Title: "Graph of the return map", Columns: []view.Column{
		{Name: "arclength", Numbers: graph.X}, {Name: "next_arclength", Numbers: graph.Y},
	}}}
}

// graph joins the knots of both branches.
func (r returnMap) graph() view.Series {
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
	s.X, s.Y = r.shown(s.X...), r.shown(s.Y...)
	return s
}

// curveSeries draws a curve up to an arclength.
func curveSeries(c chart, curve spline.Cubic, end float64) view.Series {
	const points = 300
	var along []float64
	point, slope := make([]float64, curve.Dim()), make([]float64, curve.Dim())
	for i := range points + 1 {
		curve.At(end*float64(i)/points, point, slope)
		along = append(along, point...)
	}
	return c.series(along, view.Series{Label: "spline", Mark: view.Line, Color: view.Black})
}

// curvePanel shows the crossings on their curve.
func (r returnMap) curvePanel(sys *system) view.Panel {
	points, dim := slices.Clone(r.Crossings), sys.dim()
	on, slope := make([]float64, dim), make([]float64, dim)
	for i, s := range r.Samples.Arclengths {
		r.Map.Curve.At(s, on, slope)
		sys.group.Align(points[i*dim:][:dim], on)
	}
	// The first crossings may not have fallen onto the curve yet.
	points = points[min(r.Transient, 2)*dim:]
	end := min(1.05*r.shown(slices.Max(r.Samples.Arclengths))[0], r.Approach.Curve.End())
	return r.Chart.panel(curveSeries(r.Chart, r.Approach.Curve, end), r.Chart.series(points, view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue}))
}

func pairsPanel(orbit []float64) view.Panel {
	panel := view.Panel{X: view.Axis{Label: "arclength sₙ"}, Y: view.Axis{Label: "sₙ₊₁"}}
	if len(orbit) > 1 {
		panel.Series = []view.Series{{Mark: view.Dots, Color: view.Blue, X: orbit[:len(orbit)-1], Y: orbit[1:]}}
	}
	return panel
}

// mapPanel shows the map's graph and the crossings, with or without the transient.
func (r returnMap) mapPanel(transients bool) view.Panel {
	first := r.Transient
	if transients {
		first = min(first, 2)
	}
	orbit := r.shown(r.Samples.Arclengths[first:]...)
	panel, graph := pairsPanel(orbit), r.graph()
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

func returnMapFigures(sys *system, r returnMap) []view.Figure {
	return []view.Figure{{Title: "The curve of crossings, and its return map", Panels: []view.Panel{r.curvePanel(sys), r.mapPanel(false)}}}
}

func failedFitFigure(c chart, orbit [][]float64, fit unimodal.Fit) view.Figure {
	panels := []view.Panel{c.panel(c.series(slices.Concat(orbit[fit.Settling:]...), view.Series{Label: "crossings", Mark: view.Dots, Color: view.Blue}))}
	if len(fit.Samples.Arclengths) > 0 {
		panels[0].Series = append(panels[0].Series, curveSeries(c, fit.Map.Curve, fit.Map.Curve.End()))
		panels = append(panels, pairsPanel(fit.Samples.Arclengths[fit.Settling:]))
	}
	return view.Figure{Title: "Crossings that gave no unimodal map", Panels: panels}
}

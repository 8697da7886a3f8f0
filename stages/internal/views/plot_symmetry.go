package views

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// spacetime draws u(x, t) = Σ 2·Re(z·exp(i·m·x)), summed over the planes.
func (p PanelSpec) spacetime(sys *model.System, in PlotInputs) (view.Panel, error) {
	const columns, rows = 128, 400
	template, _ := in.template() // Only one input is drawn, and each is in its own slice.
	tracks, err := p.tracks(sys, in, template)
	if err != nil {
		return view.Panel{}, err
	}
	t, dim := tracks[0], sys.Dim()
	field := view.Field{
		Label: "u", X: floats.Span(make([]float64, columns), -math.Pi, math.Pi),
		Y: floats.Span(make([]float64, rows), t.times[0], t.times[len(t.times)-1]),
	}
	if p.Frame == "slice" {
		field.Label = "û"
	}
	for _, time := range field.Y {
		i := min(max(sort.SearchFloat64s(t.times, time), 1), len(t.times)-1)
		weight := (time - t.times[i-1]) / (t.times[i] - t.times[i-1])
		at := func(j int) float64 { return (1-weight)*t.points[(i-1)*dim+j] + weight*t.points[i*dim+j] }
		for _, x := range field.X {
			u := 0.0
			for _, plane := range sys.Group.Planes {
				sin, cos := math.Sincos(float64(plane.Mode) * x)
				u += 2 * (at(plane.X)*cos - at(plane.Y)*sin)
			}
			field.Values = append(field.Values, u)
		}
	}
	return view.Panel{X: view.Axis{Label: "x"}, Y: view.Axis{Label: "time"}, Field: field}, nil
}

// groupOrbits draws the group orbit of each point, its tangent where it meets the
// slice, and the slice as far as those points reach.
func (p PanelSpec) groupOrbits(sys *model.System, in PlotInputs) view.Panel {
	const samples = 240
	template, _ := in.template() // With several, the first input's slice is drawn.
	slice, dim := sys.Slice(template), sys.Dim()
	axes := defaultAxes(sys, nil)
	if len(p.Axes) > 0 {
		axes = newAxes(sys, p.Axes)
	} else if first := sys.Group.Planes[0]; dim > 2 {
		other := slices.IndexFunc(sys.Variables, func(name string) bool { return name != sys.Variables[first.X] && name != sys.Variables[first.Y] })
		axes = variableAxes(sys, first.X, first.Y, other)
	}
	panel, reach := axes.panel(), 0.0
	colors := []view.Color{view.Orange, view.Green, view.Pink, view.Cyan, view.Black}
	var arrows, across []float64
	for k, point := range p.Points {
		orbit := slices.Repeat(point, samples+1)
		for i := range samples + 1 {
			sys.Group.Act(orbit[i*dim:][:dim], dim, 2*math.Pi*float64(i)/samples)
		}
		panel.Series = append(panel.Series, axes.series(orbit, nil, view.Series{Color: colors[k%len(colors)]}))
		if frame, err := slice.Fix(point); err == nil {
			reduced, tip := slices.Clone(point), make([]float64, dim)
			slice.Reduce(reduced, frame)
			sys.Group.Tangent(tip, reduced)
			floats.AddScaledTo(tip, reduced, 0.4*floats.Norm(reduced, 2)/floats.Norm(tip, 2), tip)
			arrows, reach = slices.Concat(arrows, reduced, tip), max(reach, floats.Norm(reduced, 2))
			floats.AddScaled(reduced, -slice.BorderDistance(reduced), slice.Inward)
			if across == nil || floats.Norm(reduced, 2) > floats.Norm(across, 2) {
				across = reduced
			}
		}
	}
	if across != nil {
		var corners []float64
		for _, corner := range [][2]float64{{0, -1.3}, {0.9 * reach, -1.3}, {0.9 * reach, 1.3}, {0, 1.3}} {
			point := floats.ScaleTo(make([]float64, dim), corner[0], slice.Inward)
			corners = append(corners, floats.AddScaledTo(point, point, corner[1], across)...)
		}
		panel.Series = append(panel.Series, axes.series(corners, nil, view.Series{Label: "slice", Mark: view.Patch, Color: view.Blue}),
			axes.series(arrows, nil, view.Series{Label: "group tangents", Mark: view.Arrows, Color: view.Red}))
	}
	return panel
}

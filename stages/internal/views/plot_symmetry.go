package views

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// groupOrbits draws the group orbit of each point, its tangent where it meets the
// slice, and the slice as far as those points reach.
func (p PanelSpec) groupOrbits(sys *model.System, in PlotInputs) view.Panel {
	const samples = 240
	template, _ := in.template() // With several, the first input's slice is drawn.
	slice, dim := sys.Slice(template), sys.Dim()
	axes := defaultAxes(sys, nil)
	if len(p.Axes) > 0 {
		axes = newAxes(sys, p.Axes)
	} else if first := sys.Group.Planes[0]; dim > 2 && sys.Domain() == nil {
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

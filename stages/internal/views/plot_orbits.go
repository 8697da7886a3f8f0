package views

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// A track is an orbit to draw, in the panel's frame.
type track struct {
	times, points []float64
	style         view.Series
	// name is the title of its diagram.
	name string
}

func (p PanelSpec) track(sys *model.System, s reduction.Samples, style view.Series) track {
	if p.Frame == "full" || sys.Group.Folds() {
		return track{s.Times, s.Full(sys.Group), style, style.Label}
	}
	return track{s.Times, s.Points, style, style.Label}
}

// template returns the template of the slice that the inputs are in.
func (in PlotInputs) template() (template []float64, err error) {
	var all [][]float64
	for _, t := range in.Trajectories {
		all = append(all, t.Template)
	}
	for _, c := range in.Crossings {
		all = append(all, c.Section.Template)
	}
	for _, c := range in.cycleSets() {
		all = append(all, c.Template)
	}
	all = slices.CompactFunc(all, slices.Equal)
	if len(all) > 1 {
		err = errors.New("the inputs lie in different slices; draw them with frame: full, or in plots of their own")
	}
	return append(all, nil)[0], err
}

func (in PlotInputs) cycleSets() []result.Cycles {
	return slices.Concat(in.Cycles, list.Make(len(in.Spectra), func(i int) result.Cycles { return in.Spectra[i].Set }))
}

// tracks returns the trajectories, the cycles and the equilibria, in that order.
func (p PanelSpec) tracks(sys *model.System, in PlotInputs, template []float64) (tracks []track, err error) {
	equilibria, cycles, trajectories, _ := p.available(in)
	for i, t := range in.Trajectories[:trajectories] {
		style := view.Series{Mark: view.Hairline, Color: paletteColor(i)}
		if len(p.Axes) == 2 && p.Axes[0].String() == "time" {
			style.Mark = view.Line
		}
		tracks = append(tracks, p.track(sys, window(t, sys, p.From, p.Time), style))
	}
	if cycles > 0 {
		if tracks, err = p.addCycles(tracks, sys, in.cycleSets()); err != nil {
			return nil, err
		}
	}
	for _, e := range in.Equilibria[:equilibria] {
		for i, s := range e.Found {
			t := p.waveTrack(sys, s, template)
			if len(e.Found) > 1 {
				t.name = fmt.Sprint("row ", i+1)
			}
			tracks = append(tracks, t)
		}
	}
	return tracks, nil
}

func (p PanelSpec) addCycles(tracks []track, sys *model.System, sets []result.Cycles) ([]track, error) {
	names, alone := p.Cycles, len(tracks) == 0
	if len(names) == 0 {
		names = list.Make(min(len(sets[0].Cycles), len(cycleColors)), func(i int) string { return sets[0].Cycles[i].Name() })
	}
	for k, name := range names {
		which := slices.IndexFunc(sets, func(c result.Cycles) bool { return c.Index(name) >= 0 })
		if which < 0 {
			return nil, sets[0].Lacks(name)
		}
		style := view.Series{Label: name, Color: overlayColor(k)}
		if alone && len(names) <= len(cycleColors) {
			style.Color = cycleColors[k]
		}
		set := sets[which]
		i := set.Index(name)
		path, err := set.Path(sys, i, p.Repeats*set.Cycles[i].ClosingRepeats(), 0)
		if err != nil {
			return nil, fmt.Errorf("cycle %s: %w", name, err)
		}
		tracks = append(tracks, p.track(sys, path, style))
	}
	return tracks, nil
}

// waveTrack follows a traveling wave for the panel's time, or once round.
func (p PanelSpec) waveTrack(sys *model.System, s result.Stationary, template []float64) track {
	const samples = 400
	point, _, err := equilibrium.InSlice(sys.Slice(template), s.Root, s.Modes[0])
	if err != nil {
		point = s.Root.Point
	}
	c, duration := s.Root.PhaseVelocity, p.Time
	if duration == 0 || p.Show != "spacetime" {
		duration = 2 * math.Pi / max(math.Abs(c), 1e-3)
	}
	path := reduction.Samples{Times: floats.Span(make([]float64, samples), 0, duration), Points: slices.Repeat(point, samples)}
	path.Phases = floats.ScaleTo(make([]float64, samples), c, path.Times)
	t := p.track(sys, path, view.Series{Color: view.Green})
	if p.Show != "spacetime" && (p.Frame != "full" || c == 0) {
		t.points, t.style.Mark = point, view.Points
	}
	return t
}

func (p PanelSpec) axes(sys *model.System, template []float64) axes {
	if len(p.Axes) > 0 {
		return newAxes(sys, p.Axes)
	}
	return defaultAxes(sys, template)
}

func (p PanelSpec) orbits(sys *model.System, in PlotInputs) (view.Panel, error) {
	template, err := in.template()
	if err != nil && p.Frame == "slice" {
		return view.Panel{}, err
	}
	tracks, err := p.tracks(sys, in, template)
	axes := p.axes(sys, template)
	panel, reach := axes.panel(), 0.0
	for _, t := range tracks {
		panel.Series = append(panel.Series, axes.series(t.points, t.times, t.style))
		reach = max(reach, floats.Distance(t.points[:sys.Dim()], t.points[len(t.points)/sys.Dim()/2*sys.Dim():][:sys.Dim()], 2))
	}
	equilibria, _, _, sections := p.available(in)
	for _, c := range in.Crossings[:sections] {
		if c.Chart.Spanned && p.Frame == "slice" && len(axes.labels) == 3 {
			panel.Series = append(panel.Series, axes.series(patch(c), nil, view.Series{Mark: view.Patch, Color: view.Gray}))
		}
		t := p.track(sys, c.Samples, view.Series{Mark: view.Dots, Color: view.Red})
		panel.Series = append(panel.Series, axes.series(t.points, t.times, t.style))
	}
	for _, e := range in.Equilibria[:equilibria] {
		wave := e.Found[0]
		if point, mode, err := equilibrium.InSlice(sys.Slice(template), wave.Root, wave.Modes[0]); p.Eigenvectors && err == nil {
			length := max(reach, floats.Norm(point, 2)) * 0.8
			tip := func(v []float64) []float64 { return floats.AddScaledTo(make([]float64, len(v)), point, length, v) }
			arrows := slices.Concat(point, tip(mode.Real), point, tip(mode.Imag))
			panel.Series = append(panel.Series, axes.series(arrows, nil, view.Series{Mark: view.Arrows, Color: view.Green}))
		}
	}
	return panel, err
}

// patch returns the corners of a rectangle in a spanned section, around the crossings.
func patch(c result.Crossings) (corners []float64) {
	along := chartSeries(c.Chart, c.Samples.Points, view.Series{}).X
	low, high := min(floats.Min(along), 0), max(floats.Max(along), 0)
	margin := (high - low) / 10
	for _, corner := range [][2]float64{{low - margin, -3}, {high + margin, -3}, {high + margin, 3}, {low - margin, 3}} {
		point := slices.Clone(c.Chart.Origin)
		floats.AddScaled(point, corner[0], c.Chart.Directions[0])
		floats.AddScaled(point, corner[1]*margin, c.Chart.Directions[1])
		corners = append(corners, point...)
	}
	return corners
}

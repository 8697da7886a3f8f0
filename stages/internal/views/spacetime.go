package views

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// A space says where the variables of a system that extends in space are drawn.
type space struct {
	label  string
	places []float64
	// values gives those of extended variable number i, in a state, at the places.
	values func(x []float64, i int) []float64
}

func newSpace(sys *model.System) space {
	d := sys.Domain()
	if d == nil {
		sites := len(sys.Variables) / len(sys.Extended)
		return space{"site", list.Make(sites, func(i int) float64 { return float64(i + 1) }),
			func(x []float64, i int) []float64 { return x[i*sites:][:sites] }}
	}
	const fewest, most = 128, 1024
	points := fewest
	for points <= 2*d.Modes {
		points *= 2
	}
	sampler, drawn := d.NewSampler(points), min(points, most)
	return space{"x", floats.Span(make([]float64, drawn+1), 0, d.Length), func(x []float64, i int) []float64 {
		values := sampler.Values(x, i, 0)
		return list.Make(drawn+1, func(j int) float64 { return values[j*(points/drawn)%points] })
	}}
}

// eachRow calls visit with the states at evenly spaced times along a track, and returns those times.
func (t track) eachRow(sys *model.System, visit func(x []float64)) []float64 {
	const rows = 400
	dim, times := sys.Dim(), floats.Span(make([]float64, rows), t.times[0], t.times[len(t.times)-1])
	if sys.Discrete && len(t.times) <= 2*rows {
		times = t.times
	}
	x := make([]float64, dim)
	for _, time := range times {
		i := min(max(sort.SearchFloat64s(t.times, time), 1), len(t.times)-1)
		weight := (time - t.times[i-1]) / (t.times[i] - t.times[i-1])
		if sys.Discrete {
			weight = math.Round(weight)
		}
		floats.AddScaled(floats.ScaleTo(x, 1-weight, t.points[(i-1)*dim:][:dim]), weight, t.points[i*dim:][:dim])
		visit(x)
	}
	return times
}

// diagrams draws some extended variables, or all, against the place and the time, a panel each.
func (t track) diagrams(sys *model.System, names []string, reduced bool) (panels []view.Panel) {
	space := newSpace(sys)
	for i, name := range sys.Extended {
		if len(names) > 0 && !slices.Contains(names, name) {
			continue
		}
		field := view.Field{Label: name, X: space.places}
		if reduced && sys.Group.Continuous() {
			field.Label += " in the slice"
		}
		field.Y = t.eachRow(sys, func(x []float64) { field.Values = append(field.Values, space.values(x, i)...) })
		panels = append(panels, view.Panel{Title: t.name, X: view.Axis{Label: space.label}, Y: view.Axis{Label: "time"}, Field: field})
	}
	return panels
}

// mostDiagrams is the number of equilibria that get a diagram.
const mostDiagrams = 12

// spacetime draws a trajectory, the cycles named or else the first, or the equilibria.
func (p PanelSpec) spacetime(sys *model.System, in PlotInputs) (panels []view.Panel, _ error) {
	if _, cycles, _, _ := p.available(in); cycles > 0 && len(p.Cycles) == 0 {
		p.Cycles = []string{in.cycleSets()[0].Cycles[0].Name()}
	}
	if _, _, trajectories, _ := p.available(in); trajectories > 0 && p.Time == 0 && len(sys.Extended) > 0 {
		const samples = 500
		times := in.Trajectories[0].Samples.Times
		p.Time = (times[len(times)-1] - times[0]) * samples / float64(len(times))
	}
	template, _ := in.template() // Only one input is drawn, and each is in its own slice.
	tracks, err := p.tracks(sys, in, template)
	if err != nil {
		return nil, err
	}
	if len(sys.Extended) == 0 {
		return []view.Panel{tracks[0].harmonics(sys, p.Frame == "slice")}, nil
	}
	for _, t := range tracks[:min(len(tracks), max(mostDiagrams, len(p.Cycles)))] {
		panels = append(panels, t.diagrams(sys, p.Fields, p.Frame == "slice")...)
	}
	return panels, nil
}

// harmonics draws u(x, t) = Σ 2·Re(z·exp(i·m·x)), summed over the planes.
func (t track) harmonics(sys *model.System, reduced bool) view.Panel {
	const columns = 128
	field := view.Field{Label: "u", X: floats.Span(make([]float64, columns), -math.Pi, math.Pi)}
	if reduced {
		field.Label = "û"
	}
	field.Y = t.eachRow(sys, func(state []float64) {
		for _, x := range field.X {
			u := 0.0
			for _, plane := range sys.Group.Planes {
				sin, cos := math.Sincos(float64(plane.Mode) * x)
				u += 2 * (state[plane.X]*cos - state[plane.Y]*sin)
			}
			field.Values = append(field.Values, u)
		}
	})
	return view.Panel{X: view.Axis{Label: "x"}, Y: view.Axis{Label: "time"}, Field: field}
}

// spacetimeFigures gives the diagrams of a result in the full space, if the system extends in space.
func spacetimeFigures(sys *model.System, title string, p PanelSpec, in PlotInputs) []view.Figure {
	if len(sys.Extended) == 0 {
		return nil
	}
	p.Show, p.Frame, p.Repeats = "spacetime", "full", 1
	panels, err := p.spacetime(sys, in)
	if err != nil { // A cycle that lies on the slice border has no path.
		return nil
	}
	return []view.Figure{{Name: "spacetime", Title: title, Panels: panels, Columns: min(max(len(sys.Extended), 3), len(panels))}}
}

func cycleDiagrams(sys *model.System, c result.Cycles) []view.Figure {
	names := list.Make(min(len(c.Cycles), 6), func(i int) string { return c.Cycles[i].Name() })
	return spacetimeFigures(sys, "The shortest cycles in space and time; one that closes by a reflection is drawn for two periods",
		PanelSpec{Cycles: names}, PlotInputs{Cycles: []result.Cycles{c}})
}

// equilibriumDiagrams gives the equilibria's profiles, and their diagrams over the time
// in which the fastest wave goes round.
func equilibriumDiagrams(sys *model.System, e result.Equilibria) []view.Figure {
	if len(sys.Extended) == 0 {
		return nil
	}
	space, fastest := newSpace(sys), 0.0
	profiles := view.Figure{Name: "profiles", Title: "The equilibria in space", Columns: min(len(sys.Extended), 2)}
	for i, name := range sys.Extended {
		panel := view.Panel{X: view.Axis{Label: space.label}, Y: view.Axis{Label: name}}
		for k, s := range e.Found[:min(len(e.Found), 8)] {
			panel.Series = append(panel.Series, view.Series{Label: fmt.Sprint("row ", k+1), X: space.places, Y: space.values(s.Root.Point, i)})
			fastest = max(fastest, math.Abs(s.Root.PhaseVelocity))
		}
		profiles.Panels = append(profiles.Panels, panel)
	}
	time := 1.0
	if fastest > 0 {
		time = 2 * math.Pi / fastest
	}
	return append(spacetimeFigures(sys, "The equilibria in space and time", PanelSpec{Time: time}, PlotInputs{Equilibria: []result.Equilibria{e}}), profiles)
}

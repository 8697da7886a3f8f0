package views

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// overlay draws several results in one panel. They then get a colour each, and
// are numbered in the order of needs, since an output does not know stage ids.
func overlay[T any](results []T, draw func(T) view.Panel) view.Panel {
	if len(results) == 1 {
		return draw(results[0])
	}
	var panel view.Panel
	for i, each := range results {
		own := draw(each)
		for k := range own.Series {
			own.Series[k].Label, own.Series[k].Color = "", paletteColor(i)
		}
		own.Series[len(own.Series)-1].Label = fmt.Sprint("input ", i+1)
		own.Series = append(panel.Series, own.Series...)
		panel = own
	}
	return panel
}

func paletteColor(i int) view.Color { return view.Blue + view.Color(i)%view.Black }

// addCobwebs draws the paths of cycles between a map's graph and the diagonal.
func addCobwebs(panel *view.Panel, r result.ReturnMap, names []string) error {
	for i, name := range names {
		var word symbolic.Word
		if err := word.UnmarshalText([]byte(name)); err != nil {
			return err
		}
		if !r.Map.Grammar.Admits(word) {
			return fmt.Errorf("the return map has no cycle %s", word)
		}
		var cycle interval.Cycle
		r.Map.Cycle(&cycle, word)
		points := shown(r, cycle.Points...)
		web := view.Series{Label: string(word), Mark: view.Dashes, Color: overlayColor(i)}
		for k := range len(points) + 1 {
			s, next := points[k%len(points)], points[(k+1)%len(points)]
			web.X, web.Y = append(web.X, s, s), append(web.Y, s, next)
		}
		web.X, web.Y = web.X[:len(web.X)-1], web.Y[:len(web.Y)-1]
		if len(points) == 1 { // A fixed point's path has no length.
			web.Mark = view.Points
		}
		panel.Series = append(panel.Series, web)
		panel.X.Min, panel.X.Max = min(panel.X.Min, slices.Min(points)), max(panel.X.Max, slices.Max(points))
		panel.Y.Min, panel.Y.Max = panel.X.Min, panel.X.Max
	}
	return nil
}

// overlayColor is for a cycle that is drawn over blue crossings or a blue trajectory.
func overlayColor(i int) view.Color {
	colors := []view.Color{view.Red, view.Black, view.Orange, view.Green, view.Pink}
	return colors[i%len(colors)]
}

func (p PanelSpec) convergence(sys *model.System, results []result.Averages) (panels []view.Panel, _ error) {
	names := p.Quantities
	if len(names) == 0 {
		for _, q := range meaningful(results[0], sys) {
			names = append(names, q.name)
		}
	}
	for _, name := range names {
		for _, a := range results {
			if known := list.Make(len(allAverages(a)), func(i int) string { return allAverages(a)[i].name }); !slices.Contains(known, name) {
				return nil, fmt.Errorf("there is no average %q%s", name, param.Suggest(name, known))
			}
		}
		panels = append(panels, overlay(results, func(a result.Averages) view.Panel {
			values, _ := averageColumns(a, allAverages(a)[slices.IndexFunc(allAverages(a), func(q average) bool { return q.name == name })])
			orders := list.Make(len(a.Rows), func(i int) float64 { return float64(a.Rows[i].Order) })
			return view.Panel{X: view.Axis{Label: "order"}, Y: view.Axis{Label: name}, Series: []view.Series{{Mark: view.LinePoints, X: orders, Y: values.Numbers}}}
		}))
	}
	return panels, nil
}

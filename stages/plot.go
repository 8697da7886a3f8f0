package stages

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var plotStage = runner.Stage[*model.System, plotParams, views.PlotInputs, view.Figure]{
	Name:  "plot",
	Doc:   "Overlays the results of the stages that it needs in a figure of one or more panels, and saves it as SVG, PNG or PDF.",
	Check: checkPlot, Run: plot, Drawing: true,
	Figures: func(_ *model.System, f view.Figure) []view.Figure { return []view.Figure{f} },
}

type plotParams struct {
	Panels  []views.PanelSpec `yaml:"panels" default:"[{}]" doc:"The panels, row by row."`
	Columns int               `yaml:"columns" min:"0" max:"12" doc:"The panels in a row; 0 puts them all in one."`
	Title   string            `yaml:"title" doc:"The figure's caption in the report."`
	Formats []string          `yaml:"formats" default:"[svg]" enum:"svg,png,pdf" doc:"The files to save."`
	Width   float64           `yaml:"width" min:"0" max:"100" doc:"In centimetres; 0 chooses it from the panels."`
	Height  float64           `yaml:"height" min:"0" max:"100" doc:"In centimetres; 0 chooses it from the panels."`
}

func checkPlot(sys *model.System, p plotParams, in views.PlotInputs) (problems []param.Problem) {
	const mostPanels = 48
	if len(p.Panels) == 0 || len(p.Panels) > mostPanels {
		return []param.Problem{param.Problemf("panels", "a figure has from 1 to the limit of %d panels, not %d", mostPanels, len(p.Panels))}
	}
	for i, panel := range p.Panels {
		for _, problem := range panel.Check(sys, in) {
			problem.Path = append([]string{"panels", strconv.Itoa(i)}, problem.Path...)
			problems = append(problems, problem)
		}
	}
	return problems
}

func plot(_ runner.Job, sys *model.System, p plotParams, in views.PlotInputs) (view.Figure, error) {
	figure := view.Figure{Title: p.Title, Columns: p.Columns, Width: p.Width, Height: p.Height, Formats: p.Formats}
	for i, spec := range p.Panels {
		panels, err := spec.Draw(sys, in)
		if err != nil {
			return figure, fmt.Errorf("panel %d: %w", i+1, err)
		}
		for _, panel := range panels {
			panel.Title, panel.Y.Log, panel.Azimuth, panel.Elevation = cmp.Or(spec.Title, panel.Title), spec.LogY, spec.Azimuth, spec.Elevation
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure, nil
}

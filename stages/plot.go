package stages

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

var plotStage = runner.Stage[*system, plotParams, plotInputs, view.Figure]{
	Name:  "plot",
	Doc:   "Overlays the results of the stages that it needs in a figure of one or more panels, and saves it as SVG, PNG or PDF.",
	Check: checkPlot, Run: plot, Drawing: true,
	Figures: func(_ *system, f view.Figure) []view.Figure { return []view.Figure{f} },
}

type plotParams struct {
	Panels  []panelParams `yaml:"panels" default:"[{}]" doc:"The panels, row by row."`
	Columns int           `yaml:"columns" min:"0" max:"12" doc:"The panels in a row; 0 puts them all in one."`
	Title   string        `yaml:"title" doc:"The figure's caption in the report."`
	Formats []string      `yaml:"formats" default:"[svg]" enum:"svg,png,pdf" doc:"The files to save."`
	Width   float64       `yaml:"width" min:"0" max:"100" doc:"In centimetres; 0 chooses it from the panels."`
	Height  float64       `yaml:"height" min:"0" max:"100" doc:"In centimetres; 0 chooses it from the panels."`
}

type panelParams struct {
	Show  string `yaml:"show" default:"orbits" enum:"orbits,spacetime,group_orbits,curve,return_map,exponents,convergence" doc:"Orbits in the state space; the field that the planes' Fourier modes make; group orbits with the slice; the curve of crossings; the return map; Floquet exponents by length; or averages by order."`
	Title string `yaml:"title" doc:"The text above the panel."`

	Of     []string        `yaml:"of" enum:"equilibrium,cycles,trajectory,crossings" doc:"Which of the inputs orbits or spacetime draws; all, if absent."`
	Frame  string          `yaml:"frame" default:"slice" enum:"slice,full" doc:"Draw after symmetry reduction, or before."`
	Axes   []formula       `yaml:"axes" doc:"Two or three expressions in the variables, invariants and time."`
	Cycles []symbolic.Word `yaml:"cycles" doc:"The cycles to draw, as orbits or on the return map. Orbits draws the four shortest if absent."`

	Repeats      int         `yaml:"repeats" default:"1" min:"1" max:"100" doc:"How many periods of a cycle to draw."`
	From         float64     `yaml:"from" min:"0" doc:"How much of the start of a trajectory to skip, in time."`
	Time         float64     `yaml:"time" min:"0" doc:"How much of a trajectory or a traveling wave to draw; 0 chooses."`
	Points       [][]float64 `yaml:"points" doc:"The points whose group orbits are drawn."`
	Eigenvectors bool        `yaml:"eigenvectors" doc:"Draw an equilibrium's least stable eigenvector as arrows."`
	Transient    bool        `yaml:"transient" doc:"Keep the transient crossings in the return map."`
	Quantities   []string    `yaml:"quantities" doc:"The averages whose convergence is drawn, a panel each; all, if absent."`

	LogY      bool    `yaml:"log_y" doc:"Use a logarithmic vertical axis."`
	Azimuth   float64 `yaml:"azimuth" min:"-360" max:"360" doc:"With elevation, the view of three axes, in degrees; both 0 is the usual view."`
	Elevation float64 `yaml:"elevation" min:"-90" max:"90" doc:"See azimuth."`
}

type plotInputs struct {
	Equilibria   []equilibria
	Trajectories []trajectory
	Crossings    []crossings
	Maps         []returnMap
	Cycles       []cycleSet
	Spectra      []spectra
	Averages     []averages
}

// available counts the inputs of each sort that a panel may draw as orbits.
func (p panelParams) available(in plotInputs) (equilibria, cycles, trajectories, crossings int) {
	count := func(sort string, n int) int {
		if len(p.Of) > 0 && !slices.Contains(p.Of, sort) {
			return 0
		}
		return n
	}
	return count("equilibrium", len(in.Equilibria)), count("cycles", len(in.Cycles)+len(in.Spectra)),
		count("trajectory", len(in.Trajectories)), count("crossings", len(in.Crossings))
}

func checkPlot(sys *system, p plotParams, in plotInputs) (problems []param.Problem) {
	const mostPanels = 48
	if len(p.Panels) == 0 || len(p.Panels) > mostPanels {
		return []param.Problem{param.Problemf("panels", "a figure has from 1 to the limit of %d panels, not %d", mostPanels, len(p.Panels))}
	}
	for i, panel := range p.Panels {
		for _, problem := range panel.check(sys, in) {
			problem.Path = append([]string{"panels", strconv.Itoa(i)}, problem.Path...)
			problems = append(problems, problem)
		}
	}
	return problems
}

func (p panelParams) check(sys *system, in plotInputs) (problems []param.Problem) {
	if len(p.Axes) == 1 || len(p.Axes) > 3 {
		problems = append(problems, param.Problemf("axes", "a panel has two or three axes, not %d", len(p.Axes)))
	}
	for k, axis := range p.Axes {
		_, faults := sys.axisScope().build(axis, "axes", strconv.Itoa(k))
		problems = append(problems, faults...)
	}
	for k, point := range p.Points {
		problems = append(problems, sys.checkPoint(point, "points", strconv.Itoa(k))...)
	}
	equilibria, cycles, trajectories, crossings := p.available(in)
	var lacks string
	switch {
	case (p.Show == "spacetime" || p.Show == "group_orbits") && !sys.group.Continuous():
		lacks = "a system with a rotation symmetry"
	case p.Show == "orbits" && equilibria+cycles+trajectories+crossings == 0:
		lacks = "an equilibrium, integrate, section or newton stage under needs, of a sort that of allows"
	case p.Show == "spacetime" && (equilibria+cycles+trajectories != 1 || len(p.Cycles) > 1):
		lacks = "exactly one equilibrium, cycle or trajectory; choose it with needs, of and cycles"
	case p.Show == "group_orbits" && (len(p.Points) == 0 || slices.ContainsFunc(p.Points, func(x []float64) bool { return len(x) == 0 })):
		lacks = "points"
	case (p.Show == "curve" || p.Show == "return_map") && len(in.Maps) == 0:
		lacks = "a fit_spline stage under needs"
	case p.Show == "exponents" && len(in.Spectra) == 0:
		lacks = "a floquet stage under needs"
	case p.Show == "convergence" && len(in.Averages) == 0:
		lacks = "an expand stage under needs"
	default:
		return problems
	}
	return append(problems, problemAt(fmt.Sprintf("a panel that shows %s needs %s", p.Show, lacks)))
}

func plot(_ runner.Job, sys *system, p plotParams, in plotInputs) (view.Figure, error) {
	figure := view.Figure{Title: p.Title, Columns: p.Columns, Width: p.Width, Height: p.Height, Formats: p.Formats}
	for i, spec := range p.Panels {
		panels, err := spec.draw(sys, in)
		if err != nil {
			return figure, fmt.Errorf("panel %d: %w", i+1, err)
		}
		for _, panel := range panels {
			panel.Title, panel.Y.Log, panel.Azimuth, panel.Elevation = spec.Title, spec.LogY, spec.Azimuth, spec.Elevation
			figure.Panels = append(figure.Panels, panel)
		}
	}
	return figure, nil
}

func (p panelParams) draw(sys *system, in plotInputs) ([]view.Panel, error) {
	var panel view.Panel
	var err error
	switch p.Show {
	case "orbits":
		panel, err = p.orbits(sys, in)
	case "spacetime":
		panel, err = p.spacetime(sys, in)
	case "group_orbits":
		panel = p.groupOrbits(sys, in)
	case "curve":
		panel = overlay(in.Maps, func(r returnMap) view.Panel { return r.curvePanel(sys) })
	case "return_map":
		panel = overlay(in.Maps, func(r returnMap) view.Panel { return r.mapPanel(p.Transient) })
		err = addCobwebs(&panel, in.Maps[0], p.Cycles)
	case "exponents":
		panel = overlay(in.Spectra, spectra.exponentPanel)
	case "convergence":
		return p.convergence(sys, in.Averages)
	}
	return []view.Panel{panel}, err
}

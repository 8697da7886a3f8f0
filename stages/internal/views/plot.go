package views

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// A PanelSpec is what a user asks of one panel of a plot.
type PanelSpec struct {
	Show  string `yaml:"show" default:"orbits" enum:"orbits,spacetime,group_orbits,curve,return_map,exponents,convergence" doc:"Orbits in the state space; a space-time diagram of fields, of a ring, or of the field that the planes' Fourier modes make; group orbits with the slice; the curve of crossings; the return map; Floquet exponents by length; or averages by order."`
	Title string `yaml:"title" doc:"The text above the panel."`

	Of     []string        `yaml:"of" enum:"equilibrium,cycles,trajectory,crossings" doc:"Which of the inputs orbits or spacetime draws; all, if absent."`
	Frame  string          `yaml:"frame" default:"slice" enum:"slice,full" doc:"Draw after symmetry reduction, or before."`
	Axes   []model.Formula `yaml:"axes" doc:"Two or three expressions in the variables, invariants and time."`
	Cycles []string        `yaml:"cycles" doc:"The names of the cycles to draw, as orbits or on the return map. Orbits draws the four shortest if absent."`
	Fields []string        `yaml:"fields" doc:"The fields, or variables of a ring, that spacetime draws, a panel each; all, if absent."`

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

// PlotInputs are the results that a plot may draw.
type PlotInputs struct {
	Equilibria   []result.Equilibria
	Trajectories []result.Trajectory
	Crossings    []result.Crossings
	Maps         []result.ReturnMap
	Cycles       []result.Cycles
	Spectra      []result.Spectra
	Averages     []result.Averages
}

// available counts the inputs of each sort that a panel may draw as orbits.
func (p PanelSpec) available(in PlotInputs) (equilibria, cycles, trajectories, crossings int) {
	count := func(sort string, n int) int {
		if len(p.Of) > 0 && !slices.Contains(p.Of, sort) {
			return 0
		}
		return n
	}
	return count("equilibrium", len(in.Equilibria)), count("cycles", len(in.Cycles)+len(in.Spectra)),
		count("trajectory", len(in.Trajectories)), count("crossings", len(in.Crossings))
}

// Check finds the faults of a panel that show before anything is computed.
func (p PanelSpec) Check(sys *model.System, in PlotInputs) (problems []param.Problem) {
	if len(p.Axes) == 1 || len(p.Axes) > 3 {
		problems = append(problems, param.Problemf("axes", "a panel has two or three axes, not %d", len(p.Axes)))
	}
	for k, axis := range p.Axes {
		faults := axisScope(sys).Check(axis, "axes", strconv.Itoa(k))
		problems = append(problems, faults...)
	}
	for k, name := range p.Fields {
		if !slices.Contains(sys.Extended, name) {
			problems = append(problems, model.ProblemAt(fmt.Sprintf("%q is not a field or a variable of a ring%s", name, param.Suggest(name, sys.Extended)), "fields", strconv.Itoa(k)))
		}
	}
	for k, point := range p.Points {
		problems = append(problems, sys.CheckPoint(point, "points", strconv.Itoa(k))...)
	}
	equilibria, cycles, trajectories, crossings := p.available(in)
	var lacks string
	switch {
	case p.Show == "spacetime" && len(sys.Extended) == 0 && !sys.Group.Continuous():
		lacks = "a system with a domain, a ring or a rotation symmetry"
	case p.Show == "group_orbits" && !sys.Group.Continuous():
		lacks = "a system with a rotation symmetry"
	case p.Show == "orbits" && equilibria+cycles+trajectories+crossings == 0:
		lacks = "an equilibrium, integrate, section or newton stage under needs, of a sort that of allows"
	case p.Show == "spacetime" && (equilibria+cycles+trajectories != 1 || len(p.Cycles) > 1 && len(sys.Extended) == 0):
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
	return append(problems, model.ProblemAt(fmt.Sprintf("a panel that shows %s needs %s", p.Show, lacks)))
}

// Draw returns the panel, or one for each diagram, or each quantity whose convergence it shows.
func (p PanelSpec) Draw(sys *model.System, in PlotInputs) ([]view.Panel, error) {
	var panel view.Panel
	var err error
	switch p.Show {
	case "orbits":
		panel, err = p.orbits(sys, in)
	case "spacetime":
		return p.spacetime(sys, in)
	case "group_orbits":
		panel = p.groupOrbits(sys, in)
	case "curve":
		panel = overlay(in.Maps, func(r result.ReturnMap) view.Panel { return curvePanel(r, sys) })
	case "return_map":
		panel = overlay(in.Maps, func(r result.ReturnMap) view.Panel { return mapPanel(r, p.Transient) })
		err = addCobwebs(&panel, in.Maps[0], p.Cycles)
	case "exponents":
		panel = overlay(in.Spectra, exponentPanel)
	case "convergence":
		return p.convergence(sys, in.Averages)
	}
	return []view.Panel{panel}, err
}

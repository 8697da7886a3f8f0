package stages

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var integrateStage = runner.Stage[*model.System, integrateParams, integrateInputs, result.Trajectory]{
	Name: "integrate",
	Doc: "Integrates the flow, or iterates the map, from a point or from beside an equilibrium, " +
		"and gives the trajectory in a slice with its accumulated phase.",
	Check: checkIntegrate, Run: integrate, Tables: views.TrajectoryTables, Figures: views.TrajectoryFigures,
}

type integrateParams struct {
	Time        float64   `yaml:"time" default:"1000" above:"0" max:"1e7" doc:"How long to integrate."`
	Start       []float64 `yaml:"start" doc:"The first point, in the full space. Without it, the stage needs an equilibrium."`
	Offset      float64   `yaml:"offset" default:"1e-3" min:"-1" max:"1" doc:"The distance of the start from the equilibrium along its least stable direction, relative to the equilibrium's size if that exceeds 1."`
	Interval    float64   `yaml:"interval" min:"0" doc:"The time between samples. At 0 there is one after each step of the integrator."`
	Tolerance   float64   `yaml:"tolerance" default:"1e-16" min:"1e-16" max:"1e-4" doc:"The relative error of a step."`
	MaxStep     float64   `yaml:"max_step" min:"0" doc:"The longest step of the integrator, here and in the stages that follow. At 0 there is no bound."`
	Template    []float64 `yaml:"template" doc:"The template of the slice. Without it, the slice fixes the phase of the first plane."`
	Method      string    `yaml:"method" default:"moving_frames" enum:"moving_frames,reduced" doc:"Integrate in the full space and rotate each sample into the slice, or integrate the reduced flow with the reconstruction equation."`
	RescaleTime bool      `yaml:"rescale_time" doc:"With the reduced method, step in a time that slows down near the slice border. Samples keep their true times."`
}

type integrateInputs struct{ Equilibrium *result.Equilibria }

func checkIntegrate(sys *model.System, p integrateParams, in integrateInputs) []param.Problem {
	problems := slices.Concat(sys.CheckEquations(), sys.CheckPoint(p.Start, "start"), sys.CheckTemplate(p.Template),
		sys.CheckTime(p.Time, "time"), sys.CheckTime(p.Interval, "interval"))
	if len(p.Start) == 0 && in.Equilibrium == nil {
		problems = append(problems, model.ProblemAt("the trajectory has nowhere to begin; give start, or name an equilibrium stage under needs"))
	}
	if limit := reduction.MaxSamples(sys.Dim()); p.Interval > 0 && p.Time/p.Interval >= float64(limit) {
		problems = append(problems, param.Problemf("interval", "this makes %.2g samples, past the limit of %d; lengthen interval or shorten time",
			p.Time/p.Interval, limit))
	}
	if p.Method == "reduced" && !sys.Group.Continuous() {
		problems = append(problems, param.Problemf("method", "only a system with a rotation symmetry has a reduced flow"))
	}
	if p.RescaleTime && p.Method != "reduced" {
		problems = append(problems, param.Problemf("rescale_time", "moving frames need no rescaling; remove it, or set method: reduced"))
	}
	return problems
}

func integrate(job runner.Job, sys *model.System, p integrateParams, in integrateInputs) (result.Trajectory, error) {
	start := p.Start
	if len(start) == 0 {
		wave, err := in.Equilibrium.One()
		if err != nil {
			return result.Trajectory{}, err
		}
		start = slices.Clone(wave.Root.Point)
		floats.AddScaled(start, p.Offset*max(1, floats.Norm(start, 2)), wave.Modes[0].Real)
	}
	slice, schedule := sys.Slice(p.Template), reduction.Schedule{Time: p.Time, Interval: p.Interval, Tolerance: p.Tolerance}
	stepping := flow.Stepping{MaxStep: p.MaxStep}
	route, f := reduction.MovingFrames, sys.Motion(stepping).Flow
	if p.Method == "reduced" {
		g := sys.Scope().Graph
		route, f = reduction.ReducedFlow, sys.Flow(g, reduction.Equations(g, sys.Equations, slice, p.RescaleTime), stepping)
	}
	samples, err := route(job.Context(), f, slice, sys.State(start, 0), schedule)
	return result.Trajectory{Samples: samples, Template: slice.Template, Stepping: stepping, Warnings: growthWarnings(sys, &samples)}, nameEscape(sys, start, err)
}

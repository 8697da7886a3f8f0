package stages

import (
	"cmp"
	"fmt"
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
	Time        float64       `yaml:"time" default:"1000" above:"0" max:"1e7" doc:"How long to integrate."`
	Start       []float64     `yaml:"start" doc:"The first point, in the full space. Without it or a profile, the stage needs an equilibrium."`
	Profile     model.Profile `yaml:"profile" doc:"In place of start, each field as a formula in x, or each variable of a ring as one in site, from 1. One that is left out starts at 0."`
	Offset      float64       `yaml:"offset" default:"1e-3" min:"-1" max:"1" doc:"The distance of the start from the equilibrium along its least stable direction, relative to the equilibrium's size if that exceeds 1."`
	Interval    float64       `yaml:"interval" min:"0" doc:"The time between samples. At 0 there is one after each step of the integrator or, for a field, an interval that follows the motion."`
	Tolerance   *float64      `yaml:"tolerance" min:"1e-16" max:"1e-4" doc:"The relative error of a step; 1e-16 if absent. For a field it is 1e-12 if absent, or less if that costs little, but never below 1e-14."`
	Step        float64       `yaml:"step" min:"0" doc:"For a field, the length of every step, here and in the stages that follow. At 0 it is chosen from tolerance."`
	MaxStep     float64       `yaml:"max_step" min:"0" doc:"The longest step of the integrator, here and in the stages that follow. At 0 there is no bound."`
	Template    []float64     `yaml:"template" doc:"The template of the slice. Without it, the slice fixes the phase of the first plane."`
	Method      string        `yaml:"method" default:"moving_frames" enum:"moving_frames,reduced" doc:"Integrate in the full space and rotate each sample into the slice, or integrate the reduced flow with the reconstruction equation."`
	RescaleTime bool          `yaml:"rescale_time" doc:"With the reduced method, step in a time that slows down near the slice border. Samples keep their true times."`
}

type integrateInputs struct{ Equilibrium *result.Equilibria }

func checkIntegrate(sys *model.System, p integrateParams, in integrateInputs) []param.Problem {
	problems := slices.Concat(sys.CheckEquations(), sys.CheckPoint(p.Start, "start"), sys.CheckTemplate(p.Template),
		sys.CheckTime(p.Time, "time"), sys.CheckTime(p.Interval, "interval"), sys.CheckProfile(p.Profile, "profile", p.Start, "start"), sys.CheckStep(p.Step, p.Time))
	if len(p.Start)+len(p.Profile) == 0 && in.Equilibrium == nil {
		key := "start"
		if len(sys.Extended) > 0 {
			key = "profile or start"
		}
		problems = append(problems, model.ProblemAt("the trajectory has nowhere to begin; give "+key+", or name an equilibrium stage under needs"))
	}
	if limit := reduction.MaxSamples(sys.Dim()); p.Interval > 0 && p.Time/p.Interval >= float64(limit) {
		problems = append(problems, param.Problemf("interval", "this makes %.2g samples, past the limit of %d; lengthen interval or shorten time",
			p.Time/p.Interval, limit))
	}
	if p.Method == "reduced" && !sys.Group.Continuous() {
		problems = append(problems, param.Problemf("method", "only a system with a rotation symmetry has a reduced flow"))
	} else if p.Method == "reduced" && sys.Domain() != nil {
		problems = append(problems, param.Problemf("method", "a field is integrated by moving frames, which keep its linear part constant; remove method"))
	}
	if p.RescaleTime && p.Method != "reduced" {
		problems = append(problems, param.Problemf("rescale_time", "moving frames need no rescaling; remove it, or set method: reduced"))
	}
	return problems
}

func integrate(job runner.Job, sys *model.System, p integrateParams, in integrateInputs) (result.Trajectory, error) {
	start, warnings := p.Start, []string(nil)
	if len(p.Profile) > 0 {
		start, warnings = sys.Point(p.Profile)
	} else if len(start) == 0 {
		wave, err := in.Equilibrium.One()
		if err != nil {
			return result.Trajectory{}, err
		}
		start = slices.Clone(wave.Root.Point)
		floats.AddScaled(start, p.Offset*max(1, floats.Norm(start, 2)), wave.Modes[0].Real)
	}
	start = sys.State(start, 0)
	request := model.Request{Time: p.Time, Interval: p.Interval, Step: p.Step, MaxStep: p.MaxStep}
	if p.Tolerance != nil {
		request.Tolerance = *p.Tolerance
	}
	course, err := sys.Plan(job.Context(), start, request)
	if err != nil {
		return result.Trajectory{}, err
	}
	slice, schedule := sys.Slice(p.Template), reduction.Schedule{Time: p.Time, Interval: course.Interval, Tolerance: cmp.Or(request.Tolerance, flow.Rounding)}
	// Fields often have patterns of their own symmetry, whose first mode is 0 or passes through it.
	if met := false; sys.Domain() != nil && slice.Continuous() {
		schedule.AtBorder = func(time float64) {
			if !met {
				met, warnings = true, append(warnings, fmt.Sprintf("at time %.6g the trajectory meets the slice border, as a symmetric pattern does, "+
					"and its phase may jump from there on; the fields themselves are right. A profile with no symmetry, or a template in another mode, may avoid that", time))
			}
		}
	}
	route, f := reduction.MovingFrames, course.Flow
	if p.Method == "reduced" {
		g := sys.Scope().Graph
		route, f = reduction.ReducedFlow, sys.Flow(g, reduction.Equations(g, sys.Equations, slice, p.RescaleTime), course.Stepping)
	}
	samples, err := route(job.Context(), f, slice, start, schedule)
	if warnings = append(warnings, course.Warnings...); err != nil {
		return result.Trajectory{}, withNotes(nameEscape(sys, start, err), warnings)
	}
	return result.Trajectory{Samples: samples, Template: slice.Template, Stepping: course.Stepping, Warnings: append(warnings, growthWarnings(sys, &samples)...)}, nil
}

// withNotes adds to an error the warnings that may explain it.
func withNotes(err error, warnings []string) error {
	for _, warning := range warnings {
		err = fmt.Errorf("%w\nNote that %s", err, warning)
	}
	return err
}

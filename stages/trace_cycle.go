package stages

import (
	"cmp"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var traceCycleStage = runner.Stage[*model.System, traceCycleParams, traceCycleInputs, result.Trajectory]{
	Name: "trace_cycle",
	Doc:  "Gives one cycle as a time series, which serves wherever a trajectory does.",
	Check: func(sys *model.System, p traceCycleParams, in traceCycleInputs) []param.Problem {
		if (in.Cycles == nil) == (in.Spectra == nil) {
			return []param.Problem{model.ProblemAt("name one stage of kind find_cycles, newton or floquet under needs")}
		}
		return sys.CheckTime(p.Interval, "interval")
	},
	Run: traceCycle, Tables: views.TrajectoryTables, Figures: views.TrajectoryFigures,
}

type traceCycleParams struct {
	Cycle    string  `yaml:"cycle" doc:"The name in the column cycle; the first of the set if absent."`
	Repeats  int     `yaml:"repeats" default:"1" min:"1" max:"1000" doc:"How many periods to give."`
	Interval float64 `yaml:"interval" min:"0" doc:"The time between samples. At 0 there are some thousands in a period."`
}

type traceCycleInputs struct {
	Cycles  *result.Cycles
	Spectra *result.Spectra
}

func traceCycle(_ runner.Job, sys *model.System, p traceCycleParams, in traceCycleInputs) (result.Trajectory, error) {
	set := in.Cycles
	if set == nil {
		set = &in.Spectra.Set
	}
	i := set.Index(cmp.Or(p.Cycle, set.Cycles[0].Name()))
	if i < 0 {
		return result.Trajectory{}, set.Lacks(p.Cycle)
	}
	samples, err := set.Path(sys, i, p.Repeats, p.Interval)
	return result.Trajectory{Samples: samples, Template: set.Template, Stepping: set.Stepping}, err
}

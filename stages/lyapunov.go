package stages

import (
	"cmp"
	"fmt"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/ensemble"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var lyapunovStage = runner.Stage[*model.System, lyapunovParams, lyapunovInputs, ensemble.Averages]{
	Name:  "lyapunov",
	Doc:   "Measures the Lyapunov spectrum, the Kaplan–Yorke dimension, the phase velocity and the diffusion directly, as time averages over an ensemble that starts along a trajectory.",
	Check: checkLyapunov, Run: measureDirectly, Tables: views.LyapunovTables, Figures: views.LyapunovFigures,
}

type lyapunovParams struct {
	Trajectories int      `yaml:"trajectories" default:"64" min:"2" max:"100000" doc:"The size of the ensemble."`
	Time         float64  `yaml:"time" default:"2000" above:"0" max:"1e7" doc:"How long each trajectory is measured."`
	Transient    *float64 `yaml:"transient" min:"0" max:"1e7" doc:"How long each runs first, unmeasured, while its tangent vectors settle; a tenth of time if absent."`
	Exponents    *int     `yaml:"exponents" min:"1" doc:"How many of the leading exponents to measure; the work is in proportion. If absent, all of them, or for a field the leading few."`
	Tolerance    *float64 `yaml:"tolerance" min:"1e-16" max:"1e-4" doc:"The relative error of a step. If absent, 1e-12, or for a field 1e-7."`
	Step         float64  `yaml:"step" min:"0" doc:"For a field, the length of every step. At 0 it is the trajectory's if that was given one, and otherwise follows from tolerance."`
	Seed         int      `yaml:"seed" default:"1" doc:"The seed of the random starting points and tangent vectors."`
}

type lyapunovInputs struct{ Trajectory result.Trajectory }

func checkLyapunov(sys *model.System, p lyapunovParams, _ lyapunovInputs) []param.Problem {
	if problems := sys.CheckEquations(); len(problems) > 0 {
		return problems
	}
	problems, motion := append(sys.CheckTime(p.Time, "time"), sys.CheckStep(p.Step, p.Time)...), sys.Motion(flow.Stepping{})
	if p.Transient != nil {
		problems = append(problems, sys.CheckTime(*p.Transient, "transient")...)
	}
	if all := len(motion.Free()); p.Exponents != nil && *p.Exponents > all {
		problems = append(problems, param.Problemf("exponents", "this system has %d exponents, so it cannot give %d", all, *p.Exponents))
	}
	return problems
}

// exponents returns the number of exponents to measure.
func (p lyapunovParams) exponents(motion *flow.System) int {
	switch all := len(motion.Free()); {
	case p.Exponents != nil:
		return min(*p.Exponents, all)
	case motion.Leading > 0:
		return min(motion.Leading, all)
	default:
		return all
	}
}

func measureDirectly(job runner.Job, sys *model.System, p lyapunovParams, in lyapunovInputs) (ensemble.Averages, error) {
	stepping, tolerance := in.Trajectory.Stepping, *cmp.Or(p.Tolerance, new(sys.StatisticalTolerance()))
	stepping.Grid = stepping.Grid.WithStep(p.Step)
	motion := sys.Motion(stepping)
	exponents := p.exponents(&motion)
	samples := &in.Trajectory.Samples
	members := startMembers(&motion, samples, p)
	transient := p.Time / 10
	if p.Transient != nil {
		transient = *p.Transient
	}
	wholeSpectrum := exponents == len(motion.Free())
	err := job.Parallel((len(members)+flow.Lanes-1)/flow.Lanes, func() func(int) error {
		r := ensemble.NewRunner(motion, sys.Slice(in.Trajectory.Template), exponents, tolerance)
		if wholeSpectrum && !sys.Jumps() {
			r.Divergence = sys.Divergence()
		}
		return func(batch int) error {
			return r.Run(job.Context(), members[batch*flow.Lanes:min((batch+1)*flow.Lanes, len(members))], transient, p.Time)
		}
	})
	if err != nil {
		return ensemble.Averages{}, fmt.Errorf("a member of the ensemble fails: %w", nameEscape(sys, samples.Point(0), err))
	}
	trial := ensemble.Trial{System: motion, Variables: sys.Variables, Members: members, Transient: transient, Time: p.Time, Tolerance: tolerance}
	averages := trial.Judge()
	values := list.Make(len(averages.Exponents), func(k int) float64 { return averages.Exponents[k].Value })
	averages.Warnings = append(averages.Warnings, stepping.Doubts(tolerance, values)...)
	if wholeSpectrum && sys.Jumps() {
		averages.Notes = append(averages.Notes, "The sum of the exponents is not checked against the divergence, which leaves out the jumps in the equations.")
	}
	return averages, nil
}

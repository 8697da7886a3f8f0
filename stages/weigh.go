package stages

import (
	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
	"github.com/orbitrun/orbitrun/stages/internal/weights"
)

var weighStage = runner.Stage[*model.System, weighParams, weighInputs, result.Weights]{
	Name: "weigh",
	Doc: "Gives each cycle of a set, complete or not, the least-squares weight with which the set best imitates a trajectory, " +
		"and averages observables with those weights.",
	Check: func(sys *model.System, p weighParams, _ weighInputs) (problems []param.Problem) {
		for _, o := range p.Observables {
			problems = append(problems, sys.CheckInvariant(o.Value, "observables", o.Name)...)
		}
		return problems
	},
	Run: weigh, Tables: views.WeightTables, Figures: views.WeightFigures,
}

type weighParams struct {
	Observables param.Named[model.Formula] `yaml:"observables" doc:"Expressions to average, by name. The symmetry must leave them unchanged. On a ring or a field, they are averaged over space too."`
	Extend      bool                       `yaml:"extend" default:"true" doc:"If a computed trajectory of over 300 loops still leaves a variable's mean square uncertain by 1.5%, use 16 that branch off it, each as long."`
}

type weighInputs struct {
	Spectra    result.Spectra
	Trajectory result.Trajectory
}

func weigh(job runner.Job, sys *model.System, p weighParams, in weighInputs) (result.Weights, error) {
	set := in.Spectra.Set
	out := result.Weights{Warnings: set.Warnings}
	for i := range set.Cycles {
		out.Names, out.Periods = append(out.Names, set.Cycles[i].Name()), append(out.Periods, set.Cycles[i].Orbit.Period())
	}
	target, err := newTarget(job, sys, in.Trajectory)
	if err == nil && p.Extend && !in.Trajectory.Measured && target.wanders() {
		out.Branches, err = target.extend(job)
	}
	if err != nil {
		return out, err
	}
	ofCycles, err := target.ofCycles(job, set.Cycles)
	if err != nil {
		return out, err
	}
	out.Weights = weights.Fit(ofCycles, target.means())

	names, formulas := splitObservables(p.Observables)
	means, err := integrateAlong(job, sys, set, formulas)
	if err != nil {
		return out, err
	}
	for i, period := range out.Periods {
		floats.Scale(1/period, means[i])
	}
	direct, err := target.integrate(job, sys.Observing(formulas, in.Trajectory.Stepping))
	if err != nil {
		return out, err
	}
	for k, mean := range weights.Mix(means, out.Weights) {
		own, spread := direct[k].Mean()
		out.Averages = append(out.Averages, result.WeightedAverage{Name: names[k], Mean: mean, Direct: own, DirectError: spread})
	}

	out.Floor = target.misfit(target.halves[0])
	for n := 1; n < 2*len(set.Cycles); n *= 2 {
		fitted := weights.Fit(ofCycles[:min(n, len(set.Cycles))], target.halves[0])
		trial := result.Trial{Cycles: len(fitted), Misfit: target.misfit(weights.Mix(ofCycles, fitted)), Deviations: weights.Mix(means, fitted)}
		for k := range trial.Deviations {
			unseen, _ := direct[k].SecondHalf().Mean()
			trial.Deviations[k] -= unseen
		}
		out.Trials = append(out.Trials, trial)
	}
	return out, nil
}

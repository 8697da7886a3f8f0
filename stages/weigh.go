package stages

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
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
	ofCycles, ofHalves, err := kernelMeans(job, sys, set, in.Trajectory)
	if err != nil {
		return out, err
	}
	out.Weights = weights.Fit(ofCycles, weights.Mix(ofHalves, []float64{0.5, 0.5}))

	names, formulas := splitObservables(p.Observables)
	means, err := integrateAlong(job, sys, set, formulas)
	if err != nil {
		return out, err
	}
	for i, period := range out.Periods {
		floats.Scale(1/period, means[i])
	}
	direct, err := averageAlong(job, sys, in.Trajectory, formulas)
	if err != nil {
		return out, err
	}
	for k, mean := range weights.Mix(means, out.Weights) {
		own, spread := direct[k].Mean()
		out.Averages = append(out.Averages, result.WeightedAverage{Name: names[k], Mean: mean, Direct: own, DirectError: spread})
	}

	misfit := func(means []float64) float64 {
		return floats.Distance(means, ofHalves[1], 2) / floats.Norm(ofHalves[1], 2)
	}
	out.Floor = misfit(ofHalves[0])
	for n := 1; n < 2*len(set.Cycles); n *= 2 {
		fitted := weights.Fit(ofCycles[:min(n, len(set.Cycles))], ofHalves[0])
		trial := result.Trial{Cycles: len(fitted), Misfit: misfit(weights.Mix(ofCycles, fitted)), Deviations: weights.Mix(means, fitted)}
		for k := range trial.Deviations {
			unseen, _ := direct[k].SecondHalf().Mean()
			trial.Deviations[k] -= unseen
		}
		out.Trials = append(out.Trials, trial)
	}
	return out, nil
}

// kernelMeans returns the means of the kernels over each cycle, and over each half of the trajectory.
func kernelMeans(job runner.Job, sys *model.System, set result.Cycles, t result.Trajectory) (ofCycles, ofHalves [][]float64, _ error) {
	// The samples in a loop are no whole number, lest they keep time with it.
	const centres, perLoop, mostSamples, leastLoops = 127, 9.618, 200_000, 20
	motion, dim := sys.Motion(set.Stepping), sys.Dim()
	points, err := t.Even(sys, 1021)
	if err != nil {
		return nil, nil, err
	}
	portrait, err := attractor.NewPortrait(motion, points)
	if err != nil {
		return nil, nil, fmt.Errorf("%w, so there is nothing to weigh the cycles against", err)
	}
	chain := t.Settled(sys)
	loops := chain.Period() / portrait.Loop
	if loops < leastLoops {
		return nil, nil, fmt.Errorf("the trajectory makes only %.0f loops, too few to estimate errors from; integrate for some thousands, of %.3g each", loops, portrait.Loop)
	}
	if points, err = t.Even(sys, int(min(perLoop*loops, mostSamples))); err != nil {
		return nil, nil, err
	}
	portrait.Scales.Shrink(points)
	n := len(points) / dim
	kernels := weights.NewKernels(sys.Group, slices.Concat(list.Make(centres, func(i int) []float64 { return points[i*n/centres*dim:][:dim] })...), dim, portrait.Radius)

	halves := [][]float64{points[:n/2*dim], points[n/2*dim:]}
	means := make([][]float64, len(halves)+len(set.Cycles))
	err = job.Parallel(len(means), func() func(int) error {
		tracer := shooting.NewTracer(motion, 1e-10)
		return func(i int) error {
			if i < len(halves) {
				means[i] = kernels.Means(halves[i])
				return nil
			}
			curve, err := tracer.Even(&set.Cycles[i-len(halves)].Orbit, portrait.Loop/32)
			portrait.Scales.Shrink(curve)
			means[i] = kernels.Means(curve)
			return err
		}
	})
	return means[len(halves):], means[:len(halves)], err
}

// averageAlong integrates each checked observable along the settled trajectory.
func averageAlong(job runner.Job, sys *model.System, t result.Trajectory, observables []model.Formula) ([]weights.Batches, error) {
	if len(observables) == 0 {
		return nil, nil
	}
	chain, f := t.Settled(sys), sys.Observing(observables, t.Stepping)
	count := min(weights.BatchCount, chain.Len())
	batches := list.Make(len(observables), func(int) weights.Batches { return make(weights.Batches, count) })
	return batches, job.Parallel(count, func() func(int) error {
		stepper := f.NewStepper(flow.Options{Tolerance: 1e-12})
		return func(b int) error {
			from, to := b*chain.Len()/count, (b+1)*chain.Len()/count
			part := shooting.Orbit{Points: chain.Points[from*sys.Dim() : to*sys.Dim()], Times: chain.Times[from:to]}
			integrals, err := shooting.Integrals(stepper, &part)
			if err != nil {
				return fmt.Errorf("an observable is not smooth and finite along the trajectory: %w", err)
			}
			for k, sum := range weights.Mix(integrals, slices.Repeat([]float64{1}, len(integrals))) {
				batches[k][b] = weights.Batch{Integral: sum, Time: part.Period()}
			}
			return nil
		}
	})
}

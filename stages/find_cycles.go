package stages

import (
	"cmp"
	"fmt"
	"math"
	"sync"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var findCyclesStage = runner.Stage[*model.System, findCyclesParams, findCyclesInputs, result.Cycles]{
	Name: "find_cycles",
	Doc: "Searches for periodic orbits, from close returns to the attractor that a trajectory shows and by joining the orbits found, " +
		"and estimates how many it has missed. The work is cached in pieces.",
	Check: func(sys *model.System, p findCyclesParams, _ findCyclesInputs) []param.Problem {
		if p.MaxPeriod != nil && *p.MaxPeriod < sys.Tick*(1-1e-9) {
			return []param.Problem{param.Problemf("max_period", "no cycle of this system is shorter than %.7g", sys.Tick)}
		}
		return sys.CheckCycles()
	},
	Run: findCycles, Tables: views.CycleTables, Figures: views.CycleFigures,
}

type findCyclesParams struct {
	MaxPeriod *float64 `yaml:"max_period" above:"0" doc:"The longest period to look for; about eight loops around the attractor if absent."`
	Effort    float64  `yaml:"effort" default:"1" above:"0" max:"10000" doc:"How hard to search. The work is in proportion, and raising it reuses what is done."`
	Seed      int      `yaml:"seed" default:"1" doc:"The seed of the random choices."`
}

type findCyclesInputs struct {
	Trajectory result.Trajectory
	// Crossings give the section whose crossings are a cycle's length.
	Crossings *result.Crossings
}

func findCycles(job runner.Job, sys *model.System, p findCyclesParams, in findCyclesInputs) (result.Cycles, error) {
	if in.Crossings != nil {
		if err := in.Crossings.Section.CheckReturns(sys); err != nil {
			return result.Cycles{}, err
		}
	}
	motion := sys.Motion(in.Trajectory.Stepping)
	plan, err := planSearch(sys, motion, p, in.Trajectory)
	if err != nil {
		return result.Cycles{}, err
	}
	shared := struct {
		Plan     search.Plan
		Stepping flow.Stepping
	}{plan, in.Trajectory.Stepping}
	// Workers outlive the rounds, since each one compiles the equations.
	workers := &sync.Pool{New: func() any { return search.NewWorker(motion, &plan) }}
	ledger := search.NewLedger(motion, &plan)
	for range int(math.Ceil(p.Effort*search.RoundsPerEffort - 1e-9)) {
		hauls, err := eachPiece(job, workers, shared, ledger.NextRound(), func(w *search.Worker, piece search.Piece) (search.Haul, error) {
			return w.Explore(job.Context(), piece)
		})
		if err != nil {
			return result.Cycles{}, err
		}
		outcomes, err := eachPiece(job, workers, shared, ledger.Record(hauls), func(w *search.Worker, o shooting.Orbit) (search.Outcome, error) {
			return w.Polish(o), nil
		})
		if err != nil {
			return result.Cycles{}, err
		}
		ledger.Admit(outcomes)
	}
	return gatherCycles(job, sys, &plan, ledger, in)
}

func planSearch(sys *model.System, motion flow.System, p findCyclesParams, t result.Trajectory) (search.Plan, error) {
	points, err := t.Outline(sys)
	if err != nil {
		return search.Plan{}, err
	}
	maxPeriod := 0.0
	if p.MaxPeriod != nil {
		maxPeriod = *p.MaxPeriod
	}
	plan, err := search.NewPlan(motion, points, maxPeriod, p.Seed)
	chain := t.Settled(sys)
	switch drifter := attractor.Drifter(motion, points); {
	case err != nil:
		return plan, fmt.Errorf("%w, but for any motion along the symmetry, so it shows no attractor to search; try another start or other parameters", err)
	case chain.Period() < 4*plan.Loop && drifter < 0:
		return plan, fmt.Errorf("the trajectory is too short to show the attractor: a loop takes about %.3g; integrate for some hundreds of loops", plan.Loop)
	case drifter >= 0:
		return plan, fmt.Errorf("%s drifts from %.3g to %.3g along the trajectory and never comes back, so there are no close returns; "+
			"if it is an angle list it under angles, if it is a clock write t in its place, and if it is still settling integrate for longer",
			sys.Variables[drifter], points[drifter], points[len(points)-sys.Dim()+drifter])
	case plan.MaxPeriod > search.MostLoops*plan.Loop:
		return plan, fmt.Errorf("max_period is %.0f loops of about %.3g, past the limit of %d; lower it", plan.MaxPeriod/plan.Loop, plan.Loop, search.MostLoops)
	}
	return plan, nil
}

// eachPiece does pieces of work with the pool's workers, and caches each on its own.
func eachPiece[C, P, R any](job runner.Job, workers *sync.Pool, shared C, pieces []P, do func(*search.Worker, P) (R, error)) ([]R, error) {
	results, failures, err := runner.Each(job, shared, pieces, func() func(P) (R, error) {
		return func(piece P) (R, error) {
			w := workers.Get().(*search.Worker)
			defer workers.Put(w)
			return do(w, piece)
		}
	})
	return results, cmp.Or(err, cmp.Or(failures...))
}

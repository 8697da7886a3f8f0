package stages

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
)

// A guess is a user's own idea of a cycle.
type guess struct {
	Point  []float64 `yaml:"point" required:"true" doc:"A point near the cycle; for a forced system, at t = 0."`
	Period float64   `yaml:"period" required:"true" above:"0" max:"1e7" doc:"About the time after which it comes back, or back to a copy under the symmetry."`
}

func checkNewton(sys *model.System, p newtonParams, in newtonInputs) []param.Problem {
	problems := sys.CheckCycles()
	switch {
	case len(p.Guesses) == 0 && in.Words == nil:
		problems = append(problems, model.ProblemAt("there is nothing to refine; name a stage of kind enumerate_cycles under needs, or give guesses"))
	case len(p.Guesses) > 0 && in.Words != nil:
		problems = append(problems, param.Problemf("guesses", "the cycles come from guesses or from an enumerate_cycles stage, not both; use two newton stages"))
	}
	for i, g := range p.Guesses {
		place := []string{"guesses", strconv.Itoa(i)}
		if len(g.Point) != len(sys.Variables) {
			message := fmt.Sprintf("the point has %d numbers, but the system has %d variables", len(g.Point), len(sys.Variables))
			problems = append(problems, model.ProblemAt(message, append(place, "point")...))
		}
		if ticks := g.Period / sys.Tick; sys.Tick > 0 && (math.Abs(ticks-math.Round(ticks)) > 0.05 || ticks < 0.5) {
			message := fmt.Sprintf("every period of this system is a multiple of %.7g, and %.7g is not near one", sys.Tick, g.Period)
			problems = append(problems, model.ProblemAt(message, append(place, "period")...))
		}
	}
	return problems
}

// A refinedGuess is a cycle, with the plan that it was found under.
type refinedGuess struct {
	Cycle search.Cycle
	Plan  search.Plan
}

// repeats reports whether another cycle is this one. Names alone would confuse two
// that differ only in a variable whose values are small.
func (r refinedGuess) repeats(motion flow.System, other search.Cycle) bool {
	if other.Name != r.Cycle.Name {
		return false
	}
	worker := search.NewWorker(motion, &r.Plan)
	print, err := worker.Identify(other.Orbit)
	return err == nil && worker.Same(print, r.Cycle.Print)
}

// refineGuesses gives the cycles of the user's guesses, in their order.
func refineGuesses(job runner.Job, sys *model.System, p newtonParams) (result.Cycles, error) {
	set := result.Cycles{Template: sys.Slice(nil).Template}
	var err error
	if set.Stepping, err = sys.SteppingFrom(job.Context(), sys.State(p.Guesses[0].Point, 0), p.Guesses[0].Period); err != nil {
		return set, fmt.Errorf("guess 1 cannot be followed: %w", err)
	}
	shared := struct {
		Stepping flow.Stepping
		Segments int
		Limits   search.Limits
	}{set.Stepping, p.Segments, search.Limits{MaxIterations: p.MaxIterations, Tolerance: p.Tolerance}}
	motion := sys.Motion(set.Stepping)
	refined, failures, err := runner.Each(job, shared, p.Guesses, func() func(guess) (refinedGuess, error) {
		return func(g guess) (r refinedGuess, err error) {
			if sys.Tick > 0 {
				g.Period = sys.Tick * math.Round(g.Period/sys.Tick)
			}
			r.Cycle, r.Plan, err = search.FromGuess(motion, sys.State(g.Point, 0), g.Period, shared.Segments, shared.Limits)
			return r, err
		}
	})
	if err != nil {
		return set, err
	}
	finisher := newFinisher(sys, &set, nil, nil)
	var failed []string
	for i, r := range refined {
		warn := func(format string, args ...any) {
			set.Warnings = append(set.Warnings, fmt.Sprintf("guess %d ", i+1)+fmt.Sprintf(format, args...))
		}
		if failures[i] != nil {
			failed = append(failed, fmt.Sprintf("\n  guess %d: %v", i+1, failures[i]))
			warn("is missing, and allow_missing let that pass: %v", failures[i])
			continue
		}
		if slices.ContainsFunc(refined[:i], func(earlier refinedGuess) bool { return r.repeats(motion, earlier.Cycle) }) {
			warn("leads to %s, as an earlier one does; it is listed once", r.Cycle.Name)
			continue
		}
		if period := r.Cycle.Orbit.Period(); math.Abs(period/p.Guesses[i].Period-1) > 0.25 {
			warn("has the period %.7g, but leads to %s, whose prime period is %.7g", p.Guesses[i].Period, r.Cycle.Name, period)
		}
		if r.Cycle.Neutral {
			set.Notes = append(set.Notes, fmt.Sprintf("%s has a further multiplier within 2e-5 of 1. It is one of a family, or at a bifurcation, "+
				"so where it lies depends on the guess.", r.Cycle.Name))
		}
		cycle, err := finisher.finish(r.Cycle)
		if err != nil {
			return set, err
		}
		if set.Cycles = append(set.Cycles, cycle); len(set.Cycles) == 1 {
			set.Scales = r.Plan.Scales
		}
	}
	distinguish(set.Cycles)
	if len(failed) > 0 && !p.AllowMissing || len(set.Cycles) == 0 {
		return set, fmt.Errorf("%d of %d guesses lead to no cycle%s\nTry a better point or period, or more segments; find_cycles needs no guesses",
			len(failed), len(refined), strings.Join(failed, ""))
	}
	return set, nil
}

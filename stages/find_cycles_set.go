package stages

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// gatherCycles makes the set of the cycles in a search's ledger, by rising period.
func gatherCycles(job runner.Job, sys *model.System, plan *search.Plan, ledger *search.Ledger, in findCyclesInputs) (result.Cycles, error) {
	census := &result.Census{MaxPeriod: plan.MaxPeriod, Loop: plan.Loop, Tried: ledger.Tried, Untried: ledger.Untried()}
	set := result.Cycles{Template: in.Trajectory.Template, Stepping: in.Trajectory.Stepping, Scales: plan.Scales, Census: census}
	if in.Crossings != nil {
		set.Template, set.Coverage.Choice = in.Crossings.Section.Template, in.Crossings.Choice
	}
	var entries []*search.Entry
	families := 0
	for _, e := range slices.Concat(ledger.Entries, ledger.Failures) {
		switch {
		case e.Failure != "":
			census.Unconfirmed = append(census.Unconfirmed, result.Unconfirmed{Period: e.Period, Cause: e.Failure})
		case e.Cycle.Neutral:
			census.Unconfirmed = append(census.Unconfirmed, result.Unconfirmed{Period: e.Period, Cause: "it has a further multiplier 1"})
			families++
		default:
			entries = append(entries, e)
		}
	}
	slices.SortStableFunc(census.Unconfirmed, func(a, b result.Unconfirmed) int { return cmp.Compare(a.Period, b.Period) })
	const neutral = "have a further multiplier 1, as when a conserved quantity or an undeclared continuous symmetry makes whole families of them"
	stable := func(e *search.Entry) bool { return e.Cycle.Stretch == 0 }
	switch {
	case plan.Repeats() && !slices.ContainsFunc(ledger.Entries, stable):
		return set, errors.New("the trajectory repeats a few points exactly, though no stable cycle was found there, so it shows no attractor; " +
			"it began on an unstable cycle, or rounding put it on one, as happens under a map whose slope is a power of 2: try another start, or a slope a little off")
	case families > len(entries):
		return set, fmt.Errorf("%d of the %d orbits found %s, and a family cannot be listed; "+
			"eliminate a variable or declare the symmetry, or refine single orbits with the guesses of a newton stage", families, families+len(entries), neutral)
	case families > 0:
		set.Warnings = []string{fmt.Sprintf("%d orbits are left out, and listed as unconfirmed: they %s, or as at a bifurcation", families, neutral)}
	case len(entries) == 0:
		return set, noCycles(ledger, plan)
	}

	set.Cycles = make([]result.Cycle, len(entries))
	err := job.Parallel(len(entries), func() func(int) error {
		finisher := newFinisher(sys, &set, plan, in.Crossings)
		return func(i int) (err error) {
			set.Cycles[i], err = finisher.finish(entries[i].Cycle)
			set.Cycles[i].Hits = entries[i].Hits
			return err
		}
	})
	if err != nil {
		return set, err
	}
	sortCycles(set.Cycles)
	if err := compareWithTrajectory(sys, &set, plan, in.Trajectory); err != nil {
		return set, err
	}
	if sys.Tick > 0 || in.Crossings != nil {
		set.Coverage.MaxLength = set.CompleteLength(sys.Tick)
	}
	return set, nil
}

func noCycles(ledger *search.Ledger, plan *search.Plan) error {
	detail := ""
	if len(ledger.Failures) > 0 {
		detail = fmt.Sprintf("; %d orbits closed roughly but not finely, the first because %s", len(ledger.Failures), ledger.Failures[0].Failure)
	}
	return fmt.Errorf("no cycle with a period up to %.4g was found from %d guesses, of which %d led to equilibria%s; "+
		"a loop takes about %.3g, so raise max_period or effort, and see with a lyapunov stage whether the trajectory is chaotic",
		plan.MaxPeriod, ledger.Tried, ledger.AtRest, detail, plan.Loop)
}

// sortCycles orders cycles by period and name.
func sortCycles(cycles []result.Cycle) {
	// Periods that are equal but for rounding must not decide the order.
	slices.SortStableFunc(cycles, func(a, b result.Cycle) int {
		return cmp.Or(cmp.Compare(float32(a.Orbit.Period()), float32(b.Orbit.Period())), cmp.Compare(a.Label, b.Label))
	})
	distinguish(cycles)
}

// distinguish numbers the cycles that share a name, from the second on.
func distinguish(cycles []result.Cycle) {
	seen := map[string]int{}
	for i := range cycles {
		label := cycles[i].Label
		if seen[label]++; seen[label] > 1 {
			cycles[i].Label += fmt.Sprint("-", seen[label])
		}
	}
}

// compareWithTrajectory finds the cycles that the trajectory keeps away from, and how
// far each part of it is from any cycle.
func compareWithTrajectory(sys *model.System, set *result.Cycles, plan *search.Plan, t result.Trajectory) error {
	const compared, stride, perLoop, mostSamples = 6007, 4, 24, 40_000
	points, err := t.Even(sys, compared)
	if err != nil {
		return err
	}
	dim, slice := sys.Dim(), sys.Slice(set.Template)
	for i := 0; i < len(points); i += stride * dim {
		x := slices.Clone(points[i:][:dim])
		if frame, err := slice.Fix(x); err == nil {
			slice.Reduce(x, frame)
		}
		set.Census.Points = append(set.Census.Points, x...)
	}
	plan.Scales.Shrink(points)
	shadow, tracer := attractor.NewShadow(sys.Group, points, dim), shooting.NewTracer(sys.Motion(set.Stepping), 1e-8)
	var curves [][]float64
	samples := 0
	for i := range set.Cycles {
		curve, err := tracer.Even(&set.Cycles[i].Orbit, plan.Loop/perLoop)
		if err != nil {
			return err
		}
		plan.Scales.Shrink(curve)
		set.Cycles[i].Outside = !shadow.Touches(curve)
		if samples += len(curve) / dim; samples <= mostSamples || i == 0 {
			curves = append(curves, append(curve, curve[:dim]...))
		}
	}
	set.Census.Gaps = shadow.Gaps(curves, stride, !sys.Discrete)
	floats.Scale(1/plan.Radius, set.Census.Gaps)
	return nil
}

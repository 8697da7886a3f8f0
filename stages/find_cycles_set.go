package stages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// gatherCycles makes the set of the cycles in a search's ledger, by rising period.
func gatherCycles(job runner.Job, sys *model.System, plan *search.Plan, ledger *search.Ledger, in findCyclesInputs) (result.Cycles, error) {
	census := &result.Census{MaxPeriod: plan.MaxPeriod, Loop: plan.Loop, Tried: ledger.Tried, Untried: ledger.Untried()}
	set := result.Cycles{Template: in.Trajectory.Template, Stepping: in.Trajectory.Stepping, Scales: plan.Scales, Census: census}
	if in.Crossings != nil {
		set.Template = in.Crossings.Section.Template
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
	switch {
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

// sortCycles orders cycles by period and name, and tells apart any that share a name.
func sortCycles(cycles []result.Cycle) {
	// Periods that are equal but for rounding must not decide the order.
	slices.SortStableFunc(cycles, func(a, b result.Cycle) int {
		return cmp.Or(cmp.Compare(float32(a.Orbit.Period()), float32(b.Orbit.Period())), cmp.Compare(a.Label, b.Label))
	})
	seen := map[string]int{}
	for i := range cycles {
		label := cycles[i].Label
		if seen[label]++; seen[label] > 1 {
			cycles[i].Label += fmt.Sprint("-", seen[label])
		}
	}
}

// A finisher gives the cycles of a search their place in a set, in one goroutine.
type finisher struct {
	sys    *model.System
	slice  *symmetry.Slice
	tracer *shooting.Tracer
	// These serve to count crossings, if there is a section. The scanner reads samples.
	worker  *search.Worker
	scanner *poincare.Scanner
	samples reduction.Samples
}

func newFinisher(sys *model.System, set *result.Cycles, plan *search.Plan, crossings *result.Crossings) *finisher {
	motion := sys.Motion(set.Stepping)
	f := &finisher{sys: sys, slice: sys.Slice(set.Template), tracer: shooting.NewTracer(motion, flow.Rounding)}
	if crossings != nil && !crossings.Section.Strobe {
		f.worker, f.scanner = search.NewWorker(motion, plan), crossings.Section.Compile(sys).NewScanner(motion, &f.samples)
	}
	return f
}

func (f *finisher) finish(c search.Cycle) (result.Cycle, error) {
	c.Orbit = c.Orbit.Clone()
	length := 0
	if f.scanner != nil {
		times, err := f.crossings(&c.Orbit)
		if length = len(times); err == nil && length > 0 && f.sys.Tick == 0 {
			err = f.worker.Restart(&c, slices.Min(times))
		}
		if err != nil {
			return result.Cycle{}, fmt.Errorf("the crossings of cycle %s cannot be counted: %w; search without the section", c.Name, err)
		}
	} else if f.sys.Discrete {
		length = int(math.Round(c.Orbit.Period()))
	} else if f.sys.Tick > 0 {
		length = int(math.Round(c.Orbit.Period() / f.sys.Tick))
	}
	search.Place(&c.Orbit, f.tracer, f.slice)
	return result.Cycle{Orbit: c.Orbit, Residual: c.Residual, Label: c.Name, Length: length, Windings: c.Windings, PeriodError: c.PeriodError}, nil
}

// crossings returns the times in a period at which an orbit crosses the section.
// They are counted from within its first segment, since a first point that is on the
// section, as a forced orbit's may be, would count twice or never.
func (f *finisher) crossings(o *shooting.Orbit) (times []float64, err error) {
	s, offset := &f.samples, o.Times[0]/math.Pi
	s.Times, s.Phases = list.Make(o.Len()+1, func(i int) float64 { return offset + float64(i)*o.Period()/float64(o.Len()) }), make([]float64, o.Len()+1)
	if s.Points, err = f.tracer.At(o, s.Times); err != nil {
		return nil, err
	}
	for i := range s.Len() {
		frame, err := f.slice.Fix(s.Point(i))
		if err != nil {
			return nil, err
		}
		f.slice.Reduce(s.Point(i), frame)
	}
	found, err := f.scanner.Scan(0, o.Len())
	return list.Make(len(found), func(i int) float64 { return found[i].Time }), err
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

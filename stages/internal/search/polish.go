package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A Cycle is a prime orbit that is closed to rounding error, in the system's own units.
type Cycle struct {
	Orbit shooting.Orbit
	Print Print
	// Name depends on the orbit alone.
	Name     string
	Residual float64
	// PeriodError estimates the error from a field's discretisation; it is otherwise 0.
	PeriodError float64
	Windings    []int
	// Stretch is roughly the sum of ln|Λ| over the unstable multipliers.
	Stretch float64
	// Neutral says that a transverse multiplier is 1, or very nearly: the orbit is one of
	// a family, or at a bifurcation. Mirrored says that the flip leaves its every point in place.
	Neutral, Mirrored bool
}

// An Outcome is a cycle, or the reason why a sighting gave none.
type Outcome struct {
	Cycle   Cycle
	Failure string
}

// Limits bound Newton's method.
type Limits struct {
	MaxIterations int
	// Tolerance is the largest relative mismatch that is accepted.
	Tolerance float64
}

// UsualLimits are those of the newton stage.
var UsualLimits = Limits{MaxIterations: 40, Tolerance: 1e-11}

// Polish closes a sighted orbit to rounding error.
func (w *Worker) Polish(sighted shooting.Orbit) Outcome {
	sighted.Points = w.coarse.Extend(sighted.Points, len(w.plan.Scales))
	cycle, err := w.finish(sighted, UsualLimits)
	if err != nil {
		return Outcome{Failure: err.Error()}
	}
	return Outcome{Cycle: cycle}
}

// Close turns a rough guess, in the system's own units, into the prime cycle near it.
func (w *Worker) Close(guess shooting.Orbit, limits Limits) (Cycle, error) {
	l, goal := w.fine(), w.goal
	guess = guess.Clone()
	w.plan.Scales.Shrink(guess.Points)
	l.solver.Start(&guess)
	goal.Mismatch, goal.MaxIterations, goal.Patience = 1e-5, 3*limits.MaxIterations, limits.MaxIterations
	if err := l.solver.Approach(goal); err != nil {
		return Cycle{}, err
	}
	return w.finish(l.solver.Orbit().Clone(), limits)
}

// Restart moves a cycle's first point forward by a time.
func (w *Worker) Restart(c *Cycle, time float64) error {
	l, o := w.fine(), c.Orbit.Clone()
	w.plan.Scales.Shrink(o.Points)
	o, err := l.recut(&o, time, o.Period(), o.Len())
	if err != nil {
		return err
	}
	for i := range o.Len() {
		l.system.Group.Wrap(o.Point(i))
	}
	moved, err := refine(&l.system, l.solver, o, UsualLimits)
	w.plan.Scales.Restore(moved.Orbit.Points)
	c.Orbit, c.Residual, c.Windings = moved.Orbit, moved.Residual, moved.Windings
	return err
}

// Identify returns the print of a closed orbit that is in the system's own units.
func (w *Worker) Identify(o shooting.Orbit) (Print, error) {
	l := w.fine()
	o = o.Clone()
	w.plan.Scales.Shrink(o.Points)
	l.solver.Start(&o)
	if err := l.solver.Linearise(); err != nil {
		return Print{}, err
	}
	return l.print()
}

// Same reports whether two cycles' prints are those of one orbit.
func (w *Worker) Same(a, b Print) bool { return a.matches(&b, w.fine().alike) }

// finish takes an orbit that is roughly closed, in the plan's scales.
func (w *Worker) finish(o shooting.Orbit, limits Limits) (Cycle, error) {
	l := w.fine()
	var closed []Cycle
	settle := func(guess shooting.Orbit) (Sighting, error) {
		c, err := w.settle(guess, limits)
		closed = append(closed, c)
		return Sighting{Orbit: c.Orbit, Print: c.Print}, err
	}
	s, err := settle(o)
	if err != nil {
		return Cycle{}, err
	}
	s = l.prime(s, settle)
	c := closed[slices.IndexFunc(closed, func(c Cycle) bool { return c.Print.Period == s.Print.Period })]
	if c.Name, err = w.name(&c.Orbit, c.Print); err != nil {
		return c, err
	}
	if l.system.Rival != nil {
		other, err := refine(&l.system, w.rival(), c.Orbit, Limits{limits.MaxIterations, max(limits.Tolerance, 1e-8)})
		if err != nil {
			return c, fmt.Errorf("it is lost when the discretisation changes, which is too coarse for it: %w", err)
		}
		c.PeriodError = math.Abs(other.Orbit.Period() - c.Orbit.Period())
	}
	w.plan.Scales.Restore(c.Orbit.Points)
	return c, nil
}

package search

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/schur"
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
	// Neutral says that a transverse multiplier is 1: the orbit is one of a family.
	Neutral bool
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
	if c.Residual, _, err = w.refine(l.solver, o, Limits{UsualLimits.MaxIterations, max(UsualLimits.Tolerance, 10*c.Residual)}); err == nil {
		c.Orbit, c.Windings = l.solver.Orbit().Clone(), l.solver.Windings()
		w.plan.Scales.Restore(c.Orbit.Points)
	}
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
func (w *Worker) finish(o shooting.Orbit, limits Limits) (c Cycle, err error) {
	l := w.fine()
	settle := func(guess shooting.Orbit) (s Sighting, err error) {
		if _, _, err = w.refine(l.solver, guess, limits); err == nil {
			s.Print, err = l.print()
		}
		s.Orbit = l.solver.Orbit().Clone()
		return s, err
	}
	s, err := settle(o)
	if err != nil {
		return c, err
	}
	o = l.prime(s, settle).Orbit
	if start := toTick(&l.system, o.Point(0)); l.system.Tick > 0 {
		// The times and the clocks are made exact: Newton's method never changes them.
		ticks := float64(l.ticks(o.Period()))
		if o, err = l.recut(&o, start, ticks*l.system.Tick, o.Len()); err != nil {
			return c, err
		}
		for i := 0; i < o.Len() && l.system.Clocked; i++ {
			o.Point(i)[l.system.Dim()-1] = float64(i) * o.Times[0]
		}
	}
	for i := range o.Len() {
		l.system.Group.Wrap(o.Point(i))
	}
	if c.Residual, c.Neutral, err = w.refine(l.solver, o, limits); err != nil {
		return c, err
	}
	c.Orbit, c.Windings = l.solver.Orbit().Clone(), l.solver.Windings()
	if c.Print, err = l.print(); err != nil {
		return c, err
	}
	if c.Name, err = w.name(&c.Orbit, c.Print); err != nil {
		return c, err
	}
	if l.system.Rival != nil {
		if _, _, err = w.refine(w.rival(), c.Orbit, Limits{limits.MaxIterations, 1e-8}); err != nil {
			return c, fmt.Errorf("it is lost when the discretisation changes, which is too coarse for it: %w", err)
		}
		c.PeriodError = math.Abs(w.rival().Orbit().Period() - c.Orbit.Period())
	}
	w.plan.Scales.Restore(c.Orbit.Points)
	return c, nil
}

// refine closes an orbit by Newton's method, which pins down even a direction that
// is nearly neutral. An orbit of a family, for which that has no step, takes the
// shortest steps that close it. The solver is left with the orbit's Jacobians.
func (w *Worker) refine(solver *shooting.Solver, guess shooting.Orbit, limits Limits) (residual float64, neutral bool, err error) {
	solver.Start(&guess)
	// What this leaves is judged by the residual below.
	_ = solver.Approach(shooting.Goal{Mismatch: 1e-9, MaxIterations: 12, Patience: 4})
	if err := solver.Linearise(); err != nil {
		return 0, false, err
	}
	if neutral = isNeutral(solver.Factors()); neutral {
		_ = solver.Approach(shooting.Goal{Mismatch: 1e-14, MaxIterations: limits.MaxIterations, Patience: 3})
	} else if err := solver.Refine(limits.MaxIterations, limits.Tolerance, true); err != nil {
		return 0, false, err
	}
	if residual, err = solver.Residual(); err == nil && !(residual <= limits.Tolerance) {
		err = fmt.Errorf("the residual stays at %.1e, above the tolerance", residual)
	}
	return residual, neutral, err
}

// isNeutral reports whether a product of matrices has the eigenvalue 1, within the
// error of a solver's Jacobians.
func isNeutral(factors []float64, size int) bool {
	multipliers, err := new(schur.Solver).Multipliers(nil, factors, size)
	return err == nil && slices.ContainsFunc(multipliers, func(m schur.Multiplier) bool { return math.Hypot(m.Log, m.Angle) < 2e-5 })
}

// name returns the period to four digits, and letters that are hashed from
// averages over the orbit. Those are taken in the system's own units, so that no
// setting of the search enters, and are rounded far above their errors.
func (w *Worker) name(o *shooting.Orbit, print Print) (string, error) {
	l, dim := w.fine(), len(w.plan.Scales)
	x, features, weights := make([]float64, dim), make([]float64, dim), mixture(dim, math.Phi)
	var moments [2]float64
	err := l.tracer.Average(moments[:], o, l.printer.nodes, func(dst, scaled []float64) {
		copy(x, scaled)
		w.plan.Scales.Restore(x)
		l.system.Group.Features(features, x)
		u := floats.Dot(weights, features)
		dst[0], dst[1] = u*u, u*u*u
	})
	hash, size := sha256.New(), moments[0]+1e-60
	for _, value := range []float64{math.Log(print.Period), math.Log(size), moments[1] / math.Pow(size, 1.5), print.Turn[1] / 10, float64(print.Sign)} {
		hash.Write(strconv.AppendInt([]byte{' '}, int64(math.Round(value/(30*l.alike))), 10))
	}
	letters := hash.Sum(nil)[:5]
	for i := range letters {
		letters[i] = 'a' + letters[i]%26
	}
	period, _ := strconv.ParseFloat(strconv.FormatFloat(print.Period, 'e', 3, 64), 64)
	return "T" + strconv.FormatFloat(period, 'g', -1, 64) + "-" + string(letters), err
}

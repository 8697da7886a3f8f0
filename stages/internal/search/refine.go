package search

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// settle closes and identifies an orbit, with its angles wrapped and its first
// point at a tick.
func (w *Worker) settle(o shooting.Orbit, limits Limits) (c Cycle, err error) {
	l := w.fine()
	if l.system.Clocked {
		// The times and the clocks are made exact: Newton's method never changes them.
		if o, err = l.recut(&o, l.system.ToTick(o.Point(0)), float64(l.ticks(o.Period()))*l.system.Tick, o.Len()); err != nil {
			return c, err
		}
		for i := range o.Len() {
			o.Point(i)[l.system.Dim()-1] = float64(i) * o.Times[0]
		}
	}
	for i := range o.Len() {
		l.system.Group.Wrap(o.Point(i))
	}
	if c, err = refine(&l.system, l.solver, o, limits); err != nil {
		return c, err
	}
	mirrored, changed := l.tidy(&c.Orbit)
	if changed {
		c, err = refine(&l.system, l.solver, c.Orbit, limits)
	}
	if c.Mirrored = mirrored; err == nil {
		c.Print, err = l.print()
	}
	return c, err
}

// tidy removes what is arbitrary in an orbit that lies in a subspace: rounding errors
// off it, and any part of its closing element that leaves its points where they are.
// It reports whether the flip is such a part, and whether it has changed the orbit.
func (l *level) tidy(o *shooting.Orbit) (mirrored, changed bool) {
	g, dim, small := l.system.Group, l.system.Dim(), 1e-9*l.plan.Radius
	for j := 0; j < dim && l.system.Coarse == nil; j++ {
		largest := floats.Norm(list.Make(o.Len(), func(i int) float64 { return o.Point(i)[j] }), math.Inf(1))
		for i := 0; i < o.Len() && largest > 0 && largest < 1e-15; i++ {
			o.Point(i)[j], changed = 0, true
		}
	}
	mirrored = len(g.Flip) > 0
	for i := 0; i < o.Len() && mirrored; i++ {
		_, square := l.matcher.Mirror(o.Point(i))
		mirrored = square < small*small
	}
	if mirrored && o.Closure().Flipped {
		mirror, _ := l.matcher.Mirror(o.Point(0))
		o.Follow(-1, mirror)
		changed = true
	}
	if e := o.Closure(); g.Continuous() && !e.Flipped {
		turn := slices.Max(list.Make(o.Len(), func(i int) float64 { return g.TurnAt(o.Point(i), small*1e-4) }))
		if extra := turn * math.Floor(e.Phase/turn+0.25); turn < g.Turn() && extra != 0 {
			o.Follow(-1, symmetry.Element{Phase: -extra})
			changed = true
		}
	}
	return mirrored, changed
}

// refine closes an orbit by Newton's method, which pins down even a direction that
// is nearly neutral. An orbit of a family, for which that has no step, takes the
// shortest steps that close it. The solver is left with the orbit's Jacobians.
func refine(system *flow.System, solver *shooting.Solver, guess shooting.Orbit, limits Limits) (c Cycle, err error) {
	solver.Start(&guess)
	// What the damped method leaves is judged by the residual below.
	_ = solver.Approach(shooting.Goal{Mismatch: 1e-7, MaxIterations: 12, Patience: 4})
	if err := solver.Linearise(); err != nil {
		return c, err
	}
	factors, size := solver.Factors()
	multipliers, _ := new(schur.Solver).Multipliers(nil, factors, size) // With none, Newton's method decides.
	nearest := math.Inf(1)
	for _, m := range multipliers {
		nearest, c.Stretch = min(nearest, math.Hypot(m.Log, m.Angle)), c.Stretch+max(m.Log, 0)
	}
	// The bound is above the error of a flow's Jacobians. A map's are exact, and serve
	// Newton's method much nearer to a bifurcation.
	if c.Neutral = nearest < 2e-5; c.Neutral && (!system.Discrete || nearest < 1e-11) {
		_ = solver.Approach(shooting.Goal{Mismatch: 1e-14, MaxIterations: limits.MaxIterations, Patience: 3})
	} else if err := solver.Refine(limits.MaxIterations, limits.Tolerance, true); err != nil {
		return c, err
	}
	if c.Residual, err = solver.Residual(); err == nil && !(c.Residual <= limits.Tolerance) {
		err = fmt.Errorf("the residual stays at %.1e, above the tolerance", c.Residual)
	}
	c.Orbit, c.Windings = solver.Orbit().Clone(), solver.Windings()
	return c, err
}

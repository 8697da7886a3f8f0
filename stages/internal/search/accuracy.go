package search

import (
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// accuracy says how well orbits are known at the two levels.
type accuracy struct {
	// tolerance is the rough integrator's, and mismatch is what the rough solver aims for.
	tolerance, mismatch float64
	// rough and fine are the differences within which two prints are of one orbit.
	rough, fine float64
	// rules take the averages over a step, at the rough level and at the fine one.
	rules [2]shooting.Rule
}

// accuracyOf asks less where the coordinates' rounding errors are large.
func accuracyOf(system *flow.System, noise float64) accuracy {
	a := usualAccuracy(system)
	a.tolerance = max(a.tolerance*min(1e-14/noise, 1), 1e-14)
	a.mismatch, a.rough, a.fine = max(a.mismatch, 100*noise), max(a.rough, 2e4*noise), max(a.fine, 2e3*noise)
	return a
}

func usualAccuracy(system *flow.System) accuracy {
	switch {
	case system.Discrete:
		return accuracy{mismatch: 1e-11, rough: 1e-8, fine: 1e-9, rules: [2]shooting.Rule{shooting.Iterates, shooting.Iterates}}
	case system.Coarse != nil:
		// A discretised orbit depends a little on where its steps fall, and they are short.
		return accuracy{tolerance: 1e-7, mismatch: 1e-5, rough: 1e-3, fine: 1e-5, rules: [2]shooting.Rule{shooting.Trapezoid, shooting.Trapezoid}}
	}
	return accuracy{tolerance: 1e-7, mismatch: 1e-6, rough: 2e-5, fine: 1e-7, rules: [2]shooting.Rule{shooting.Gauss(5), shooting.Gauss(8)}}
}

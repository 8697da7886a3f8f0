package search

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A Worker does the pieces of a search, in one goroutine. Orbits that pass between
// it and a ledger are in the plan's scales and the coarse coordinates.
type Worker struct {
	plan   *Plan
	coarse flow.Coarse
	// rough and fine are made when first used.
	rough, fine func() *level
	scout       func() flow.Stepper
	rival       func() *shooting.Solver
	goal        shooting.Goal
}

// NewWorker returns a worker for the system, in its own units, that a plan was made for.
func NewWorker(system flow.System, plan *Plan) *Worker {
	system = system.Rescaled(plan.Scales)
	a, dim := accuracyOf(&system, plan.Noise), system.Dim()
	w := &Worker{plan: plan, coarse: system.Rough()}
	w.goal = shooting.Goal{Mismatch: a.mismatch, MaxIterations: 60, Patience: 8, LeastSpeed: 1e-2 * plan.Radius / plan.Loop}
	w.rough = sync.OnceValue(func() *level {
		return newLevel(plan, w.coarse.System, w.coarse.Restrict(plan.Starts, dim), a.tolerance, a.rough, a.rules[0])
	})
	w.fine = sync.OnceValue(func() *level { return newLevel(plan, system, plan.Starts, flow.Rounding, a.fine, a.rules[1]) })
	w.scout = sync.OnceValue(func() flow.Stepper { return w.coarse.NewStepper(flow.Options{Tolerance: a.tolerance}) })
	w.rival = sync.OnceValue(func() *shooting.Solver {
		rival := system
		rival.Flow = system.Rival
		return shooting.NewSolver(rival, flow.Rounding)
	})
	return w
}

// A Piece is a share of a search: close returns to try, or pairs of orbits to join.
type Piece struct {
	// Number tells it from the others, and seeds its trajectories.
	Number int
	// Returns says which close returns to try in each bin of the period.
	Returns [Bins]Quota
	// Sources, if there are any, are orbits from beside which the trajectories start.
	Sources []shooting.Orbit
	Pairs   []Pair
}

// A Quota is a number of close returns. They are the closest, but for a random
// factor in each distance, whose logarithm has the standard deviation Blur.
type Quota struct {
	Count int
	Blur  float64
}

// A Haul is what a piece has found.
type Haul struct {
	// Tried is the number of guesses, and AtRest of those that led to an equilibrium.
	Tried, AtRest int
	Sightings     []Sighting
}

// A Sighting is a prime orbit that has been closed roughly, from Hits guesses.
type Sighting struct {
	Orbit shooting.Orbit
	Print Print
	Hits  int
}

// Explore does a piece.
func (w *Worker) Explore(ctx context.Context, piece Piece) (haul Haul, _ error) {
	guesses := w.closeReturns(piece)
	for _, pair := range piece.Pairs {
		guesses = append(guesses, w.junctions(pair)...)
	}
	l := w.rough()
	for _, guess := range guesses {
		if err := ctx.Err(); err != nil {
			return haul, err
		}
		haul.Tried++
		s, err := w.sight(guess)
		if errors.Is(err, shooting.ErrEquilibrium) {
			haul.AtRest++
		}
		if err != nil {
			continue
		}
		// An orbit near the limit may cross it when it is polished.
		if s = l.prime(s, w.sight); s.Print.Period > w.plan.MaxPeriod*(1+10*l.alike) {
			continue
		}
		if i := slices.IndexFunc(haul.Sightings, func(known Sighting) bool { return known.Print.matches(&s.Print, l.alike) }); i >= 0 {
			haul.Sightings[i].Hits++
		} else {
			haul.Sightings = append(haul.Sightings, s)
		}
	}
	return haul, nil
}

// sight closes a guess roughly.
func (w *Worker) sight(guess shooting.Orbit) (s Sighting, err error) {
	l := w.rough()
	l.solver.Start(&guess)
	if err := l.solver.Approach(w.goal); err != nil {
		return s, err
	}
	if l.rests(l.solver.Orbit()) {
		return s, shooting.ErrEquilibrium
	}
	s.Print, err = l.print()
	s.Orbit, s.Hits = l.solver.Orbit().Clone(), 1
	return s, err
}

package stages

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/hunt"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// lackingCycles checks a set against the trajectory's close returns. A map of an interval
// has every cycle only if the attractor is one sheet; so each return that no listed cycle
// accounts for is refined, and any new orbit that it gives is reported.
func lackingCycles(job runner.Job, sys *model.System, words *result.WordList, set *result.Cycles) ([]result.LackingCycle, error) {
	lacking, err := audit(job, sys, words, set, scrutiny{nearness: 0.03, triesPerWord: 2, tries: 150})
	if len(lacking) == 0 || err != nil {
		return nil, err
	}
	// A set that has failed a quick check gets a thorough one, to name as many as can be.
	return audit(job, sys, words, set, scrutiny{nearness: 0.15, triesPerWord: 6, tries: 600})
}

// A scrutiny says how close a return must be, over the crossings' extent, and how many
// are refined: with one itinerary, and in all.
type scrutiny struct {
	nearness            float64
	triesPerWord, tries int
}

func audit(job runner.Job, sys *model.System, words *result.WordList, set *result.Cycles, s scrutiny) (lacking []result.LackingCycle, _ error) {
	const longest = 16
	crossings := slices.Collect(slices.Chunk(words.Crossings, sys.Dim()))
	listed := map[symbolic.Word]int{}
	for i, c := range set.Cycles {
		if c.Length <= longest {
			listed[c.Itinerary] = i
		}
	}
	var a *auditor
	tries, total, edges := map[symbolic.Word]int{}, 0, words.Possible.Edges()
	for _, r := range hunt.CloseReturns(&words.Map, sys.Group, crossings, min(words.Coverage.MaxLength, longest), s.nearness) {
		// A word that is admitted and not listed has been accounted for otherwise.
		i, known := listed[r.Word]
		if known && r.Shadows(sys.Group, sectionPoints(&set.Cycles[i].Orbit)) || tries[r.Word] == s.triesPerWord ||
			!known && (slices.Contains(edges, r.Word) || words.Possible.Admits(r.Word)) {
			continue
		}
		if total++; total > s.tries || job.Context().Err() != nil {
			break
		}
		if tries[r.Word]++; a == nil {
			var err error
			if a, err = newAuditor(sys, words, set, crossings); err != nil {
				return nil, err
			}
		}
		if cycle, ok := a.pursue(r); ok {
			lacking = append(lacking, cycle)
		}
	}
	slices.SortFunc(lacking, func(a, b result.LackingCycle) int {
		return cmp.Or(cmp.Compare(a.Length, b.Length), cmp.Compare(a.Period, b.Period))
	})
	return lacking, job.Context().Err()
}

func sectionPoints(o *shooting.Orbit) (points [][]float64) {
	for i := range o.Len() {
		if o.OnSection(i) {
			points = append(points, o.Point(i))
		}
	}
	return points
}

// An auditor refines close returns, and compares what they give with a set.
type auditor struct {
	sys      *model.System
	words    *result.WordList
	set      *result.Cycles
	returner *poincare.Returner
	solver   *shooting.SectionSolver
	worker   *search.Worker
	finisher *finisher
	// found holds the orbits so far that are not in the set.
	found []search.Print
}

func newAuditor(sys *model.System, words *result.WordList, set *result.Cycles, crossings [][]float64) (*auditor, error) {
	motion, section := sys.Motion(set.Stepping), words.Section.Compile(sys)
	a := &auditor{sys: sys, words: words, set: set, returner: section.NewReturner(motion), solver: shooting.NewSectionSolver(motion, section)}
	// The flights from some crossings show the search its scales.
	var points []float64
	for _, flight := range a.returner.Fly(slices.Concat(crossings[:min(len(crossings), 64)]...)) {
		points = append(points, flight.States...)
	}
	plan, err := search.NewPlan(motion, points, 0, 0)
	if err == nil {
		a.worker, a.finisher = search.NewWorker(motion, &plan), newFinisher(sys, set, &plan, &result.Crossings{Section: words.Section})
	}
	return a, err
}

// pursue returns the cycle near a close return, if there is one that the set should have and lacks.
func (a *auditor) pursue(r hunt.Return) (_ result.LackingCycle, ok bool) {
	if a.solver.Guess(slices.Concat(r.Points...), slices.Repeat([]int{3}, len(r.Points))) != nil {
		return
	}
	guess := a.solver.Orbit().Clone()
	guess.Interior = nil
	closed, err := a.worker.Close(guess, search.Limits{MaxIterations: 8, Tolerance: 1e-9})
	if bound := a.set.Coverage.MaxMultiplier; err != nil || bound > 0 && closed.Stretch > math.Log(bound) || a.knows(closed.Print) {
		return
	}
	a.found = append(a.found, closed.Print)
	cycle, err := a.finisher.finish(closed)
	if err != nil || cycle.Length > a.set.Coverage.MaxLength || !a.near(&cycle, r) {
		return
	}
	return result.LackingCycle{Name: cycle.Label, Length: cycle.Length, Period: closed.Print.Period, Stretch: closed.Stretch, Point: cycle.Orbit.Point(0)}, true
}

// knows reports whether an orbit is in the set, or has been found already.
func (a *auditor) knows(p search.Print) bool {
	return slices.ContainsFunc(a.found, func(q search.Print) bool { return a.worker.Same(p, q) }) ||
		slices.ContainsFunc(a.set.Cycles, func(c result.Cycle) bool {
			if math.Abs(c.Orbit.Period()/p.Period-1) > 1e-6 {
				return false
			}
			q, err := a.worker.Identify(c.Orbit)
			return err == nil && a.worker.Same(p, q)
		})
}

// near reports whether a cycle is the one that a return shadows, and not one off the
// attractor to which the solver has strayed.
func (a *auditor) near(c *result.Cycle, r hunt.Return) bool {
	points := [][]float64{c.Orbit.Point(0)}
	for len(points) < c.Length {
		flight := a.returner.Fly(points[len(points)-1])[0]
		if flight.Err != nil {
			return false
		}
		points = append(points, slices.Clone(flight.End))
	}
	m := &a.words.Map
	word := m.Word(interval.Place(m.Curve, a.sys.Group, points).Arclengths).Canonical()
	r.Gap = max(r.Gap, m.Curve.Length()/50)
	return r.Shadows(a.sys.Group, points) && !slices.Contains(m.Grammar.Edges(), word)
}

package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A Ledger keeps the orbits that a search has found, and plans its next round.
type Ledger struct {
	plan *Plan
	// Entries holds the distinct cycles, in the order of finding, and Failures the
	// orbits that were closed roughly but not confirmed.
	Entries, Failures []*Entry
	// Tried counts the guesses, and AtRest those that led to an equilibrium.
	Tried, AtRest int

	// rough finds entries by the prints of their sightings, and fine by their own.
	rough, fine shelf
	waiting     []*Entry
	pairs       pairQueue
	// pieces counts those handed out. fresh is the number of new orbits that the last
	// round's first two gave, which are close returns of the attractor itself.
	pieces, fresh int
}

// An Entry is an orbit, and the number of guesses that have led to it.
type Entry struct {
	Outcome
	Hits int
	// Period is that of the first sighting.
	Period float64

	sighted shooting.Orbit
	// same is the earlier entry that this one has turned out to be, if any.
	same  *Entry
	tries int
}

// NewLedger returns the empty ledger of a search.
func NewLedger(system flow.System, plan *Plan) *Ledger {
	a := accuracyOf(&system, plan.Noise)
	return &Ledger{plan: plan, rough: shelf{alike: a.rough}, fine: shelf{alike: a.fine}}
}

// mostTries bounds the attempts to polish an orbit, each from a new sighting.
const mostTries = 3

// Record takes in the hauls of a round, and returns the orbits that look new.
func (l *Ledger) Record(hauls []Haul) (unpolished []shooting.Orbit) {
	l.waiting = l.waiting[:0]
	l.fresh = 0
	for i, haul := range hauls {
		l.Tried, l.AtRest = l.Tried+haul.Tried, l.AtRest+haul.AtRest
		for _, s := range haul.Sightings {
			e := l.rough.find(s.Print)
			if e == nil {
				e = &Entry{Period: s.Print.Period}
				if l.rough.put(s.Print, e); i < leastScouts {
					l.fresh++
				}
			}
			e = cmp.Or(e.same, e)
			if e.Hits += s.Hits; (e.tries == 0 || e.Failure != "" && e.tries < mostTries) && !slices.Contains(l.waiting, e) {
				e.sighted, e.tries = s.Orbit, e.tries+1
				l.waiting, unpolished = append(l.waiting, e), append(unpolished, s.Orbit)
			}
		}
	}
	return unpolished
}

// Admit takes in what polishing made of the orbits that Record returned.
func (l *Ledger) Admit(outcomes []Outcome) {
	for i, e := range l.waiting {
		e.Outcome = outcomes[i]
		l.Failures = slices.DeleteFunc(l.Failures, func(failed *Entry) bool { return failed == e })
		if e.Failure != "" {
			l.Failures = append(l.Failures, e)
			continue
		}
		if e.same = l.fine.find(e.Cycle.Print); e.same != nil {
			e.same.Hits += e.Hits
			continue
		}
		l.fine.put(e.Cycle.Print, e)
		if e.Period = e.Cycle.Print.Period; e.Period <= l.plan.MaxPeriod*(1+1e-12) {
			l.Entries = append(l.Entries, e)
			l.queuePairs(e)
		}
	}
}

// A shelf finds entries by their prints. It sorts those into boxes by their first
// mean, so that only three boxes need to be searched.
type shelf struct {
	alike float64
	boxes map[int64][]shelved
}

type shelved struct {
	print Print
	entry *Entry
}

func (s *shelf) box(p Print) int64 { return int64(math.Floor(p.Means[0] / s.alike)) }

func (s *shelf) put(p Print, e *Entry) {
	if s.boxes == nil {
		s.boxes = map[int64][]shelved{}
	}
	s.boxes[s.box(p)] = append(s.boxes[s.box(p)], shelved{p, e})
}

func (s *shelf) find(p Print) *Entry {
	for offset := range int64(3) {
		for _, known := range s.boxes[s.box(p)+offset-1] {
			if known.print.matches(&p, s.alike) {
				return known.entry
			}
		}
	}
	return nil
}

package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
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
	pieces      int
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
	a := accuracyOf(&system)
	return &Ledger{plan: plan, rough: shelf{alike: a.rough}, fine: shelf{alike: a.fine}}
}

const (
	// RoundsPerEffort is the number of rounds in a search of effort 1.
	RoundsPerEffort = 10
	// A round has piecesPerRound pieces, each of about guessesPerPiece guesses.
	piecesPerRound, guessesPerPiece = 8, 32
	// joiningPieces is the most that join orbits; the others try close returns.
	joiningPieces = 4
	// mostTries bounds the attempts to polish an orbit, each from a new sighting.
	mostTries = 3
)

// NextRound returns the pieces of the next round.
func (l *Ledger) NextRound() []Piece {
	quotas := l.quotas()
	return list.Make(piecesPerRound, func(i int) Piece {
		l.pieces++
		piece := Piece{Number: l.pieces}
		for i < joiningPieces && len(piece.Pairs) < guessesPerPiece/junctionsPerPair && l.pairs.Len() > 0 {
			piece.Pairs = append(piece.Pairs, l.nextPair())
		}
		if len(piece.Pairs) == 0 {
			piece.Returns = quotas
		}
		return piece
	})
}

// quotas shares out a piece's close returns, at least one to each bin. A bin gets
// more the likelier a guess in it is to give a new orbit, which is about the share
// of its hits that stand alone (Good, Biometrika 40, 237, 1953). It gets less the
// more such hits the shorter bins have, so the set is completed from short to long.
// Where new orbits have become rare, the closest returns are used up, and blur grows.
func (l *Ledger) quotas() (quotas [Bins]Quota) {
	var once, hits, weights [Bins]float64
	for _, e := range l.Entries {
		bin := l.plan.bin(e.Period)
		if hits[bin] += float64(e.Hits); e.Hits == 1 {
			once[bin]++
		}
	}
	for bin := range weights {
		novelty := (once[bin] + 1) / (hits[bin] + 2)
		quotas[bin].Blur = min(0.1/novelty, 4)
		weights[bin] = math.Sqrt(novelty) / (1 + floats.Sum(once[:bin])/30)
	}
	for bin, weight := range weights {
		quotas[bin].Count = 1 + int(math.Round((guessesPerPiece-Bins)*weight/floats.Sum(weights[:])))
	}
	return quotas
}

// Record takes in the hauls of a round, and returns the orbits that look new.
func (l *Ledger) Record(hauls []Haul) (unpolished []shooting.Orbit) {
	l.waiting = l.waiting[:0]
	for _, haul := range hauls {
		l.Tried, l.AtRest = l.Tried+haul.Tried, l.AtRest+haul.AtRest
		for _, s := range haul.Sightings {
			e := l.rough.find(s.Print)
			if e == nil {
				e = &Entry{Period: s.Print.Period}
				l.rough.put(s.Print, e)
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

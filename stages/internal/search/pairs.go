package search

import (
	"cmp"
	"container/heap"
	"slices"
)

// A queuedPair is two entries to join, or one to split if second is nil.
type queuedPair struct {
	first, second *Entry
	// turn is the number of times that the pair has been handed out.
	turn int
	// stretch foresees ln|Λ| of the orbit that they give.
	stretch float64
}

// A pairQueue is a heap of the pairs. Those never tried come first, and among
// them the least unstable, which matter most to any average.
type pairQueue []queuedPair

func (q pairQueue) Len() int      { return len(q) }
func (q pairQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q pairQueue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].turn, q[j].turn), cmp.Compare(q[i].stretch, q[j].stretch)) < 0
}
func (q *pairQueue) Push(pair any) { *q = append(*q, pair.(queuedPair)) }
func (q *pairQueue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// queuePairs adds the pairs of a new entry that may give an orbit short enough.
func (l *Ledger) queuePairs(e *Entry) {
	if e.Cycle.Neutral {
		return
	}
	heap.Push(&l.pairs, queuedPair{first: e, stretch: e.Cycle.Stretch})
	for _, other := range l.Entries {
		// A joined orbit may be a little shorter than its two parts.
		if period := e.Period + other.Period; !other.Cycle.Neutral && period <= 1.04*l.plan.MaxPeriod {
			heap.Push(&l.pairs, queuedPair{first: e, second: other, stretch: e.Cycle.Stretch + other.Cycle.Stretch})
		}
	}
}

// nextPair takes the first pair. One that is joined comes up again for its next junctions.
func (l *Ledger) nextPair() Pair {
	const junctions = 12
	q := heap.Pop(&l.pairs).(queuedPair)
	if q.second == nil {
		return Pair{First: q.first.sighted}
	}
	pair := Pair{q.first.sighted, q.second.sighted, q.turn}
	if q.turn++; q.turn < junctions {
		heap.Push(&l.pairs, q)
	}
	return pair
}

// Untried returns the periods foreseen for the pairs that have never been joined.
func (l *Ledger) Untried() (periods []float64) {
	for _, q := range l.pairs {
		if q.turn == 0 && q.second != nil {
			periods = append(periods, q.first.Period+q.second.Period)
		}
	}
	slices.Sort(periods)
	return periods
}

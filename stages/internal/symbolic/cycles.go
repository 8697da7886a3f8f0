package symbolic

import (
	"fmt"
	"slices"
)

// MaxLength is the greatest length to which cycles are enumerated.
const MaxLength = 40

// Cycles returns the grammar's prime cycles of up to maxLength symbols, each as
// its smallest rotation, by length and then itinerary. Those of [Grammar.Edges]
// are left out. The cycles are counted first, and more than limit of them is an error.
func (g Grammar) Cycles(maxLength, limit int) ([]Word, error) {
	if maxLength < 0 || maxLength > MaxLength {
		return nil, fmt.Errorf("cycles can be listed up to length %d, not %d", MaxLength, maxLength)
	}
	next, edges := g.automaton(), g.Edges()
	counts, starts := next.countCycles(maxLength)
	for _, w := range edges {
		if len(w) <= maxLength && next.closes(w) {
			counts[len(w)]--
		}
	}
	total, fits := 0.0, 0
	for length, count := range counts {
		if total += count; total <= float64(limit) {
			fits = length
		}
	}
	if total > float64(limit) {
		return nil, fmt.Errorf("the grammar has %.15g cycles up to length %d, more than the limit of %d; those up to length %d would fit",
			total, maxLength, limit, fits)
	}

	search := lyndonSearch{next: next, maxLength: maxLength}
	for _, start := range starts {
		search.start, search.returns = start, next.returnLengths(start, maxLength)
		search.extend(start, 0, 1)
	}
	for _, words := range search.found {
		slices.Sort(words)
	}
	return slices.DeleteFunc(slices.Concat(search.found[:]...), func(w Word) bool { return slices.Contains(edges, w) }), nil
}

// closes reports whether a closed path spells the word.
func (a automaton) closes(w Word) bool {
	for start := range a {
		state := start
		for i := 0; i < len(w) && state != pruned; i++ {
			state = a[state][Number(w[i])]
		}
		if state == start {
			return true
		}
	}
	return false
}

// countCycles returns the number of prime cycles of each length n, and the states
// that they pass. The periodic points number tr Aⁿ = Σ_{d|n} d·count[d]. Counts are
// exact up to 2⁵³.
func (a automaton) countCycles(maxLength int) (count []float64, passed []int) {
	count = make([]float64, maxLength+1)
	paths, longer := make([]float64, len(a)), make([]float64, len(a))
	for start := range a {
		clear(paths)
		paths[start] = 1
		closed := false
		for n := 1; n <= maxLength; n++ {
			clear(longer)
			for state, arriving := range paths {
				for symbol := 0; arriving > 0 && symbol < len(a[state]); symbol++ {
					if to := a[state][symbol]; to != pruned {
						longer[to] += arriving
					}
				}
			}
			paths, longer = longer, paths
			count[n], closed = count[n]+paths[start], closed || paths[start] > 0
		}
		if closed {
			passed = append(passed, start)
		}
	}
	for n := 1; n <= maxLength; n++ {
		for multiple := 2 * n; multiple <= maxLength; multiple += n {
			count[multiple] -= count[n]
		}
		count[n] /= float64(n)
	}
	return count, passed
}

// returnLengths returns for each state a set whose bit r says that a path of r
// symbols leads from it to the target.
func (a automaton) returnLengths(target, maxLength int) []uint64 {
	lengths := make([]uint64, len(a))
	lengths[target] = 1
	for range maxLength {
		for state, successors := range a {
			for _, to := range successors {
				if to != pruned {
					lengths[state] |= lengths[to] << 1
				}
			}
		}
	}
	return lengths
}

// A lyndonSearch finds the closed paths through one state that spell a word
// smaller than all its rotations. It walks the tree of prefixes of such words,
// and enters only branches that can still close, so that its work is bounded by
// the number of periodic points.
type lyndonSearch struct {
	next             automaton
	start, maxLength int
	returns          []uint64
	prefix           [MaxLength]byte
	// found holds the words of each length.
	found [MaxLength + 1][]Word
}

// extend visits the prefix of the given length and least period, and all below it.
func (s *lyndonSearch) extend(state, length, period int) {
	if state == s.start && period == length {
		s.found[length] = append(s.found[length], Word(s.prefix[:length]))
	}
	repeat := 0
	if length > 0 {
		repeat = Number(s.prefix[length-period])
	}
	room := uint64(1)<<(s.maxLength-length) - 1
	for symbol := repeat; symbol < len(s.next[state]); symbol++ {
		to := s.next[state][symbol]
		if to == pruned || s.returns[to]&room == 0 {
			continue
		}
		if symbol > repeat {
			period = length + 1
		}
		s.prefix[length] = Symbol(symbol)
		s.extend(to, length+1, period)
	}
}

package symbolic

import (
	"fmt"
	"slices"
)

// MaxLength is the greatest length to which cycles are enumerated.
const MaxLength = 40

// Cycles returns the grammar's prime cycles of up to maxLength symbols, each as
// its smallest rotation, by length and then itinerary. The fixed point 0 lies
// outside the attractor and is left out. The cycles are counted first, and more
// than limit of them is an error.
func (g Grammar) Cycles(maxLength, limit int) ([]Word, error) {
	if maxLength < 0 || maxLength > MaxLength {
		return nil, fmt.Errorf("cycles can be listed up to length %d, not %d", MaxLength, maxLength)
	}
	next := g.automaton()
	var total int64
	fits := 0
	for length, count := range next.countCycles(maxLength) {
		total += count
		if total <= int64(limit) {
			fits = length
		}
	}
	if total > int64(limit) {
		return nil, fmt.Errorf("the grammar has %d cycles up to length %d, more than the limit of %d; those up to length %d would fit",
			total, maxLength, limit, fits)
	}

	search := lyndonSearch{next: next, maxLength: maxLength, found: make([]uint64, 0, total)}
	for start := range next {
		search.start, search.returns = start, next.returnLengths(start, maxLength)
		search.extend(start, 1, 0, 1)
	}
	slices.Sort(search.found)
	words := make([]Word, len(search.found))
	for i, code := range search.found {
		words[i] = decode(code)
	}
	return words, nil
}

// countCycles returns the number of prime cycles of each length n, without 0.
// The periodic points number tr Aⁿ = Σ_{d|n} d·count[d].
func (a automaton) countCycles(maxLength int) []int64 {
	count := make([]int64, maxLength+1)
	paths, longer := make([]int64, len(a)), make([]int64, len(a))
	for start := range a {
		clear(paths)
		paths[start] = 1
		for n := 1; n <= maxLength; n++ {
			clear(longer)
			for state, successors := range a {
				for _, to := range successors {
					if to != pruned {
						longer[to] += paths[state]
					}
				}
			}
			paths, longer = longer, paths
			count[n] += paths[start]
		}
	}
	for n := 1; n <= maxLength; n++ {
		for multiple := 2 * n; multiple <= maxLength; multiple += n {
			count[multiple] -= count[n]
		}
		count[n] /= int64(n)
	}
	for state := range a {
		if a[state][0] == state && maxLength > 0 {
			count[1]--
		}
	}
	return count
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
//
// A word is coded as its symbols in binary after a leading 1, which makes
// numeric order that of [Compare].
type lyndonSearch struct {
	next             automaton
	start, maxLength int
	returns          []uint64
	found            []uint64
}

// extend visits a prefix of the given length and least period, and all below it.
func (s *lyndonSearch) extend(state int, code uint64, length, period int) {
	const zero = 0b10
	if state == s.start && period == length && code != zero {
		s.found = append(s.found, code)
	}
	var repeat uint64
	if length > 0 {
		repeat = code >> (period - 1) & 1
	}
	room := uint64(1)<<(s.maxLength-length) - 1
	for symbol := repeat; symbol < 2; symbol++ {
		to := s.next[state][symbol]
		if to == pruned || s.returns[to]&room == 0 {
			continue
		}
		if symbol > repeat {
			period = length + 1
		}
		s.extend(to, code<<1|symbol, length+1, period)
	}
}

func decode(code uint64) Word {
	var symbols [MaxLength]byte
	i := len(symbols)
	for ; code > 1; code >>= 1 {
		i--
		symbols[i] = '0' + byte(code&1)
	}
	return Word(symbols[i:])
}

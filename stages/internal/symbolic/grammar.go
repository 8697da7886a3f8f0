package symbolic

import "slices"

// A Grammar says which itineraries exist.
type Grammar struct {
	Branches []Branch
	// Forbid lists blocks that no itinerary may contain. A cycle is read as its
	// endless repetition, so 01 contains 10 and 0101.
	Forbid []Word
}

// Alphabet returns the orientations of the branches.
func (g Grammar) Alphabet() Alphabet {
	alphabet := make(Alphabet, len(g.Branches))
	for k, b := range g.Branches {
		alphabet[k] = b.Falls
	}
	return alphabet
}

// Without returns g with some more blocks forbidden.
func (g Grammar) Without(blocks ...Word) Grammar {
	g.Forbid = slices.Concat(g.Forbid, blocks)
	return g
}

// An automaton gives, for each state, the state after each symbol. A state is the
// longest beginning of a forbidden block with which the symbols read so far end
// (Aho and Corasick's construction). Since that depends only on the last few
// symbols, closed paths and periodic itineraries correspond one to one.
type automaton [][]int

// pruned is the successor of a state by a symbol that completes a forbidden block.
const pruned = -1

func (g Grammar) automaton() automaton {
	// In the trie of the blocks, 0 is the root and also stands for no child.
	size := len(g.Branches)
	next, forbidden := automaton{make([]int, size)}, []bool{false}
	for _, block := range append(g.prunedBlocks(), g.Forbid...) {
		state := 0
		for i := range len(block) {
			symbol := Number(block[i])
			if next[state][symbol] == 0 {
				next[state][symbol] = len(next)
				next, forbidden = append(next, make([]int, size)), append(forbidden, false)
			}
			state = next[state][symbol]
		}
		forbidden[state] = true
	}

	// Breadth first, so that a state's longest proper suffix is complete before it.
	suffix := make([]int, len(next))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		state := queue[0]
		forbidden[state] = forbidden[state] || forbidden[suffix[state]]
		for symbol, child := range next[state] {
			fallback := 0
			if state != 0 {
				fallback = next[suffix[state]][symbol]
			}
			if child == 0 {
				next[state][symbol] = fallback
				continue
			}
			suffix[child] = fallback
			forbidden[child] = forbidden[child] || forbidden[state]
			queue = append(queue, child)
		}
	}
	return next.only(func(state int) bool { return !forbidden[state] })
}

// only returns the automaton of some of the states, in their order.
func (a automaton) only(keep func(state int) bool) (part automaton) {
	numbers := make([]int, len(a))
	for state := range a {
		numbers[state] = pruned
		if keep(state) {
			numbers[state], part = len(part), append(part, slices.Clone(a[state]))
		}
	}
	for _, successors := range part {
		for symbol, to := range successors {
			if to != pruned {
				successors[symbol] = numbers[to]
			}
		}
	}
	return part
}

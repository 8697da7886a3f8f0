package symbolic

// A Grammar says which itineraries exist.
type Grammar struct {
	// Kneading prunes what lies above it. When empty, it prunes nothing.
	Kneading Kneading
	// Forbid lists blocks that no itinerary may contain. A cycle is read as its
	// endless repetition, so 01 contains 10 and 0101.
	Forbid []Word
}

// An automaton gives, for each state, the state after a 0 and after a 1. A state
// is the longest beginning of a forbidden block with which the symbols read so
// far end (Aho and Corasick's construction). Since that depends only on the last
// few symbols, closed paths and periodic itineraries correspond one to one.
type automaton [][2]int

// pruned is the successor of a state by a symbol that completes a forbidden block.
const pruned = -1

func (g Grammar) automaton() automaton {
	// In the trie of the blocks, 0 is the root and also stands for no child.
	next, forbidden := automaton{{}}, []bool{false}
	for _, block := range append(g.Kneading.prunedBlocks(), g.Forbid...) {
		state := 0
		for i := range len(block) {
			symbol := block[i] & 1
			if next[state][symbol] == 0 {
				next[state][symbol] = len(next)
				next, forbidden = append(next, [2]int{}), append(forbidden, false)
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

	for state := range next {
		for symbol, to := range next[state] {
			if forbidden[state] || forbidden[to] {
				next[state][symbol] = pruned
			}
		}
	}
	return next
}

package symbolic

import (
	"slices"
	"strings"
)

// A Kneading is the beginning of the itinerary of the image of a branch's end. It
// bounds the itineraries of all the branch's other images.
//
// An itinerary that agrees with the whole of it counts as admitted, so a longer
// prefix of the same sequence can only admit fewer cycles.
type Kneading string

// An Ending is the way in which a branch ends.
type Ending int

const (
	// Open is at an end of the curve, or of one of its arcs. No orbit comes from
	// beyond, so the branch may be thought of as going on: its kneading is one
	// symbol, the outermost of the arc on which its image lies.
	Open Ending = iota
	// Turn is at a turning point, whose kneading the two branches share.
	Turn
	// Jump is at a discontinuity, which has a kneading on each side.
	Jump
)

// A Limit is one end of a branch.
type Limit struct {
	Ending   Ending
	Kneading Kneading
}

// A Branch is a stretch on which the map is continuous and monotone.
type Branch struct {
	Falls bool
	// Limits holds the left end, and then the right.
	Limits [2]Limit
}

// Outward returns +1 if the end on a side (0 for left) has the branch's highest
// image, and −1 if it has the lowest.
func (b Branch) Outward(side int) int {
	if b.Falls == (side == 0) {
		return 1
	}
	return -1
}

// Unimodal returns the grammar of a map with one maximum. With an empty kneading,
// it is the complete binary one.
func Unimodal(k Kneading) Grammar {
	bottom, peak := Limit{Open, "0"}, Limit{Turn, k}
	return Grammar{Branches: []Branch{{false, [2]Limit{bottom, peak}}, {true, [2]Limit{peak, bottom}}}}
}

// Stricter returns whichever of two kneadings lies further in, for a limit that
// bounds in the direction outward.
func (a Alphabet) Stricter(outward int, x, y Kneading) Kneading {
	if a.order(string(x), string(y)) == outward || strings.HasPrefix(string(y), string(x)) {
		return y
	}
	return x
}

// Meet returns g with every kneading cut back to that of other, where that is stricter.
// Both have the same branches.
func (g Grammar) Meet(other Grammar) Grammar {
	alphabet := g.Alphabet()
	g.Branches = slices.Clone(g.Branches)
	for k := range g.Branches {
		b := &g.Branches[k]
		for side, limit := range other.Branches[k].Limits {
			b.Limits[side].Kneading = alphabet.Stricter(b.Outward(side), b.Limits[side].Kneading, limit.Kneading)
		}
	}
	return g
}

// Tip returns g with the map cut at the cycle w, which stays if g admits it. Each
// turning point, and each side of a jump, loses what lies nearer to it than the
// cycle comes. One whose branches the cycle never visits is left as it is.
func (g Grammar) Tip(w Word) Grammar {
	// Two periods imply every rule that the infinite sequence makes.
	length := 2 * max(MaxWord, len(w))
	orbit, alphabet := w.repeated(length+len(w)+1), g.Alphabet()
	cut := Grammar{Branches: slices.Clone(g.Branches)}
	for k, b := range g.Branches {
		for side, limit := range b.Limits {
			farthest := ""
			for i := 0; i < len(w) && limit.Ending != Open; i++ {
				visited, future := Number(w[i]), orbit[i+1:][:length]
				beside := visited == k || limit.Ending == Turn && visited == k+2*side-1
				if beside && (farthest == "" || alphabet.order(future, farthest) == b.Outward(side)) {
					farthest = future
				}
			}
			cut.Branches[k].Limits[side].Kneading = Kneading(farthest)
		}
	}
	return g.Meet(cut)
}

// Admits reports whether the map has a cycle with this itinerary: what follows
// each symbol must lie between the kneadings of that symbol's branch. It takes no
// account of Forbid.
func (g Grammar) Admits(w Word) bool {
	alphabet, longest := g.Alphabet(), 0
	if w == "" || alphabet.Check(w) != nil {
		return false
	}
	for _, b := range g.Branches {
		longest = max(longest, len(b.Limits[0].Kneading), len(b.Limits[1].Kneading))
	}
	orbit := w.repeated(longest + len(w) + 1)
	for i := range len(w) {
		b := &g.Branches[Number(w[i])]
		for side, limit := range b.Limits {
			if alphabet.order(orbit[i+1:], string(limit.Kneading)) == b.Outward(side) {
				return false
			}
		}
	}
	return len(w) > 2*len(g.Branches) || !slices.Contains(g.Edges(), w.Canonical())
}

// Edges returns the cycles that go from one open end to another, as the fixed point
// 0 of a unimodal map does. They lie outside the attractor or on its very edge, and
// are never listed.
func (g Grammar) Edges() (edges []Word) {
	for start := range 2 * len(g.Branches) {
		var visited []byte
		for end := start; len(visited) < 2*len(g.Branches); {
			b := g.Branches[end/2]
			limit := b.Limits[end%2]
			if limit.Ending != Open || limit.Kneading == "" {
				break
			}
			visited = append(visited, Symbol(end/2))
			if end = 2*Number(limit.Kneading[0]) + (b.Outward(end%2)+1)/2; end == start {
				if w := Word(visited).Canonical(); !slices.Contains(edges, w) {
					edges = append(edges, w)
				}
				break
			}
		}
	}
	return edges
}

// prunedBlocks returns the blocks that follow a kneading for a while and then pass
// beyond it. An itinerary is admissible exactly when it contains none of them.
func (g Grammar) prunedBlocks() (blocks []Word) {
	for k, b := range g.Branches {
		for side, limit := range b.Limits {
			path, outward := string(Symbol(k))+string(limit.Kneading), b.Outward(side)
			for i := 1; i < len(path); i++ {
				own := Number(path[i])
				for beyond := own + outward; beyond >= 0 && beyond < len(g.Branches); beyond += outward {
					blocks = append(blocks, Word(path[:i]+string(Symbol(beyond))))
				}
				if g.Branches[own].Falls {
					outward = -outward
				}
			}
		}
	}
	return blocks
}

package symbolic

import "strings"

// A Kneading is the beginning of the itinerary of the map's critical value. It
// bounds every other itinerary in the unimodal order, which is the order of the
// points on the interval: at the first difference 1 lies above 0, unless an odd
// number of 1s came before.
//
// An itinerary that agrees with the whole of it counts as admitted, so a longer
// prefix of the same sequence can only admit fewer cycles.
type Kneading string

// Full is the kneading of the complete binary map: no itinerary lies above it.
const Full Kneading = "10"

// Tip returns the kneading of a map whose peak is cut at the highest point of
// the cycle w. The cycle itself stays admissible.
func Tip(w Word) Kneading {
	if w == "" {
		return Full
	}
	// Two periods imply every rule that the infinite sequence makes.
	length := 2 * max(MaxWord, len(w))
	orbit := w.repeated(length + len(w))
	highest := orbit[:length]
	for i := 1; i < len(w); i++ {
		if shift := orbit[i : i+length]; above(shift, highest) {
			highest = shift
		}
	}
	return Kneading(highest)
}

// Lower returns the kneading that admits only the cycles that both admit.
func Lower(a, b Kneading) Kneading {
	if above(string(a), string(b)) || strings.HasPrefix(string(b), string(a)) {
		return b
	}
	return a
}

// Admits reports whether the map has a cycle with this itinerary: no shift of
// the word may lie above the kneading sequence in the unimodal order.
func (k Kneading) Admits(w Word) bool {
	if w == "" {
		return false
	}
	orbit := w.repeated(len(k) + len(w))
	for i := range len(w) {
		if above(orbit[i:], string(k)) {
			return false
		}
	}
	return true
}

// prunedBlocks returns the blocks that follow k for a while and then pass above
// it. An itinerary is admissible exactly when it contains none of them.
func (k Kneading) prunedBlocks() []Word {
	var blocks []Word
	for i := range len(k) {
		if block := string(k[:i]) + string(k[i]^1); above(block, string(k)) {
			blocks = append(blocks, Word(block))
		}
	}
	return blocks
}

// above reports whether a lies above b in the unimodal order, within the length
// that they share.
func above(a, b string) bool {
	reversed := false
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return (a[i] == '1') != reversed
		}
		reversed = reversed != (a[i] == '1')
	}
	return false
}

// repeated returns at least n symbols of www….
func (w Word) repeated(n int) string {
	return strings.Repeat(string(w), n/len(w)+1)
}

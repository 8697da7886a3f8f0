// Package symbolic is the symbolic dynamics of a piecewise monotone map of an
// interval. Each branch has a symbol: 0, 1, 2, … from left to right, and letters
// after 9. A unimodal map has a maximum, so its 0 rises and its 1 falls.
package symbolic

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// MaxWord is the number of symbols in the longest word that can be read.
const MaxWord = 64

// A Word is a string of symbols: the itinerary of a cycle, or a block that
// itineraries may contain.
type Word string

// UnmarshalText reads a word of 1 to [MaxWord] symbols.
func (w *Word) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		return errors.New("a word needs at least one symbol, such as 0 or 1")
	}
	for _, symbol := range string(text) {
		if !strings.ContainsRune(symbols, symbol) {
			return fmt.Errorf("a word is made of the symbols 0, 1, 2, … (a, b, … after 9), such as 011, but this one has %q", symbol)
		}
	}
	if len(text) > MaxWord {
		return fmt.Errorf("a word has at most %d symbols, but this one has %d", MaxWord, len(text))
	}
	*w = Word(text)
	return nil
}

// MarshalText returns the symbols as they stand: a block is not its rotation.
func (w Word) MarshalText() ([]byte, error) { return []byte(w), nil }

// Canonical returns the name of the prime cycle that w runs along: the smallest
// rotation of the shortest word that w repeats.
func (w Word) Canonical() Word {
	if w == "" {
		return w
	}
	period := 1 + strings.Index(string(w[1:]+w), string(w))
	return Word(smallestRotation(string(w[:period])))
}

// Compare orders words by length, then lexicographically.
func Compare(a, b Word) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// Unfold returns the itinerary, over the lobes A and B of the full state space,
// of a cycle of a flip-symmetric flow whose symbol 1 changes lobe. A cycle with
// an odd number of 1s closes after two rounds, so that 01 is AABB. Of the
// rotations of the itinerary and of its mirror image, the smallest is returned.
func (w Word) Unfold() string {
	if strings.Count(string(w), "1")%2 == 1 {
		w += w
	}
	lobes, mirror := make([]byte, len(w)), make([]byte, len(w))
	here, there := byte('A'), byte('B')
	for i := range len(w) {
		lobes[i], mirror[i] = here, there
		if w[i] == '1' {
			here, there = there, here
		}
	}
	return min(smallestRotation(string(lobes)), smallestRotation(string(mirror)))
}

func smallestRotation(s string) string {
	twice, smallest := s+s, s
	for i := 1; i < len(s); i++ {
		smallest = min(smallest, twice[i:i+len(s)])
	}
	return smallest
}

// repeated returns at least n symbols of www….
func (w Word) repeated(n int) string {
	return strings.Repeat(string(w), n/len(w)+1)
}

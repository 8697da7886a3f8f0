package symbolic

import (
	"fmt"
	"strings"
)

// symbols rise in the order of their bytes, so words sort as strings do.
const symbols = "0123456789abcdefghijklmnopqrstuvwxyz"

// MaxBranches is the number of symbols there are.
const MaxBranches = len(symbols)

// Symbol returns the symbol of the branch with a number, counted from 0.
func Symbol(branch int) byte { return symbols[branch] }

// Number returns the number of the branch with a symbol.
func Number(symbol byte) int {
	if symbol > '9' {
		return int(symbol-'a') + 10
	}
	return int(symbol - '0')
}

// An Alphabet says of each branch whether it falls, and so reverses orientation.
type Alphabet []bool

// Orientation is the sign of the leading multiplier of the cycle w.
func (a Alphabet) Orientation(w Word) float64 {
	sign := 1.0
	for i := range len(w) {
		if a[Number(w[i])] {
			sign = -sign
		}
	}
	return sign
}

// Check returns an error if a word has a symbol that the alphabet lacks.
func (a Alphabet) Check(w Word) error {
	if i := strings.IndexFunc(string(w), func(symbol rune) bool { return Number(byte(symbol)) >= len(a) }); i >= 0 {
		return fmt.Errorf("%s has the symbol %c, but the return map has %d branches, with the symbols 0 to %c", w, w[i], len(a), Symbol(len(a)-1))
	}
	return nil
}

// order compares two itineraries as their points lie on the interval: by the first
// symbols that differ, turned round by each falling branch before those. It returns
// 0 if they agree over the length that they share.
func (a Alphabet) order(x, y string) int {
	sign := 1
	for i := range min(len(x), len(y)) {
		switch {
		case x[i] > y[i]:
			return sign
		case x[i] < y[i]:
			return -sign
		case a[Number(x[i])]:
			sign = -sign
		}
	}
	return 0
}

// Package typo measures how far a name is from the one that was meant.
package typo

import "strings"

// Distance counts the insertions, deletions, substitutions and swaps of neighbours
// that turn one name into another, whatever their letter case. Only the start of a
// long name is compared.
func Distance(typed, meant string) int {
	const longest = 64
	a, b := []rune(strings.ToLower(typed)), []rune(strings.ToLower(meant))
	a, b = a[:min(len(a), longest)], b[:min(len(b), longest)]
	var d [longest + 1][longest + 1]uint8
	for i := 0; i <= len(a); i++ {
		for j := 0; j <= len(b); j++ {
			if i == 0 || j == 0 {
				d[i][j] = uint8(i + j)
				continue
			}
			substitution := d[i-1][j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			d[i][j] = min(substitution, d[i-1][j]+1, d[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return int(d[len(a)][len(b)])
}

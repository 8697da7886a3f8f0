package param

import (
	"fmt"
	"strings"
)

// Suggest returns the end of a message about an unknown name: the nearest valid
// name if one is close, and otherwise the valid names. It starts with "; ", and
// is empty when there are none.
func Suggest(name string, valid []string) string {
	const mostListed = 24
	if len(valid) == 0 {
		return ""
	}
	typed := []rune(strings.ToLower(name))
	nearest, least := "", -1
	for _, candidate := range valid {
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); least < 0 || d < least {
			nearest, least = candidate, d
		}
	}
	if least <= max(1, len(typed)/2) || len(valid) > mostListed {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	return fmt.Sprintf("; the nearest is %q, out of %s", nearest, strings.Join(valid, ", "))
}

// Resembles reports whether two names are at most one slip of the fingers apart,
// whatever their letter case.
func Resembles(a, b string) bool {
	return editDistance([]rune(strings.ToLower(a)), []rune(strings.ToLower(b))) <= 1
}

// editDistance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b. Only the start of a long name is compared.
func editDistance(a, b []rune) int {
	const longest = 64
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

package param

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/orbitrun/orbitrun/runner/internal/typo"
)

// Suggest returns the end of a message about an unknown name: the nearest valid
// name if one is close, and otherwise the valid names. It starts with "; ", and
// is empty when there are none.
func Suggest(name string, valid []string) string {
	const mostListed = 24
	if len(valid) == 0 {
		return ""
	}
	nearest, least := "", -1
	for _, candidate := range valid {
		if d := typo.Distance(name, candidate); least < 0 || d < least {
			nearest, least = candidate, d
		}
	}
	if least <= max(1, utf8.RuneCountInString(name)/2) || len(valid) > mostListed {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	return fmt.Sprintf("; the nearest is %q, out of %s", nearest, strings.Join(valid, ", "))
}

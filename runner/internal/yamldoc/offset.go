package yamldoc

import (
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// At returns the place of the character of a scalar that has offset others
// before it. Folding and indentation change only white space, so the visible
// characters of the value and of its source are counted side by side.
func (n *Node) At(offset int) fault.Place {
	if n.Form != Scalar || n.source == nil {
		return n.Place
	}
	value := []rune(n.Text)
	offset = min(max(offset, 0), len(value))
	i, quote := n.source.content(n.start, n.Plain)
	for _, r := range value[:offset] {
		if isVisible(r) {
			i = n.source.skipSpace(i, quote)
			i += n.source.width(i, quote)
		}
	}
	if offset < len(value) && isVisible(value[offset]) {
		i = n.source.skipSpace(i, quote)
	}
	return n.source.place(min(i, len(n.source.text)))
}

// content steps over a scalar's anchor, tag, and opening quote or block header.
func (s *source) content(i int, plain bool) (start int, quote rune) {
	for s.at(i) == '&' || s.at(i) == '!' {
		i = s.skip(s.skip(i, isVisible), unicode.IsSpace)
	}
	switch {
	case plain:
		return i, 0
	case s.at(i) == '"' || s.at(i) == '\'':
		return i + 1, s.at(i)
	}
	return s.skip(i, isInLine), 0
}

// skipSpace steps over white space, written or escaped.
func (s *source) skipSpace(i int, quote rune) int {
	for {
		i = s.skip(i, unicode.IsSpace)
		if quote != '"' || s.at(i) != '\\' || !strings.ContainsRune("ntrfv_NLP \t\n", s.at(i+1)) {
			return i
		}
		i += 2
	}
}

// width returns how many characters of source spell the one character at i.
func (s *source) width(i int, quote rune) int {
	switch {
	case quote == '\'' && s.at(i) == '\'':
		return 2
	case quote != '"' || s.at(i) != '\\':
		return 1
	case s.at(i+1) == 'x':
		return len(`\x00`)
	case s.at(i+1) == 'u':
		return len(`\u0000`)
	case s.at(i+1) == 'U':
		return len(`\U00000000`)
	}
	return 2
}

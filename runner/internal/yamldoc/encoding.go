package yamldoc

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/orbitrun/orbitrun/internal/textfile"
)

// decodeText returns the characters of a file, with \n between its lines.
func decodeText(data []byte) (string, error) {
	text, err := textfile.Decode(data)
	return lineBreaks.Replace(text), err
}

// lineBreaks lists all that the parser counts as the end of a line.
var lineBreaks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// typewritten undoes what typesetting does to minus signs and spaces. It maps
// one character to one, so columns stay right.
func typewritten(r rune) rune {
	switch {
	case r == '−':
		return '-'
	case r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r):
		return ' '
	}
	return r
}

// forbidden reports whether YAML text may not hold the character.
func forbidden(r rune) bool {
	return unicode.IsControl(r) && r != '\n' && r != '\t' || r == '\ufeff' || r == '\ufffe' || r == '\uffff'
}

package datafile

import "strings"

// whitespace is the separator that stands for any run of spaces and tabs.
const whitespace = ' '

// A scanner splits a text into rows; a copy of one goes on from the same place.
// encoding/csv does not serve: it cannot split at whitespace, and it drops the
// comments, where NumPy puts the header.
type scanner struct {
	rest      string
	separator byte
	// consumed counts the lines before rest. lastLine, if not 0, is the last to read.
	consumed, lastLine int

	// The current row. A comment has no fields, and its text lacks the marker.
	line    int
	text    string
	comment bool
	fields  []string
}

// next moves to the next row, whose fields overwrite those of the last.
func (s *scanner) next() bool {
	if s.rest == "" || s.lastLine > 0 && s.consumed >= s.lastLine {
		return false
	}
	s.line, s.fields = s.consumed+1, s.fields[:0]
	line, rest, _ := strings.Cut(s.rest, "\n")
	s.text, s.comment = cutCommentMarker(line)
	if !s.comment {
		s.fields, rest = split(s.fields, s.rest, s.separator)
	}
	s.consumed += strings.Count(s.rest[:len(s.rest)-len(rest)], "\n")
	s.rest = rest
	return true
}

// remaining bounds the number of rows to come.
func (s *scanner) remaining() int { return strings.Count(s.rest, "\n") + 1 }

// field is empty past the end of the row.
func (s *scanner) field(column int) string {
	if column >= len(s.fields) {
		return ""
	}
	return s.fields[column]
}

// commentMarkers are those of NumPy, MATLAB, Fortran and C, and Markdown's fence.
const commentMarkers = "#%!/`"

// cutCommentMarker does not take a spreadsheet's failed cell for a comment.
func cutCommentMarker(line string) (text string, comment bool) {
	text = strings.TrimSpace(line)
	if text == "" || strings.IndexByte(commentMarkers, text[0]) < 0 {
		return line, false
	}
	for _, failure := range []string{"#N/A", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"} {
		if strings.HasPrefix(text, failure) {
			return line, false
		}
	}
	return strings.TrimLeft(text, commentMarkers), true
}

// split appends the trimmed fields of a text's first row, and returns the text
// after that row. The row ends early at a # between spaces.
func split(fields []string, text string, separator byte) (_ []string, rest string) {
	padding := func(b byte) bool { return isBlank(b) && (separator == whitespace || b != separator) }
	ends := func(b byte) bool { return b == separator || b == '\n' || b == '\t' && separator == whitespace }
	for i := 0; ; i++ {
		for i < len(text) && padding(text[i]) {
			i++
		}
		start := i
		field, length := unquote(text[i:])
		for i += length; i < len(text) && !ends(text[i]); i++ {
			if text[i] == '#' && i > 0 && isBlank(text[i-1]) && strings.HasPrefix(text[i:], "# ") {
				break
			}
		}
		if length == 0 || strings.TrimSpace(text[start+length:i]) != "" {
			field = text[start:i]
		}
		if i > start || separator != whitespace {
			fields = append(fields, strings.TrimSpace(field))
		}
		if i == len(text) || text[i] == '\n' || text[i] == '#' {
			_, rest, _ = strings.Cut(text[i:], "\n")
			return fields, rest
		}
	}
}

// unquote returns what lies between the quotes with which a text begins, and its
// length with them, or 0. A cell may hold a few line breaks; past those, the quote
// is taken to be a stray one, so that it swallows no rows.
func unquote(text string) (inside string, length int) {
	const mostBreaks = 4
	if text == "" || text[0] != '"' {
		return "", 0
	}
	for i, breaks := 1, 0; i < len(text) && breaks <= mostBreaks; i++ {
		switch {
		case text[i] == '\n':
			breaks++
		case strings.HasPrefix(text[i:], `""`):
			i++
		case text[i] == '"':
			return strings.ReplaceAll(text[1:i], `""`, `"`), i + 1
		}
	}
	return "", 0
}

func isBlank(b byte) bool { return b == ' ' || b == '\t' }

// filled drops the empty fields at the end of a row.
func filled(fields []string) []string {
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

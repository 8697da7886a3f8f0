package yamldoc

import (
	"regexp"
	"slices"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// A source is the text that the parser is given. It has the lines and columns
// of the user's text.
type source struct {
	name string
	// inline marks a text that is not a file, whose places have no line.
	inline     bool
	text       []rune
	lineStarts []int
}

// version12 is a directive that the parser refuses. The versions differ in what
// scalars mean, which is not left to it.
var version12 = regexp.MustCompile(`(?m)^(%YAML +1\.)2`)

func newSource(name, text string, inline bool) *source {
	text = version12.ReplaceAllString(text, "${1}1")
	s := &source{name: name, inline: inline, text: []rune(text), lineStarts: []int{0}}
	for i, r := range s.text {
		s.text[i] = typewritten(r)
		if r == '\n' {
			s.lineStarts = append(s.lineStarts, i+1)
		}
	}
	// The parser takes a tab for indentation even where nothing is indented.
	for _, start := range s.lineStarts {
		end := s.skip(start, isBlank)
		if next := s.at(end); next == '\n' || next == '#' {
			for i := start; i < end; i++ {
				s.text[i] = ' '
			}
		}
	}
	return s
}

func isBlank(r rune) bool   { return r == ' ' || r == '\t' }
func isInLine(r rune) bool  { return r != '\n' }
func isVisible(r rune) bool { return !unicode.IsSpace(r) }

// at returns character i. The text reads as if line breaks surrounded it.
func (s *source) at(i int) rune {
	if i < 0 || i >= len(s.text) {
		return '\n'
	}
	return s.text[i]
}

// skip returns the first index from i on whose character fails the test.
func (s *source) skip(i int, test func(rune) bool) int {
	for i < len(s.text) && test(s.text[i]) {
		i++
	}
	return i
}

// index returns the index of a line and column, both counted from 1.
func (s *source) index(line, column int) int {
	if line > len(s.lineStarts) {
		return len(s.text)
	}
	return min(s.lineStarts[max(line, 1)-1]+max(column, 1)-1, len(s.text))
}

// line returns the line, counted from 1, that holds character i.
func (s *source) line(i int) int {
	line, _ := slices.BinarySearch(s.lineStarts, i+1)
	return line
}

func (s *source) place(i int) fault.Place {
	if s.inline {
		return fault.Place{File: s.name}
	}
	line := s.line(i)
	return fault.Place{File: s.name, Line: line, Column: i - s.lineStarts[line-1] + 1}
}

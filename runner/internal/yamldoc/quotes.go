package yamldoc

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// straight returns the typewriter's form of a quotation mark, or 0.
func straight(r rune) rune {
	switch r {
	case '"', '“', '”', '„', '‟':
		return '"'
	case '\'', '‘', '’', '‚', '‛':
		return '\''
	}
	return 0
}

func isCurly(r rune) bool { return straight(r) != 0 && straight(r) != r }

// parseWithCurlyQuotes reads curly quotes around a value as straight ones, and
// leaves those within a sentence alone. A first parse tells the two apart. If it
// fails, as it does on “a: b”, they are all straightened.
func parseWithCurlyQuotes(s *source) ([]*yaml.Node, *syntaxError) {
	documents, failure := parseDocuments(s.text)
	if !slices.ContainsFunc(s.text, isCurly) {
		return documents, failure
	}
	mended := slices.Clone(s.text)
	for _, document := range documents {
		straightenAround(document, false, s, mended)
	}
	if failure != nil {
		for i, r := range mended {
			if isCurly(r) {
				mended[i] = straight(r)
			}
		}
	}
	if again, stillFailing := parseDocuments(mended); stillFailing == nil {
		s.text = mended
		return again, nil
	}
	return documents, failure
}

// straightenAround mends the quotes of each scalar that opens with a curly one
// and closes on the same line.
func straightenAround(y *yaml.Node, inFlow bool, s *source, mended []rune) {
	for _, child := range y.Content {
		straightenAround(child, inFlow || y.Style&yaml.FlowStyle != 0, s, mended)
	}
	if !isPlain(y) {
		return
	}
	open, _ := s.content(s.index(y.Line, y.Column), true)
	if !isCurly(s.at(open)) {
		return
	}
	followers := "\n#:"
	if inFlow {
		followers += ",]}"
	}
	quote := straight(s.at(open))
	end := s.skip(open+1, func(r rune) bool { return r != '\n' && straight(r) != quote })
	if s.at(end) != '\n' && strings.ContainsRune(followers, s.at(s.skip(end+1, isBlank))) {
		mended[open], mended[end] = quote, quote
	}
}

package yamldoc

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"gopkg.in/yaml.v3"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
)

// A mark is a line and a column, counted from 1.
type mark struct{ line, column int }

// A syntaxError is the parser's complaint. It noticed it at problem, while it
// was reading something that began at context.
type syntaxError struct {
	message          string
	problem, context mark
}

var (
	libraryPrefix = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^yaml: (line \d+: )?`) })
	gluedColon    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^ *(- +)?[\pL_][\pL\pN_.-]*:[^\s:]`) })
)

// newSyntaxError takes the marks from the decoder's private state, since its
// message has no column, and a line that is often one short.
func newSyntaxError(decoder *yaml.Decoder, err error) *syntaxError {
	e := &syntaxError{
		message: libraryPrefix().ReplaceAllString(err.Error(), ""),
		problem: readMark(decoder, "parser", "parser", "problem_mark"),
		context: readMark(decoder, "parser", "parser", "context_mark"),
	}
	if strings.HasPrefix(e.message, "unknown anchor") {
		e.problem = readMark(decoder, "parser", "event", "start_mark")
	}
	return e
}

func readMark(decoder *yaml.Decoder, fields ...string) mark {
	v := reflect.ValueOf(decoder)
	for _, field := range fields {
		if v = reflect.Indirect(v).FieldByName(field); !v.IsValid() {
			return mark{1, 1}
		}
	}
	return mark{int(v.FieldByName("line").Int()) + 1, int(v.FieldByName("column").Int()) + 1}
}

// explain records the error in the terms of the slip that most often causes it.
func (e *syntaxError) explain(s *source, faults *fault.List) {
	problem, context := s.index(e.problem.line, e.problem.column), s.index(e.context.line, e.context.column)
	says := func(part string) bool { return strings.Contains(e.message, part) }
	if tab := s.indentingTab(problem); tab >= 0 && !says("',' or") {
		faults.Addf(s.place(tab), "a tab is used as indentation; indent with spaces")
		return
	}
	switch {
	case says("exceeded max depth"):
		faults.Addf(s.place(context), tooDeep, MaxDepth)
	case says("',' or ']'"), says("',' or '}'"):
		faults.Addf(s.place(context), "this %c is not closed, or a comma is missing before line %d, column %d",
			s.at(context), e.problem.line, e.problem.column)
	case says("unexpected end of stream"), says("unexpected document indicator"):
		faults.Addf(s.place(context), "this quote is not closed")
	case says("unknown escape"), says("expected hexdecimal"):
		faults.Addf(s.place(problem), "a backslash starts an escape within double quotes; use single quotes")
	case says("unknown anchor"):
		faults.Addf(s.place(problem), "%s; define it above with &, or quote a value that starts with *", e.message)
	case says("could not find expected ':'"):
		if !s.blameGluedColon(s.line(context), faults) {
			faults.Addf(s.place(context), "this line is not KEY: VALUE; add the colon, or indent the line if it continues a value")
		}
	case says("mapping values are not allowed"):
		if !s.blameGluedColon(s.line(problem)-1, faults) {
			faults.Addf(s.place(problem), "a key cannot start here; line it up with its neighbours, or quote a value that holds a colon")
		}
	case says("expected key"), says("expected '-' indicator"), says("expected <document start>"):
		faults.Addf(s.place(problem), "this does not continue what is above; check its indentation, brackets and quotes")
	case s.at(problem) == '`' && s.at(problem+1) == '`':
		faults.Addf(s.place(problem), "this line is a Markdown code fence; delete it")
	case says("cannot start any token"):
		faults.Addf(s.place(problem), "a value cannot start with %q; put it in quotes", s.at(problem))
	default:
		faults.Addf(s.place(problem), "this is not valid YAML: %s", e.message)
	}
}

// indentingTab returns the index of a tab that indents character i's line, or -1.
func (s *source) indentingTab(i int) int {
	start := s.lineStarts[s.line(i)-1]
	if tab := slices.Index(s.text[start:s.skip(start, isBlank)], '\t'); tab >= 0 {
		return start + tab
	}
	return -1
}

// blameGluedColon records a fault if the line starts like KEY:VALUE.
func (s *source) blameGluedColon(line int, faults *fault.List) bool {
	start := s.index(line, 1)
	text := s.text[start:s.skip(start, isInLine)]
	if !gluedColon().MatchString(string(text)) {
		return false
	}
	faults.Addf(s.place(start+slices.Index(text, ':')), "a space is missing after the colon; write KEY: VALUE")
	return true
}

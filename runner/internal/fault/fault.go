// Package fault collects what is wrong with a user's input, with its places.
package fault

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// MaxReported is the number of faults after which a [List] takes no more.
const MaxReported = 50

// A Place is a character of a file, counted from 1. With Line 0 it is a whole
// file, or an option of the command line that File quotes.
type Place struct {
	File         string
	Line, Column int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// A Fault says where, what and how to mend it.
type Fault struct {
	Place   Place
	Message string
}

// A List holds distinct faults. Its zero value is empty.
type List struct {
	faults []Fault
	// raised counts repeats too.
	raised int
}

// Add records a fault, unless it is there already or the list is full.
func (l *List) Add(f Fault) {
	l.raised++
	if !l.Full() && !slices.Contains(l.faults, f) {
		l.faults = append(l.faults, f)
	}
}

// Addf records a fault with a formatted message.
func (l *List) Addf(at Place, format string, args ...any) {
	l.Add(Fault{at, fmt.Sprintf(format, args...)})
}

// Raised counts the calls of Add, so that a step can tell whether it failed.
func (l *List) Raised() int { return l.raised }

// Full reports that looking for more faults is wasted work.
func (l *List) Full() bool { return len(l.faults) >= MaxReported }

// All returns the faults in the order that they were found.
func (l *List) All() []Fault { return l.faults }

// Err returns an error with a line for each fault, by place, or nil.
func (l *List) Err() error {
	if len(l.faults) == 0 {
		return nil
	}
	return report(slices.SortedStableFunc(slices.Values(l.faults), func(a, b Fault) int {
		return cmp.Or(cmp.Compare(a.Place.File, b.Place.File),
			cmp.Compare(a.Place.Line, b.Place.Line), cmp.Compare(a.Place.Column, b.Place.Column))
	}))
}

type report []Fault

func (r report) Error() string {
	lines := make([]string, len(r))
	for i, f := range r {
		lines[i] = f.Place.String() + ": " + f.Message
	}
	if len(r) == MaxReported {
		lines = append(lines, fmt.Sprintf("stopped looking after %d faults", MaxReported))
	}
	return strings.Join(lines, "\n")
}

// Quote quotes a user's text for a message, cut short if it is long.
func Quote(text string) string {
	const longest = 60
	count := 0
	for i := range text {
		if count++; count > longest {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}

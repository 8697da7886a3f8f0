package shape

import (
	"math"
	"strconv"
	"strings"
)

// Noun says in a word or two what a value is: "whole number", "list of words".
func (s *Shape) Noun() string { return s.noun("") }

func (s *Shape) noun(plural string) string {
	switch s.Class {
	case Bool:
		return "boolean" + plural
	case Int:
		return "whole number" + plural
	case Float:
		return "number" + plural
	case Text:
		return strings.ToLower(s.Type.Name()) + plural
	case File:
		return "file path" + plural
	case Optional:
		return s.Elem.noun(plural)
	case List:
		return "list" + plural + " of " + s.Elem.noun("s")
	case Named:
		return "mapping" + plural + " from names to " + s.Elem.noun("s")
	case Struct:
		return "mapping" + plural
	}
	return "string" + plural
}

// Range says which numbers or strings are allowed, or is empty if all are.
func (s *Shape) Range() string {
	if s.Elem != nil {
		return s.Elem.Range()
	}
	if n := len(s.Enum); n > 1 {
		return strings.Join(s.Enum[:n-1], ", ") + " or " + s.Enum[n-1]
	} else if n == 1 {
		return s.Enum[0]
	}
	var parts []string
	if s.Above != nil {
		parts = append(parts, "above "+FormatNumber(*s.Above))
	}
	if s.Min != nil {
		parts = append(parts, "at least "+FormatNumber(*s.Min))
	}
	if s.Max != nil {
		parts = append(parts, "at most "+FormatNumber(*s.Max))
	}
	return strings.Join(parts, " and ")
}

// FormatNumber writes the fewest digits that read back as x.
func FormatNumber(x float64) string {
	if size := math.Abs(x); size >= 1 && size < 1e9 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

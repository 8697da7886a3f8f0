package datafile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// A numberReader reads the numbers of one file, which share a decimal mark.
type numberReader struct {
	// mark is 0 until it is declared, or seen in the number first on line firstLine.
	mark      byte
	declared  bool
	first     string
	firstLine int
	// certain says that some number's mark cannot be a thousands separator.
	certain bool
}

// lazyPattern compiles a regular expression on its first use, which spares every
// command that reads no data.
func lazyPattern(text string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(text) })
}

var (
	// maybeThousands matches 1,234 and 12.345, but not 0.123.
	maybeThousands = lazyPattern(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// These match a number with thousands separators, by its decimal mark.
	groupedWithPoint = lazyPattern(`^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$`)
	groupedWithComma = lazyPattern(`^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$`)
	// Fortran drops the letter from an exponent of three digits.
	bareExponent = lazyPattern(`^([+-]?\d*\.\d+)([+-]\d{3})$`)
)

// read returns a finite number, or an error that goes on from the column's name.
func (r *numberReader) read(field string, line int) (float64, error) {
	text := field
	if r.declared && strings.IndexByte(text, '.'+','-r.mark) >= 0 {
		text = ungroup(text, r.mark)
	}
	x, mark, ok := parseNumber(text)
	switch {
	case field == "":
		return 0, errors.New("has no value; fill it in or delete the row, " + orReadPart)
	case !ok:
		return 0, fmt.Errorf("holds %s, which is not a number; mend it or delete the row, %s", excerpt(field), orReadPart)
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, fmt.Errorf("holds %s, which is not a finite number; mend it or delete the row, %s", excerpt(field), orReadPart)
	case mark == 0:
		return x, nil
	case r.mark == 0:
		r.mark, r.first, r.firstLine = mark, field, line
	case mark != r.mark && r.declared:
		return 0, fmt.Errorf("holds %s, but the decimal mark is set to %q; mend the number, or change decimal", excerpt(field), r.mark)
	case mark != r.mark:
		return 0, fmt.Errorf("holds %s, but line %d has %s; use one decimal mark, or set decimal if the other separates thousands",
			excerpt(field), r.firstLine, excerpt(r.first))
	}
	r.certain = r.certain || !maybeThousands().MatchString(field)
	return x, nil
}

// doubt is the fault of a file all of whose marks could separate thousands. A
// point is doubted only between semicolons, the sign of a decimal-comma locale.
func (r *numberReader) doubt(separator byte) error {
	if r.declared || r.certain || r.mark == 0 || r.mark == '.' && separator != ';' {
		return nil
	}
	return errorAt(r.firstLine, "the mark in %s may be a decimal one or separate thousands, and no other number tells; "+
		"set decimal: comma or decimal: point", excerpt(r.first))
}

// parseNumber returns a number and its decimal mark, or 0 if it has none. A lone
// point or comma counts as the decimal mark.
func parseNumber(text string) (x float64, mark byte, ok bool) {
	if x, mark, ok = parseUngrouped(text); ok || text == "" {
		return x, mark, ok
	}
	if plain := ungroup(ungroup(text, '.'), ','); plain != text && strings.ContainsAny(plain, ".,") {
		return parseUngrouped(plain)
	}
	return parseUngrouped(bareExponent().ReplaceAllString(text, "${1}e$2"))
}

func parseUngrouped(text string) (x float64, mark byte, ok bool) {
	plain := append(make([]byte, 0, 32), text...)
	for i, b := range plain {
		switch b {
		case '.':
			mark = b
		case ',':
			// Without a digit after it, a comma is a separator.
			mark, plain[i] = b, '.'
			if i+1 == len(plain) || plain[i+1] < '0' || plain[i+1] > '9' {
				return 0, 0, false
			}
		case 'd', 'D':
			plain[i] = 'e'
		case 'x', 'X', '_':
			return 0, 0, false
		}
	}
	x, err := strconv.ParseFloat(string(plain), 64)
	return x, mark, err == nil || errors.Is(err, strconv.ErrRange)
}

// ungroup removes the thousands separators of a number with a given decimal mark,
// if they are all in their right places.
func ungroup(text string, mark byte) string {
	pattern := groupedWithPoint()
	if mark == ',' {
		pattern = groupedWithComma()
	}
	if !pattern.MatchString(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r != rune(mark) && strings.ContainsRune("., '’", r) {
			return -1
		}
		return r
	}, text)
}

func isNumber(field string) bool {
	_, _, ok := parseNumber(field)
	return ok
}

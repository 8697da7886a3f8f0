package datafile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// lastTitle returns the last line without numbers that comes before the first row
// to begin with one, or 0. What lies above it is no sample, though it may look like a
// faulty one, as an oscilloscope's "Vertical Scale,0.5,0.5" does.
func (t *table) lastTitle(rows scanner) (line int) {
	for rows.next() {
		if rows.comment || len(filled(rows.fields)) == 0 {
			continue
		}
		numbers, texts := t.ownCensus(rows.fields)
		if t.isData(rows.fields) && (texts == 0 || isNumber(rows.field(t.numeric[0]))) {
			break
		}
		if numbers == 0 && texts >= len(t.numeric)-1 && texts > 0 {
			line = rows.line
		}
	}
	return line
}

// isTitle reports whether the current row, which no sample precedes, is not one either.
func (t *table) isTitle(rows scanner, lastTitle int) bool {
	switch {
	case rows.line <= lastTitle || t.namesChannels(rows.fields):
		return true
	case t.isData(rows.fields):
		return false
	}
	// In a narrow table one spoilt value is half the row. Below a header, it is a
	// sample all the same, unless it has a plain word, such as a unit.
	numbers, _ := t.ownCensus(rows.fields)
	return lastTitle == 0 || numbers == 0 || len(filled(rows.fields)) != t.width || slices.ContainsFunc(filled(rows.fields), func(field string) bool {
		return !isMissing(field) && !strings.ContainsFunc(field, unicode.IsDigit)
	})
}

// namesChannels recognises a header such as "x-axis,1,2": a word, and then the
// numbers of an instrument's channels.
func (t *table) namesChannels(fields []string) bool {
	const mostChannels = 16
	if fields = filled(fields); len(fields) < 2 || !slices.Contains(t.numeric, 0) || isNumber(fields[0]) || isMissing(fields[0]) ||
		!strings.ContainsFunc(fields[0], unicode.IsLetter) || strings.ContainsFunc(fields[0], unicode.IsDigit) {
		return false
	}
	last := -1
	for _, field := range fields[1:] {
		if channel, err := strconv.Atoi(field); err == nil && channel > last && channel <= mostChannels {
			last = channel
		} else if isNumber(field) {
			return false
		}
	}
	return true
}

// isMissing recognises the words that programs write for a value that they lack.
func isMissing(field string) bool {
	return strings.HasPrefix(field, "#") || slices.Contains([]string{"na", "n/a", "<na>", "nat", "null", "none", "missing"}, strings.ToLower(field))
}

package datafile

import (
	"slices"
	"strings"
)

// findSeparator returns the separator that makes the most numbers and the least
// text of the rows, and some rows that have numbers. A line such as sep=; needs
// no reading, then: it is a title like any other.
func findSeparator(start scanner, layout Layout) (separator byte, sample [][]string) {
	best := 0
	for _, candidate := range []byte{';', '\t', ',', '|', whitespace} {
		if candidate == layout.Decimal && !strings.Contains(start.rest, `"`) {
			continue
		}
		start.separator = candidate
		rows := sampleRows(start, layout.FirstLine)
		if len(rows) == 0 || candidate == '\t' && alignedWithTabs(rows) {
			continue
		}
		// A faulty row must not tip the balance, so the usual one decides.
		score := median(rows, func(fields []string) int {
			numbers, texts := census(fields)
			return 2*numbers - texts
		})
		if sample == nil || score > best {
			separator, sample, best = candidate, rows, score
		}
	}
	return separator, sample
}

// sampleRows returns the rows that have a number, among enough lines to outweigh
// any titles.
func sampleRows(rows scanner, firstLine int) (sample [][]string) {
	const enough, enoughFields = 500, 50_000
	for seen, fields := 0, 0; seen < enough && (seen < 8 || fields < enoughFields) && rows.next(); {
		if rows.line < firstLine || len(filled(rows.fields)) == 0 {
			continue
		}
		seen, fields = seen+1, fields+len(rows.fields)
		if slices.ContainsFunc(rows.fields, isNumber) {
			sample = append(sample, slices.Clone(rows.fields))
		}
	}
	return sample
}

// alignedWithTabs reports whether rows, split at each tab, hold the same number of
// values in different fields, and differ in length. A run of tabs then pads a
// column, and leaves no value out.
func alignedWithTabs(rows [][]string) bool {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row []string) bool {
		_, texts := census(row)
		return texts > 0
	})
	moved := false
	for _, row := range rows {
		columns, first := occupied(row), occupied(rows[0])
		if len(columns) != len(first) {
			return false
		}
		moved = moved || len(row) != len(rows[0]) && !slices.Equal(columns, first)
	}
	return moved
}

// realign moves the names of a header that was lined up by eye, with more or fewer
// tabs than the rows have, to the columns that hold something.
func (t *table) realign(names []string) []string {
	words := occupied(names)
	// pandas leaves its index without a name.
	index := t.counted && len(names) > 1 && names[0] == "" && len(words) == len(names)-1
	if len(names) == t.padded || len(words) != len(t.occupied) || index {
		return names
	}
	aligned := make([]string, t.width)
	for i, column := range t.occupied {
		aligned[column] = names[words[i]]
	}
	return aligned
}

// occupied lists the fields that are not empty.
func occupied(fields []string) (columns []int) {
	for column, field := range fields {
		if field != "" {
			columns = append(columns, column)
		}
	}
	return columns
}

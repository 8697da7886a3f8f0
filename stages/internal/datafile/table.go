package datafile

import (
	"slices"
	"strconv"
	"strings"
)

// A table is the shape of a file, as its first rows show it.
type table struct {
	// body is about to read the first row of numbers, which is on firstLine.
	body      scanner
	firstLine int
	// The usual row has width fields, and padded with the empty ones at its end.
	width, padded int
	// numeric lists the columns that hold numbers.
	numeric []int
	// counted says that the first column counts the rows.
	counted bool
	header  header
}

// A remark is a line above the rows of numbers.
type remark struct {
	line    int
	text    string
	comment bool
	fields  []string
}

// findTable tells the rows of numbers from the titles and the header above them.
func findTable(text string, layout Layout) (*table, error) {
	rows := scanner{rest: text, lastLine: layout.LastLine}
	separator, sample := findSeparator(rows, layout)
	rows.separator = separator
	if len(sample) == 0 {
		return nil, noRows(layout)
	}
	t := measure(sample)
	var remarks []remark
	for t.body = rows; rows.next(); t.body = rows {
		switch {
		case rows.comment || len(filled(rows.fields)) > 0 && !t.isData(rows.fields):
			remarks = append(remarks, remark{rows.line, rows.text, rows.comment, slices.Clone(rows.fields)})
		case rows.line < layout.FirstLine || len(filled(rows.fields)) == 0:
		case len(rows.fields) > 2 && rows.fields[0] == "" && countsFromZero(rows.fields[1:]):
			// This is how pandas heads an index and columns that have no names.
			t.numeric = slices.DeleteFunc(t.numeric, func(column int) bool { return column == 0 })
		default:
			t.firstLine = rows.line
			if err := t.findHeader(remarks, layout); err != nil {
				return nil, err
			}
			if layout.FirstLine == 0 && t.header.line == 0 && len(rows.fields) > 1 && countsFromZero(rows.fields) {
				return nil, errorAt(rows.line, "%s may be a sample, or the names that pandas gives to columns; "+
					"set first_line: %d to read it, or first_line: %d to skip it", excerpt(rows.text), rows.line, rows.line+1)
			}
			return t, nil
		}
	}
	return nil, noRows(layout)
}

func noRows(layout Layout) error {
	if layout.FirstLine > 0 || layout.LastLine > 0 {
		return errorAt(0, "there is no row of numbers from first_line to last_line; widen that range")
	}
	return errorAt(0, "the file has no row of numbers; write a row for each time, with commas, semicolons, tabs or spaces between the values")
}

func countsFromZero(fields []string) bool {
	for i, field := range fields {
		if field != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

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
		if len(rows) == 0 {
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

func census(fields []string) (numbers, texts int) {
	for _, field := range fields {
		if isNumber(field) {
			numbers++
		} else if field != "" {
			texts++
		}
	}
	return numbers, texts
}

func median(rows [][]string, size func(fields []string) int) int {
	sizes := make([]int, len(rows))
	for i, fields := range rows {
		sizes[i] = size(fields)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

// measure finds the usual shape of some rows.
func measure(sample [][]string) *table {
	t := &table{
		width:  median(sample, func(fields []string) int { return len(filled(fields)) }),
		padded: median(sample, func(fields []string) int { return len(fields) }),
	}
	numbers, steps := make([]int, t.width), 0
	for i, fields := range sample {
		for column, field := range fields[:min(len(fields), t.width)] {
			if isNumber(field) {
				numbers[column]++
			}
		}
		if count, err := strconv.Atoi(fields[0]); err == nil && i > 0 && sample[i-1][0] == strconv.Itoa(count-1) {
			steps++
		}
	}
	for column, count := range numbers {
		if 2*count >= len(sample) {
			t.numeric = append(t.numeric, column)
		}
	}
	t.counted = 2*steps >= len(sample)
	return t
}

// isData tells a row of numbers from a title. A row with a few faults counts, so
// that it is refused and not skipped.
func (t *table) isData(fields []string) bool {
	var own []string
	for _, column := range t.numeric {
		if column < len(fields) {
			own = append(own, fields[column])
		}
	}
	numbers, texts := census(own)
	return numbers > 0 && texts == 0 || numbers > texts && len(filled(fields)) >= t.width
}

// fits reports whether a row's values are surely in their columns. Empty fields
// and notes at its end may come and go.
func (t *table) fits(fields []string) bool {
	if len(fields) == t.padded {
		return true
	}
	if len(fields) < t.width {
		return len(t.numeric) > 0 && len(fields) > t.numeric[len(t.numeric)-1]
	}
	numbers, texts := census(fields[t.width:])
	return numbers == 0 && (texts == 0 || len(filled(fields)) <= len(t.header.names))
}

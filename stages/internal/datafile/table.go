package datafile

import (
	"slices"
	"strconv"
)

// A table is the shape of a file, as its first rows show it.
type table struct {
	// body is about to read the first row of numbers, which is on firstLine.
	body      scanner
	firstLine int
	// The usual row has width fields, and padded with the empty ones at its end.
	width, padded int
	// height bounds the number of rows.
	height int
	// numeric lists the columns that hold numbers, and occupied those that hold anything.
	numeric, occupied []int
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
	lastTitle := t.lastTitle(rows)
	for t.body = rows; rows.next(); t.body = rows {
		switch {
		case rows.comment || len(filled(rows.fields)) > 0 && t.isTitle(rows, lastTitle):
			remarks = append(remarks, remark{rows.line, rows.text, rows.comment, slices.Clone(rows.fields)})
		case rows.line < layout.FirstLine || len(filled(rows.fields)) == 0:
		case len(rows.fields) > 2 && rows.fields[0] == "" && countsFromZero(rows.fields[1:]):
			// This is how pandas heads an index and columns that have no names.
			t.numeric = slices.DeleteFunc(t.numeric, func(column int) bool { return column == 0 })
		default:
			t.firstLine, t.height = rows.line, t.body.remaining()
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
	numbers, used, steps := make([]int, t.width), make([]bool, t.width), 0
	for i, fields := range sample {
		for column, field := range fields[:min(len(fields), t.width)] {
			used[column] = used[column] || field != ""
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
		if used[column] {
			t.occupied = append(t.occupied, column)
		}
	}
	t.counted = 2*steps >= len(sample)
	return t
}

// isData tells a row of numbers from a title. A row with a few faults counts, so
// that it is refused and not skipped.
func (t *table) isData(fields []string) bool {
	numbers, texts := t.ownCensus(fields)
	return numbers > 0 && texts == 0 || numbers > texts && len(filled(fields)) >= t.width
}

// ownCensus counts only in the columns that should hold numbers.
func (t *table) ownCensus(fields []string) (numbers, texts int) {
	var own []string
	for _, column := range t.numeric {
		if column < len(fields) {
			own = append(own, fields[column])
		}
	}
	return census(own)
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

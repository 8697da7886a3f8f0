package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// The first bytes of an .npy file, and of a zip archive, which an .npz file is.
const npySignature, zipSignature, emptyZipSignature = "\x93NUMPY", "PK\x03\x04", "PK\x05\x06"

// findArrays returns the arrays of an .npy or .npz file, or nil for any other file.
func findArrays(content []byte, layout Layout) ([]*array, error) {
	widest := len(layout.Variables) + 2 // with the time and the phase
	if bytes.HasPrefix(content, []byte(npySignature)) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }
		return []*array{describeArray("", open, widest)}, nil
	}
	if !bytes.HasPrefix(content, []byte(zipSignature)) && !bytes.HasPrefix(content, []byte(emptyZipSignature)) {
		return nil, nil
	}
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, errorAt(0, "the file is a zip archive that is cut short or damaged; save it again, with numpy.savez or as CSV")
	}
	var arrays []*array
	for _, file := range archive.File {
		if name, found := strings.CutSuffix(file.Name, ".npy"); found {
			arrays = append(arrays, describeArray(name, file.Open, widest))
		}
	}
	if len(arrays) == 0 {
		return nil, errorAt(0, "the file is a zip archive with no NumPy array, such as an .xlsx or .ods file; save the table as CSV")
	}
	return arrays, nil
}

// An arrayColumn is a column of an array, counted from 0.
type arrayColumn struct {
	*array
	index int
}

// arrayTable sets arrays side by side. One with a single column gives it its name,
// and the columns of a wider one are NAME_1, NAME_2, …. A lone array, unless a
// name in it is asked for, is a table without a header.
func arrayTable(arrays []*array, layout Layout) (*table, []arrayColumn, error) {
	t := &table{header: header{line: 1}}
	var columns []arrayColumn
	for _, a := range arrays {
		for index := range a.columns {
			name := a.name
			if a.columns > 1 && name != "" {
				name = fmt.Sprintf("%s_%d", name, index+1)
			}
			t.header.names, t.numeric = append(t.header.names, name), append(t.numeric, len(columns))
			columns = append(columns, arrayColumn{a, index})
		}
	}
	t.width = len(columns)
	if len(arrays) > 1 {
		return t, columns, nil
	}
	a := arrays[0]
	if err := a.load(); err != nil {
		return nil, nil, err
	}
	if !t.header.namesAVariable(layout) {
		t.header = header{}
	}
	t.height, t.counted = a.rows, a.at(0, 0) == math.Round(a.at(0, 0))
	for row := 1; row < a.rows && t.counted; row++ {
		t.counted = a.at(row, 0) == a.at(row-1, 0)+1
	}
	return t, columns, nil
}

// withStates gives the variables the columns of the one array that has a column for
// each, as in savez(t=…, states=…), if neither settings nor names say otherwise.
func (t *table) withStates(columns []arrayColumn, layout Layout) Layout {
	if t.header.line == 0 || t.header.namesAVariable(layout) || layout.hasColumns() {
		return layout
	}
	var starts []int
	for _, number := range without(t.numeric, slices.Concat(t.header.times(nil), t.header.matches(string(layout.Time)))...) {
		if c := columns[number]; c.index == 0 && c.fault == nil && c.columns == len(layout.Variables) {
			starts = append(starts, number)
		}
	}
	if len(starts) == 1 {
		layout.Columns = nil
		for i := range layout.Variables {
			layout.Columns = append(layout.Columns, Column(fmt.Sprint(starts[0]+i+1)))
		}
	}
	return layout
}

// readArrays is Read for arrays, whose rows stand for the lines of a text.
func readArrays(arrays []*array, layout Layout) (Series, error) {
	t, columns, err := arrayTable(arrays, layout)
	if err != nil {
		return Series{}, err
	}
	chosen, err := t.choose(t.withStates(columns, layout))
	if fault, ok := errors.AsType[*Error](err); ok {
		// Names stand on no row, and an array that cannot be read may be the one meant.
		fault.Line = 0
		for _, a := range arrays {
			if a.fault != nil && !errors.Is(a.fault, errScalar) {
				fault.Message += fmt.Sprintf("; also, %s %v", a, a.fault)
			}
		}
		return Series{}, fault
	}
	first := columns[chosen.variables[0]]
	for _, column := range without(slices.Concat(chosen.variables, []int{chosen.time, chosen.phase}), -1) {
		if c := columns[column]; c.load() != nil {
			return Series{}, c.load()
		} else if c.rows != first.rows {
			return Series{}, errorAt(0, "%s has %d rows, and %s has %d; save arrays of one length", first.array, first.rows, c.array, c.rows)
		}
	}
	from, to := max(layout.FirstLine, 1), first.rows
	if layout.LastLine > 0 {
		to = min(to, layout.LastLine)
	}
	if to <= from {
		return Series{}, errorAt(0, "fewer than 2 of the %d rows lie from first_line to last_line; widen that range", first.rows)
	}
	var s Series
	for line := from; line <= to && err == nil; line++ {
		err = s.add(t, chosen, layout, line, func(column int) (float64, error) {
			x := columns[column].at(line-1, columns[column].index)
			if math.IsNaN(x) || math.IsInf(x, 0) {
				return 0, fmt.Errorf("holds %v, which is not a finite number; mend it, %s", x, orReadPart)
			}
			return x, nil
		})
	}
	return s, err
}

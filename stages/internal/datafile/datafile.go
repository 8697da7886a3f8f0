// Package datafile reads a time series from NumPy's arrays, or from a table of text,
// as instruments, spreadsheets, pandas, MATLAB and Fortran save one. It refuses a
// file that could mean two things, and names the setting that tells them apart.
package datafile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Layout says what to read. Only Variables and MaxRows must be set.
type Layout struct {
	Variables []string
	// Columns is empty, or has an entry for each variable.
	Columns     []Column
	Time, Phase Column
	// Signal, if not empty, is the one column to read, in place of the variables.
	Signal Column
	// Group is the symmetry. If it is continuous, the points may lie in a slice,
	// and have a phase.
	Group symmetry.Group
	// Interval, if not 0, is the time between the rows of a file without times.
	Interval float64
	// Decimal is '.' or ',', or 0 to go by the file.
	Decimal byte
	// FirstLine and LastLine, if not 0, bound the rows, counting lines from 1.
	FirstLine, LastLine int
	MaxRows             int
	// MaxStep is the longest time between rows, or 0 to go by the steps nearby.
	MaxStep float64
	// MaxJump is how far a point may lie from the curve through its neighbours, as
	// a fraction of the extent of the points, or 0 to go by the other points.
	MaxJump float64
}

// A Series holds two or more finite points, one after another, at rising times.
type Series struct {
	// Phases is nil if the file has none.
	Times, Points, Phases []float64
	// Lines holds the line of the file on which each row begins.
	Lines []int32
}

// An Error is a fault of a file, or of a layout that does not fit it.
type Error struct {
	// Line is 0 if the fault is the whole file's.
	Line    int
	Message string
	// InArray says that Line is a row of an array, counted from 1.
	InArray bool
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	if e.InArray {
		return fmt.Sprintf("row %d: %s", e.Line, e.Message)
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

func errorAt(line int, format string, args ...any) error {
	return &Error{Line: line, Message: fmt.Sprintf(format, args...)}
}

// Read returns the series in a file's content, or an [*Error].
func Read(content []byte, layout Layout) (s Series, err error) {
	if layout.Signal != "" {
		layout.Variables, layout.Columns = []string{"the signal"}, []Column{layout.Signal}
	}
	arrays, err := findArrays(content, layout)
	switch {
	case err != nil:
	case arrays != nil:
		s, err = readArrays(arrays, layout)
	default:
		s, err = readText(content, layout)
	}
	if err == nil {
		err = s.checkGaps(layout.MaxStep)
	}
	if err == nil {
		err = s.inFullSpace(layout.Group).checkJumps(layout.MaxJump)
	}
	if fault, ok := errors.AsType[*Error](err); ok {
		fault.InArray = arrays != nil
	}
	return s, err
}

func readText(content []byte, layout Layout) (Series, error) {
	text, err := decode(content)
	if err != nil {
		return Series{}, err
	}
	t, err := findTable(text, layout)
	if err != nil {
		return Series{}, err
	}
	chosen, err := t.choose(layout)
	if err != nil {
		return Series{}, err
	}
	return t.read(chosen, layout)
}

func (t *table) read(chosen selection, layout Layout) (Series, error) {
	numbers := numberReader{mark: layout.Decimal, declared: layout.Decimal != 0}
	rows, capacity := t.body, min(t.body.remaining(), layout.MaxRows)
	s := Series{
		Times: make([]float64, 0, capacity), Lines: make([]int32, 0, capacity),
		Points: make([]float64, 0, capacity*len(chosen.variables)),
	}
	value := func(column int) (float64, error) { return numbers.read(rows.field(column), rows.line) }
	emptyRow := 0
	for rows.next() {
		if rows.comment || len(filled(rows.fields)) == 0 {
			if !rows.comment && len(rows.fields) > 1 && chosen.time < 0 && emptyRow == 0 {
				emptyRow = rows.line
			}
			continue
		}
		switch {
		case emptyRow > 0:
			return Series{}, errorAt(emptyRow, "the row is empty, and without times it may stand for a lost sample; delete it if it does not, %s", orReadPart)
		case !t.fits(rows.fields):
			return Series{}, errorAt(rows.line, "%s has %d fields where the other rows have %d; mend or delete the line, %s",
				excerpt(rows.text), len(filled(rows.fields)), t.width, orReadPart)
		}
		if err := s.add(t, chosen, layout, rows.line, value); err != nil {
			return Series{}, err
		}
	}
	if len(s.Times) < 2 {
		return Series{}, errorAt(t.firstLine, "this is the only row of numbers, and a trajectory needs at least 2; write a row for each time")
	}
	s.Times, s.Points = slices.Clip(s.Times), slices.Clip(s.Points)
	return s, numbers.doubt(rows.separator)
}

// add appends the row on a line, given the number in each of its columns, or an
// error that goes on from the column's name.
func (s *Series) add(t *table, chosen selection, layout Layout, line int, number func(column int) (float64, error)) (err error) {
	if len(s.Times) == layout.MaxRows {
		return errorAt(line, "the rows pass the limit of %d; thin them out, or set last_line", layout.MaxRows)
	}
	value := func(column int) float64 {
		x, fault := number(column)
		if fault != nil && err == nil {
			err = errorAt(line, "%s %v", t.describe(column), fault)
		}
		return x
	}
	time := float64(len(s.Times)) * layout.Interval
	if chosen.time >= 0 {
		time = value(chosen.time)
	}
	for _, column := range chosen.variables {
		s.Points = append(s.Points, value(column))
	}
	if chosen.phase >= 0 {
		s.Phases = append(s.Phases, value(chosen.phase))
	}
	if n := len(s.Times); err == nil && n > 0 && time <= s.Times[n-1] {
		err = notRising(line, t.describe(chosen.time), time, s.Times[n-1])
	}
	s.Times, s.Lines = append(s.Times, time), append(s.Lines, int32(line))
	return err
}

// orReadPart ends the advice on a fault that spoils only some of the rows.
const orReadPart = "or read a part of the file with first_line and last_line"

func notRising(line int, column string, time, previous float64) error {
	if time == previous {
		return errorAt(line, "the time %v in %s repeats that of the row before; delete the row, or, if the times are rounded, "+
			"save more digits or set time: none and interval", time, column)
	}
	return errorAt(line, "the time in %s falls from %v to %v; if that column is not the time, set time or interval; "+
		"otherwise sort the rows, %s", column, previous, time, orReadPart)
}

// excerpt quotes a text from the file, or its start.
func excerpt(text string) string {
	const longest = 60
	if len(text) > longest {
		return fmt.Sprintf("%.*q…", longest, text)
	}
	return fmt.Sprintf("%q", text)
}

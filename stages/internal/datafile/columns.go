package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Column is a name in the header, or a number from 1. Empty leaves it to be found.
type Column string

// None says that the file has no such column, whatever its header suggests.
const None Column = "none"

// number returns 0 for a name.
func (c Column) number() int {
	n, _ := strconv.ParseUint(string(c), 10, 31)
	return int(n)
}

func (c Column) or(name string) string {
	if c == "" {
		return name
	}
	return string(c)
}

func (l Layout) column(variable int) Column {
	if len(l.Columns) == 0 {
		return ""
	}
	return l.Columns[variable]
}

func (l Layout) hasColumns() bool {
	return slices.ContainsFunc(l.Columns, func(c Column) bool { return c != "" })
}

// A selection holds the columns to read, counted from 0; −1 is none.
type selection struct {
	variables   []int
	time, phase int
}

func (t *table) choose(layout Layout) (s selection, err error) {
	if s.variables, err = t.chooseVariables(layout); err != nil {
		return s, err
	}
	if s.phase, err = t.choosePhase(layout, s.variables); err != nil {
		return s, err
	}
	if s.time, err = t.chooseTime(layout, append(slices.Clone(s.variables), s.phase)); err != nil {
		return s, err
	}
	all, roles := slices.Concat(s.variables, []int{s.time, s.phase}), slices.Concat(layout.Variables, []string{"the time", "the phase"})
	for i, column := range all {
		if first := slices.Index(all, column); column >= 0 && first < i {
			return s, errorAt(t.header.line, "%s stands for both %s and %s; give each its own, by name or by number from 1",
				t.describe(column), roles[first], roles[i])
		}
	}
	return s, nil
}

func (t *table) chooseVariables(layout Layout) ([]int, error) {
	if layout.Signal != "" {
		column, err := t.find(layout.Signal, "signal")
		return []int{column}, err
	}
	dim := len(layout.Variables)
	if t.header.line == 0 && !layout.hasColumns() {
		return t.inOrder(layout)
	}
	columns := make([]int, dim)
	for i, variable := range layout.Variables {
		name := layout.column(i).or(variable)
		// The tables that orbitrun writes rename a variable that has a name of theirs.
		if layout.column(i) == "" && slices.Contains(t.header.names, name+"_") && slices.Contains([]string{"time", "phase"}, name) {
			name += "_"
		}
		var err error
		if columns[i], err = t.find(Column(name), fmt.Sprintf("columns: {%s: …}", variable)); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// inOrder serves a file without a header, if it has no column to spare.
func (t *table) inOrder(layout Layout) ([]int, error) {
	dim := len(layout.Variables)
	columns := without(t.numeric, layout.Time.number()-1, layout.Phase.number()-1)
	if len(columns) == dim+1 && layout.Interval == 0 && layout.Time == "" {
		columns = columns[1:]
	}
	// A column of text or of gaps among the others may be a variable that is spoilt.
	if len(columns) == dim && t.numeric[len(t.numeric)-1]-t.numeric[0] < len(t.numeric) {
		return columns, nil
	}
	advice := fmt.Sprintf("add a header, or give the columns by number, as in columns: {%s: 2, …}", layout.Variables[0])
	if len(t.numeric) < dim {
		advice = "to make the variables from one column and its delayed values, set signal"
	}
	if len(t.numeric) > max(t.height, dim+2) {
		advice = "if each variable is a row, transpose the table"
	}
	return nil, errorAt(t.firstLine, "there are %d columns of numbers and no header to say which are %s; %s",
		len(t.numeric), strings.Join(layout.Variables, ", "), advice)
}

func (t *table) chooseTime(layout Layout, taken []int) (int, error) {
	if layout.Time == None {
		return -1, nil
	}
	if layout.Time != "" {
		return t.find(layout.Time, "time")
	}
	columns := t.header.times(taken)
	if len(columns) == 0 && layout.Interval == 0 && t.header.beginsWithSweep() {
		// If a variable has this column too, choose says so.
		columns = []int{0}
	}
	if t.header.line == 0 && layout.Interval == 0 {
		columns = without(t.numeric, taken...)
	}
	switch {
	case layout.Interval > 0 && len(columns) > 0:
		return 0, errorAt(t.header.line, "interval is set, but %s has times; remove interval, or set time: none to ignore them", t.describe(columns[0]))
	case layout.Interval > 0:
		return -1, nil
	case len(columns) == 0 && t.header.line == 0:
		return 0, errorAt(t.firstLine, "the variables take every column of numbers, and none is left for the time; "+
			"if the file has no times, set interval, the time between its rows")
	case len(columns) == 0:
		return 0, errorAt(t.header.line, "no column is named t or time%s; set time to its name or number, or, if the file has no times, set interval", t.listing())
	case len(columns) > 1:
		return 0, errorAt(t.header.line, "the time may be %s or %s; set time to one of them", t.describe(columns[0]), t.describe(columns[1]))
	case t.header.line == 0 && columns[0] == 0 && t.counted:
		return 0, errorAt(t.firstLine, "column 1 counts the rows, so it may be an index and not the time; "+
			"set time: 1 if it is the time, or else give interval, and columns by number")
	}
	return columns[0], nil
}

// choosePhase takes a column named phase unasked only from orbitrun's own table.
func (t *table) choosePhase(layout Layout, taken []int) (int, error) {
	if layout.Phase == None || !layout.Group.Continuous() {
		return -1, nil
	}
	if layout.Phase != "" {
		return t.find(layout.Phase, "phase")
	}
	switch columns := without(t.header.matches("phase"), taken...); {
	case len(columns) == 0:
		return -1, nil
	case len(columns) == 1 && slices.Contains(t.header.names, "border_distance"):
		return columns[0], nil
	default:
		return 0, errorAt(t.header.line, "%s may be the angle that turns points of a slice into the full space; "+
			"set phase: %d if it is, or phase: none if the variables are those of the full space", t.describe(columns[0]), columns[0]+1)
	}
}

// find returns a column that a setting asks for.
func (t *table) find(c Column, setting string) (int, error) {
	if n, width := c.number(), max(t.width, len(t.header.names)); n > width {
		return 0, errorAt(t.firstLine, "there is no column %d, for the rows have %d; mend %s", n, width, setting)
	} else if n > 0 {
		return n - 1, nil
	}
	switch columns := t.header.matches(string(c)); {
	case len(columns) == 1:
		return columns[0], nil
	case len(columns) > 1:
		return 0, errorAt(t.header.line, "%q may be %s or %s; set %s to the number of one", c, t.describe(columns[0]), t.describe(columns[1]), setting)
	}
	return 0, errorAt(t.header.line, "no column is named %q%s; set %s to a name, or to a number from 1", c, t.listing(), setting)
}

func without(columns []int, taken ...int) []int {
	return slices.DeleteFunc(slices.Clone(columns), func(column int) bool { return slices.Contains(taken, column) })
}

func (t *table) describe(column int) string {
	if column < len(t.header.names) && t.header.names[column] != "" {
		return fmt.Sprintf("column %d (%s)", column+1, excerpt(t.header.names[column]))
	}
	return fmt.Sprintf("column %d", column+1)
}

// listing ends a clause about a name that was not found.
func (t *table) listing() string {
	if t.header.line == 0 {
		return ", for the file has no header"
	}
	return " in the header " + excerpt(strings.Join(t.header.names, ", "))
}

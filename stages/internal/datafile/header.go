package datafile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A header holds the names of the columns. Its line is 0 if the file has none.
type header struct {
	line  int
	names []string
}

// findHeader takes, of the remarks that have a name for each column, the last of
// those that name most of what is wanted. One that names none of it is a header
// only if it is no comment.
func (t *table) findHeader(remarks []remark, layout Layout) error {
	wanted, byName := []string{"t", "time"}, false
	for i, variable := range layout.Variables {
		if column := layout.column(i); column.number() == 0 {
			wanted, byName = append(wanted, column.or(variable)), true
		}
	}
	named := func(names, wanted []string) (count int) {
		for _, name := range wanted {
			if len(header{names: names}.matches(name)) > 0 {
				count++
			}
		}
		return count
	}
	best, stray := -1, remark{}
	for _, r := range remarks {
		for _, names := range t.readings(r) {
			score := named(names, append(wanted, string(layout.Time)))
			if score >= best && (score > 0 || !r.comment && slices.Equal(names, t.ownNames(r))) {
				t.header, best = header{r.line, names}, score
			}
		}
		words := strings.FieldsFunc(r.text, func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsNumber(c) && c != '_' })
		if byName && !strings.Contains(r.text, "=") && named(words, wanted[2:]) == len(wanted[2:]) {
			stray = r
		}
	}
	if t.header.line == 0 && stray.line > 0 {
		return errorAt(stray.line, "%s names the variables, but not one for each of the %d columns of line %d; "+
			"mend the header, or give columns by number; if the commas are decimal ones, save with semicolons between the values",
			excerpt(stray.text), t.width, t.firstLine)
	}
	return nil
}

// label matches the start of "columns: t x y z".
var label = lazyPattern(`^\s*\pL[\pL ]*[:=]`)

// readings returns the ways to split a remark into a name for each column, the
// likeliest last. A header that was typed need not have the rows' separator.
func (t *table) readings(r remark) (readings [][]string) {
	add := func(names []string, ownSeparator bool) {
		switch names = filled(names); {
		case len(names) == t.width, len(names) > t.width && ownSeparator && t.body.separator != whitespace:
			readings = append(readings, names)
		case len(names) == t.width-1 && t.counted:
			readings = append(readings, append([]string{""}, names...))
		}
	}
	for _, text := range []string{label().ReplaceAllString(r.text, ""), r.text} {
		for _, separator := range []byte{whitespace, '\t', ';', ','} {
			names, _ := split(nil, text, separator)
			switch separator {
			case whitespace:
				names = attachUnits(names)
			case '\t':
				names = t.realign(names)
			}
			add(names, separator == t.body.separator)
		}
	}
	if !r.comment && t.body.separator != whitespace {
		add(t.ownNames(r), true)
	}
	return readings
}

// ownNames splits a remark as the rows are split.
func (t *table) ownNames(r remark) []string {
	if t.body.separator == '\t' {
		return filled(t.realign(r.fields))
	}
	return filled(r.fields)
}

// namesAVariable reports whether the header has a name that is asked for.
func (h header) namesAVariable(layout Layout) bool {
	for i, variable := range layout.Variables {
		if len(h.matches(layout.column(i).or(variable))) > 0 {
			return true
		}
	}
	return false
}

// times returns the columns, apart from some, whose names say that they hold the time.
func (h header) times(taken []int) []int {
	columns := without(h.matches("time"), taken...)
	for _, column := range without(h.matches("t"), taken...) {
		// Beside a time, T is something else.
		if len(columns) == 0 || bare(h.names[column]) == "t" {
			columns = append(columns, column)
		}
	}
	return columns
}

// beginsWithSweep reports whether the first name is one that oscilloscopes give to the time.
func (h header) beginsWithSweep() bool {
	return slices.ContainsFunc([]string{"x-axis", "second", "seconds"}, func(name string) bool { return slices.Contains(h.matches(name), 0) })
}

// attachUnits joins words such as "(m)" to the name before them.
func attachUnits(words []string) (names []string) {
	for _, word := range words {
		if n := len(names); n > 0 && strings.IndexAny(word, "([") == 0 {
			names[n-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return names
}

// matches returns the columns that have a name: as it is spelt, or else without
// their units, or else in any letter case.
func (h header) matches(name string) (columns []int) {
	for _, same := range []func(string) bool{
		func(own string) bool { return own == name },
		func(own string) bool { return bare(own) == plain(name) },
		func(own string) bool { return strings.EqualFold(bare(own), plain(name)) },
	} {
		for column, own := range h.names {
			if own != "" && name != "" && same(own) {
				columns = append(columns, column)
			}
		}
		if len(columns) > 0 {
			break
		}
	}
	return columns
}

// unit matches the end of "x (m)", "x[m]" and "x / m", but not of "x[1]" or "x/y".
var unit = lazyPattern(`\s*(\([^)]*[^\d)][^)]*\)|\[[^\]]*[^\d\]][^\]]*\]|\s\(1\)|\s\[1\]|\s/\s.*)$`)

func bare(name string) string { return plain(unit().ReplaceAllString(name, "")) }

// plain spells x₁, x_1, x[1] and 'x 1' as x1.
func plain(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_[](){}$", r) {
			return -1
		}
		return r
	}, norm.NFKC.String(unquoteSingle(name)))
}

// unquoteSingle leaves x' alone, which is a derivative.
func unquoteSingle(name string) string {
	if len(name) > 2 && name[0] == '\'' && name[len(name)-1] == '\'' {
		return name[1 : len(name)-1]
	}
	return name
}

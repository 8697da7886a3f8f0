package tabular

import (
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/view"
)

func plainText(t view.Table) string {
	var b strings.Builder
	if t.Title != "" {
		b.WriteString(oneLine(t.Title) + "\n")
	}
	if len(t.Columns) > 0 {
		columns := make([][]string, len(t.Columns))
		for i, c := range t.Columns {
			columns[i] = textColumn(c)
		}
		line := make([]string, len(columns))
		for row := range columns[0] {
			for i := range columns {
				line[i] = columns[i][row]
			}
			b.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
		}
	}
	for _, note := range t.Notes {
		b.WriteString(oneLine(note) + "\n")
	}
	for _, warning := range t.Warnings {
		b.WriteString("Warning: " + oneLine(warning) + "\n")
	}
	return b.String()
}

// textColumn returns the name, a rule and the cells, all of one width.
func textColumn(c view.Column) []string {
	body := cells(c)
	if len(c.Numbers) > 0 || hasUncertainties(c) {
		alignPoints(body)
	}
	lines := append([]string{oneLine(c.Name), ""}, body...)
	widest := 0
	for _, line := range lines {
		widest = max(widest, width(line))
	}
	lines[1] = strings.Repeat("─", widest)
	for i, line := range lines {
		padding := strings.Repeat(" ", widest-width(line))
		if len(c.Texts) > 0 {
			lines[i] = line + padding
		} else {
			lines[i] = padding + line
		}
	}
	return lines
}

// hasUncertainties reports whether the column holds results of [Uncertain].
func hasUncertainties(c view.Column) bool {
	for _, text := range c.Texts {
		if value, _, found := strings.Cut(text, " ± "); found && strings.Trim(value, "0123456789.e+-") == "" {
			return true
		}
	}
	return false
}

// alignPoints pads numbers to one width, with their decimal points in line.
func alignPoints(numbers []string) {
	whole := func(number string) int {
		if i := strings.IndexAny(number, ".e "); i >= 0 {
			number = number[:i]
		}
		return width(number)
	}
	before, after := 0, 0
	for _, number := range numbers {
		before, after = max(before, whole(number)), max(after, width(number)-whole(number))
	}
	for i, number := range numbers {
		left := before - whole(number)
		numbers[i] = strings.Repeat(" ", left) + number + strings.Repeat(" ", before+after-left-width(number))
	}
}

// width counts a terminal's cells. A combining mark, such as a hat, takes none.
func width(text string) int {
	n := 0
	for _, r := range text {
		if r < unicode.MaxASCII || !unicode.Is(unicode.Mn, r) {
			n++
		}
	}
	return n
}

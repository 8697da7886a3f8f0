// Package tabular writes a table as text, CSV, Markdown, LaTeX or JSON. CSV and
// JSON hold every bit of each number; the other formats round for a reader.
package tabular

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

// Format is a way to write a table.
type Format string

// The formats.
const (
	Text     Format = "text"
	CSV      Format = "csv"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	JSON     Format = "json"
)

// ParseFormat returns the format with this name, in either letter case.
func ParseFormat(name string) (Format, error) {
	names := []string{string(Text), string(CSV), string(Markdown), string(LaTeX), string(JSON)}
	if lower := strings.ToLower(name); slices.Contains(names, lower) {
		return Format(lower), nil
	}
	return "", fmt.Errorf("there is no format %q%s", name, param.Suggest(name, names))
}

// Write writes every row and column of the table.
func Write(w io.Writer, t view.Table, format Format) error {
	if err := Check(t); err != nil {
		return err
	}
	var text string
	switch format {
	case CSV:
		return WriteCSV(w, t)
	case JSON:
		return writeJSON(w, t)
	case Text:
		text = plainText(WithoutNoise(t))
	case Markdown:
		text = markdown(WithoutNoise(t))
	case LaTeX:
		text = withCyrillic(latex(WithoutNoise(t)))
	default:
		return fmt.Errorf("there is no format %q", format)
	}
	_, err := io.WriteString(w, text)
	return err
}

// Check returns an error unless each column holds one type of value, and all
// have the same length.
func Check(t view.Table) error {
	for _, c := range t.Columns {
		if c.Len() != t.Len() {
			return fmt.Errorf("table %q has %d values in column %q, but %d in column %q",
				t.Title, t.Len(), t.Columns[0].Name, c.Len(), c.Name)
		}
		if len(c.Numbers)+len(c.Integers)+len(c.Texts) != c.Len() {
			return fmt.Errorf("table %q mixes types of value in column %q", t.Title, c.Name)
		}
	}
	return nil
}

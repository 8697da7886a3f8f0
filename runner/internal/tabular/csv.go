package tabular

import (
	"io"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

// flushSize is the number of bytes gathered before each write.
const flushSize = 64 << 10

// WriteCSV writes a header row and the table's rows, with each number in the
// shortest form that reads back exactly. A text that a spreadsheet would take
// for a formula gets a leading apostrophe.
func WriteCSV(w io.Writer, t view.Table) error {
	if err := Check(t); err != nil {
		return err
	}
	// Readers skip a blank line, so the empty text of a lone column is quoted.
	lone := len(t.Columns) == 1
	buf := make([]byte, 0, min(flushSize, 32*len(t.Columns)*t.Len())+1024)
	for i, c := range t.Columns {
		buf = appendField(buf, c.Name, lone)
		buf = append(buf, fieldEnd(i, len(t.Columns)))
	}
	for row := range t.Len() {
		for i := range t.Columns {
			switch c := &t.Columns[i]; {
			case len(c.Numbers) > 0:
				buf = strconv.AppendFloat(buf, c.Numbers[row], 'g', -1, 64)
			case len(c.Integers) > 0:
				buf = strconv.AppendInt(buf, int64(c.Integers[row]), 10)
			default:
				buf = appendField(buf, c.Texts[row], lone)
			}
			buf = append(buf, fieldEnd(i, len(t.Columns)))
		}
		if len(buf) >= flushSize {
			if _, err := w.Write(buf); err != nil {
				return err
			}
			buf = buf[:0]
		}
	}
	_, err := w.Write(buf)
	return err
}

func fieldEnd(column, columns int) byte {
	if column == columns-1 {
		return '\n'
	}
	return ','
}

func appendField(buf []byte, text string, quoteEmpty bool) []byte {
	if looksLikeFormula(text) {
		text = "'" + text
	}
	// Spreadsheets in some locales split at semicolons and tabs too.
	if !strings.ContainsAny(text, "\",;\t\r\n") && (text != "" || !quoteEmpty) {
		return append(buf, text...)
	}
	buf = append(buf, '"')
	buf = append(buf, strings.ReplaceAll(text, `"`, `""`)...)
	return append(buf, '"')
}

func looksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, " \t\r\n")
	if text == "" || !strings.Contains("=+-@", text[:1]) {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err != nil
}

package tabular

import (
	"encoding/json"
	"io"
	"math"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/view"
)

// A Number is a float64 that JSON can hold: NaN is null, and the infinities are
// the strings "+Inf" and "-Inf".
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) { return appendJSONNumber(nil, float64(n)), nil }

// AppendJSON appends one cell, with a number written as a [Number] is.
func AppendJSON(buf []byte, c view.Column, row int) []byte {
	switch {
	case len(c.Numbers) > 0:
		return appendJSONNumber(buf, c.Numbers[row])
	case len(c.Integers) > 0:
		return strconv.AppendInt(buf, int64(c.Integers[row]), 10)
	}
	return appendJSONText(buf, c.Texts[row])
}

func appendJSONNumber(buf []byte, v float64) []byte {
	switch {
	case math.IsNaN(v):
		return append(buf, "null"...)
	case math.IsInf(v, 0):
		return appendJSONText(buf, strconv.FormatFloat(v, 'g', -1, 64))
	}
	return strconv.AppendFloat(buf, v, 'g', -1, 64)
}

func appendJSONText(buf []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // every string can be marshalled
	return append(buf, quoted...)
}

func appendJSONList(buf []byte, key string, texts []string) []byte {
	buf = append(buf, ",\n  \""+key+"\": ["...)
	for i, text := range texts {
		if i > 0 {
			buf = append(buf, ", "...)
		}
		buf = appendJSONText(buf, text)
	}
	return append(buf, ']')
}

// writeJSON writes one object, with each row an object on a line of its own.
func writeJSON(w io.Writer, t view.Table) error {
	names := make([]string, len(t.Columns))
	keys := make([][]byte, len(t.Columns))
	for i, c := range t.Columns {
		names[i], keys[i] = c.Name, append(appendJSONText(nil, c.Name), ": "...)
	}
	buf := appendJSONText([]byte("{\n  \"title\": "), t.Title)
	buf = appendJSONList(buf, "columns", names)
	buf = appendJSONList(buf, "notes", t.Notes)
	buf = appendJSONList(buf, "warnings", t.Warnings)
	buf = append(buf, ",\n  \"rows\": ["...)
	for row := range t.Len() {
		if row > 0 {
			buf = append(buf, ',')
		}
		buf = append(buf, "\n    {"...)
		for i, c := range t.Columns {
			if i > 0 {
				buf = append(buf, ", "...)
			}
			buf = AppendJSON(append(buf, keys[i]...), c, row)
		}
		buf = append(buf, '}')
		if len(buf) >= flushSize {
			if _, err := w.Write(buf); err != nil {
				return err
			}
			buf = buf[:0]
		}
	}
	_, err := w.Write(append(buf, "\n  ]\n}\n"...))
	return err
}

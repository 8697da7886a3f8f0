package textfile

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodingsOfOneText(t *testing.T) {
	const saved, want = "t (µs)\r\n1\r\r\n2\r3\n\x1a", "t (µs)\n1\n2\n3\n"
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252}
	for i, e := range append(append(encodings, unicode.All...), utf32.All...) {
		content, err := e.NewEncoder().Bytes([]byte(saved))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode(content); got != want || err != nil {
			t.Errorf("encoding %d, %v: got %q, %v", i, e, got, err)
		}
	}
}

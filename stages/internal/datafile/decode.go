package datafile

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/internal/textfile"
)

var binaryFormats = []struct{ signature, name, fix string }{
	{"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB workspace", "save the array with writematrix"},
	{"MATLAB 7.3 MAT", "a MATLAB workspace", "save the array with writematrix"},
	{"\x89HDF", "an HDF5 file", "save the array as CSV, or with numpy.save"},
	{"\x1f\x8b", "compressed with gzip", "unpack it"},
}

// decode returns the characters of a file, with \n between its lines, and with
// plain minus signs and spaces.
func decode(content []byte) (string, error) {
	for _, format := range binaryFormats {
		if bytes.HasPrefix(content, []byte(format.signature)) {
			return "", errorAt(0, "the file is %s, not text; %s", format.name, format.fix)
		}
	}
	text, err := textfile.Decode(content)
	if err != nil {
		return "", errorAt(0, "the file cannot be decoded: %v; save it as UTF-8", err)
	}
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", errorAt(1+strings.Count(before, "\n"), "the file holds a zero byte, so it is binary or damaged; save the table as text")
	}
	return strings.Map(typewritten, text), nil
}

// typewritten undoes typesetting, and drops invisible characters.
func typewritten(r rune) rune {
	switch {
	case r >= ' ' && r <= '~', r == '\n', r == '\t':
		return r
	case r == '−' || r == '–':
		return '-'
	case unicode.IsSpace(r):
		return ' '
	case unicode.Is(unicode.Cf, r):
		return -1
	}
	return r
}

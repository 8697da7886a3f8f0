package datafile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var binaryFormats = []struct{ signature, name, fix string }{
	{"\x93NUMPY", "a binary NumPy array", "save it with numpy.savetxt"},
	{"PK\x03\x04", "a zip archive, such as an .xlsx, .ods or .npz file", "save the table as CSV, or with numpy.savetxt"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB workspace", "save the array with writematrix"},
	{"MATLAB 7.3 MAT", "a MATLAB workspace", "save the array with writematrix"},
	{"\x89HDF", "an HDF5 file", "save the array as CSV"},
	{"\x1f\x8b", "compressed with gzip", "unpack it"},
}

// decode returns the characters of a file, with \n between its lines, and with
// plain minus signs and spaces. A byte that is not UTF-8 is read as Windows-1252:
// code pages agree on digits, so a wrong guess can spoil only a name.
func decode(content []byte) (string, error) {
	for _, format := range binaryFormats {
		if bytes.HasPrefix(content, []byte(format.signature)) {
			return "", errorAt(0, "the file is %s, not text; %s", format.name, format.fix)
		}
	}
	if wide := wideEncoding(content); wide != nil {
		var err error
		if content, err = wide.NewDecoder().Bytes(content); err != nil {
			return "", errorAt(0, "the file cannot be decoded: %v; save it as UTF-8", err)
		}
	}
	content = bytes.TrimRight(content, "\x1a")
	var text strings.Builder
	text.Grow(len(content))
	for {
		special := slices.IndexFunc(content, func(b byte) bool { return b >= utf8.RuneSelf || b < ' ' && b != '\n' && b != '\t' })
		if special < 0 {
			text.Write(content)
			return text.String(), nil
		}
		text.Write(content[:special])
		content = content[special:]
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		content = content[size:]
		switch {
		case r == '\r':
			// Python on Windows doubles the \r when a file is opened without newline="".
			if !bytes.HasPrefix(content, []byte("\n")) && !bytes.HasPrefix(content, []byte("\r\n")) {
				text.WriteByte('\n')
			}
		case r == '−' || r == '–':
			text.WriteByte('-')
		case unicode.IsSpace(r):
			text.WriteByte(' ')
		case r == 0:
			return "", errorAt(1+strings.Count(text.String(), "\n"), "the file holds a zero byte, so it is binary or damaged; save the table as text")
		case !unicode.Is(unicode.Cf, r): // Byte-order marks and other invisible characters go.
			text.WriteRune(r)
		}
	}
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark, or by the
// zeros around two characters in ASCII.
func wideEncoding(content []byte) encoding.Encoding {
	if len(content) < 4 {
		return nil
	}
	zero := [4]bool{content[0] == 0, content[1] == 0, content[2] == 0, content[3] == 0}
	switch start := string(content[:4]); {
	case start == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case start[:2] == "\xff\xfe", zero == [4]bool{false, true, false, true}:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case start[:2] == "\xfe\xff", zero == [4]bool{true, false, true, false}:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

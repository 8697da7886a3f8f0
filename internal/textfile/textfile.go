// Package textfile finds the encoding of a file that a person or a spreadsheet
// saved, for experiments and for measured data alike.
package textfile

import (
	"bytes"
	"embed"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Source is hashed into every cache key, since a data file's key is of its bytes,
// and this code decides what they say.
//
//go:embed *.go
var Source embed.FS

// Decode returns the characters of a file in UTF-8, UTF-16 or UTF-32, with \n
// between its lines, and without byte-order marks at its start or the end-of-file
// marks of DOS. A byte that is not UTF-8 is read as Windows-1252: code pages agree
// on ASCII, so a wrong guess can spoil a name, but not a number.
func Decode(content []byte) (string, error) {
	if wide := wideEncoding(content); wide != nil {
		var err error
		if content, err = wide.NewDecoder().Bytes(content); err != nil {
			return "", err
		}
	}
	const byteOrderMark, endOfFile = "\ufeff", "\x1a"
	text := strings.TrimRight(strings.TrimLeft(repairUTF8(content), byteOrderMark), endOfFile)
	if strings.Contains(text, "\r") {
		text = lineBreaks.Replace(text)
	}
	return text, nil
}

// Python on Windows doubles the \r when a file is opened without newline="".
var lineBreaks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// repairUTF8 reads the bytes that are not UTF-8 as Windows-1252.
func repairUTF8(content []byte) string {
	if utf8.Valid(content) {
		return string(content)
	}
	var text strings.Builder
	text.Grow(len(content))
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		text.WriteRune(r)
		content = content[size:]
	}
	return text.String()
}

// wideEncoding recognises UTF-16 and UTF-32 as the YAML specification does: by
// the byte-order mark, or by the zeros around a first character in ASCII.
func wideEncoding(content []byte) encoding.Encoding {
	holds := func(at int, part string) bool {
		return len(content) > at && bytes.HasPrefix(content[at:], []byte(part))
	}
	switch {
	case holds(0, "\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case holds(0, "\xff\xfe\x00\x00"), holds(1, "\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case holds(0, "\xfe\xff"), holds(0, "\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case holds(0, "\xff\xfe"), holds(1, "\x00"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

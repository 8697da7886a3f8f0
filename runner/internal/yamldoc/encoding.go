package yamldoc

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decodeText returns the characters of a file, with \n between its lines. A
// byte that is not UTF-8 is read as Windows-1252.
func decodeText(data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	var text strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		text.WriteRune(r)
		data = data[size:]
	}
	const byteOrderMark, endOfFile = "\ufeff", "\x1a"
	return lineBreaks.Replace(strings.TrimSuffix(strings.TrimLeft(text.String(), byteOrderMark), endOfFile)), nil
}

// lineBreaks lists all that the parser counts as the end of a line.
var lineBreaks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// wideEncoding recognises UTF-16 and UTF-32 as the YAML specification does: by
// the byte-order mark, or by the zeros around a first character in ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(at int, prefix string) bool {
		return len(data) > at && bytes.HasPrefix(data[at:], []byte(prefix))
	}
	switch {
	case starts(0, "\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts(0, "\xff\xfe\x00\x00"), starts(1, "\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts(0, "\xfe\xff"), starts(0, "\x00"):
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	case starts(0, "\xff\xfe"), starts(1, "\x00"):
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	}
	return nil
}

// typewritten undoes what typesetting does to minus signs and spaces. It maps
// one character to one, so columns stay right.
func typewritten(r rune) rune {
	switch {
	case r == '−':
		return '-'
	case r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r):
		return ' '
	}
	return r
}

// forbidden reports whether YAML text may not hold the character.
func forbidden(r rune) bool {
	return unicode.IsControl(r) && r != '\n' && r != '\t' || r == '\ufeff' || r == '\ufffe' || r == '\uffff'
}

package tabular

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// cyrillicSlots places letters in wncyr10, the Cyrillic font of the AMS, which every
// LaTeX installation has. Each text fills the slots from its index on.
var cyrillicSlots = [...]string{
	0:   "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
	65:  "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ",
	94:  "ЬЪ",
	97:  "абцдефгхијклмнопчрстувщшыз",
	126: "ьъ",
}

// cyrillicGlyph returns the LaTeX that sets a Cyrillic letter, or nothing for another character.
func cyrillicGlyph(r rune) string {
	if !unicode.Is(unicode.Cyrillic, r) {
		return ""
	}
	for first, letters := range cyrillicSlots {
		if i := slices.Index([]rune(letters), r); i >= 0 {
			// The box keeps the font's ligatures, such as ts for ц, from forming.
			return fmt.Sprintf(`\mbox{\font\cyrillic=wncyr10 at 1em\cyrillic\char%d}`, first+i)
		}
	}
	return map[rune]string{'Ї': `\"I`, 'ї': `\"\i`, 'Ў': `\u Y`, 'ў': `\u y`}[r]
}

// withCyrillic tells pdflatex how to set each Cyrillic letter of a fragment, for the
// length of that fragment. The letters stay in its text, where they can be read and
// edited, and where XeTeX and LuaTeX take them from the document's own font.
func withCyrillic(fragment string) string {
	letters := []rune(fragment)
	slices.Sort(letters)
	var b strings.Builder
	for _, r := range slices.Compact(letters) {
		if glyph := cyrillicGlyph(r); glyph != "" {
			fmt.Fprintf(&b, "\\expandafter\\def\\csname u8:\\detokenize{%c}\\endcsname{%s}%%\n", r, glyph)
		}
	}
	if b.Len() == 0 {
		return fragment
	}
	return "\\begingroup\n" + b.String() + fragment + "\\endgroup\n"
}

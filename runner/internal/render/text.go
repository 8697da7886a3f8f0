package render

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

// The sizes of type.
const (
	labelSize  = 9
	tickSize   = 8
	legendSize = 8
	// scriptScale shrinks subscripts and superscripts.
	scriptScale = 0.72
)

var (
	subscripts   = [2][]rune{[]rune("₀₁₂₃₄₅₆₇₈₉₊₋ₐₑᵢⱼₖₘₙₚᵣₛₜᵤₓ"), []rune("0123456789+−aeijkmnprstux")}
	superscripts = [2][]rune{[]rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ"), []rune("0123456789+−n")}
)

// A label is one line of text, laid out from the left end of its baseline.
// Fonts differ in their scripts, accents and angle brackets, so those are made
// here of plain letters and strokes.
type label struct {
	text        string
	size, width float64
	runs        []run
	strokes     [][]point
}

// A run is a stretch of characters on one baseline.
type run struct {
	text string
	size float64
	at   point
}

func typeset(text string, size float64) label {
	l := label{text: printable(text), size: size}
	var buf sfnt.Buffer
	var crown point // the top centre of the last letter
	joined := false
	for _, r := range separateAccents(l.text) {
		if accent := accentStrokes(r); accent != nil {
			l.addStroke(accent, crown)
			crown.y -= 0.18 * size
			continue
		}
		if r == '⟨' || r == '⟩' {
			side := float64(2*(r-'⟨') - 1)
			l.addStroke([]point{{-0.09 * side, -0.74}, {0.09 * side, -0.28}, {-0.09 * side, 0.18}}, point{l.width + 0.18*size, 0})
			l.width, joined = l.width+0.36*size, false
			continue
		}
		next := run{size: size, at: point{l.width, 0}}
		if i := slices.Index(subscripts[0], r); i >= 0 {
			r, next.size, next.at.y = subscripts[1][i], scriptScale*size, 0.2*size
		} else if i := slices.Index(superscripts[0], r); i >= 0 {
			r, next.size, next.at.y = superscripts[1][i], scriptScale*size, -0.38*size
		}
		if !joined || l.runs[len(l.runs)-1].at.y != next.at.y {
			l.runs = append(l.runs, next)
		}
		l.runs[len(l.runs)-1].text += string(r)
		advance, height := measure(&buf, r)
		crown = next.at.plus(point{advance / 2, -height}.times(next.size))
		l.width, joined = l.width+advance*next.size, true
	}
	return l
}

func (l *label) addStroke(shape []point, at point) {
	for i, p := range shape {
		shape[i] = at.plus(p.times(l.size))
	}
	l.strokes = append(l.strokes, shape)
}

// accentStrokes returns a combining hat, bar, tilde or dot, above the origin.
func accentStrokes(r rune) []point {
	switch r {
	case '\u0302':
		return []point{{-0.16, -0.1}, {0, -0.24}, {0.16, -0.1}}
	case '\u0303':
		return []point{{-0.19, -0.12}, {-0.08, -0.2}, {0.08, -0.12}, {0.19, -0.2}}
	case '\u0304', '\u0305':
		return []point{{-0.2, -0.14}, {0.2, -0.14}}
	case '\u0307':
		return regularPolygon(point{0, -0.16}, 0.035, 8, 0)
	}
	return nil
}

// separateAccents splits a letter such as ŷ, so that its hat matches that of x̂.
func separateAccents(text string) []rune {
	var runes []rune
	for _, r := range text {
		if parts := []rune(norm.NFD.String(string(r))); len(parts) == 2 && accentStrokes(parts[1]) != nil {
			runes = append(runes, parts...)
		} else {
			runes = append(runes, r)
		}
	}
	return runes
}

// printable blanks what XML cannot hold, and cuts what no figure has room for.
func printable(text string) string {
	const longest = 300
	runes := []rune(text)
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, string(runes[:min(len(runes), longest)]))
}

// within returns the label no wider than room: in smaller type if that is
// enough, and otherwise cut short.
func (l label) within(room float64) label {
	if l.width <= room {
		return l
	}
	l = typeset(l.text, l.size*max(0.78, 0.999*room/l.width))
	for runes := []rune(l.text); l.width > room && len(runes) > 1; {
		runes = runes[:len(runes)-1]
		l = typeset(string(runes)+"…", l.size)
	}
	return l
}

// draw puts the label's anchor at a point. The anchor is in fractions of the
// label's width, and of the height of its digits from the top.
func (l label) draw(c canvas, at, anchor point, angle float64) {
	start := point{-anchor.x * l.width, (1 - anchor.y) * capHeight * l.size}
	place := func(p point) point { return at.plus(start.plus(p).turned(angle)) }
	for _, r := range l.runs {
		c.write(r.text, r.size, place(r.at), angle)
	}
	lines := make([][]point, len(l.strokes))
	for i, stroke := range l.strokes {
		for _, p := range stroke {
			lines[i] = append(lines[i], place(p))
		}
	}
	c.stroke(lines, pen{ink: black, width: 0.06 * l.size})
}

// reach returns half the label's extent along a direction, when it is not turned.
func (l label) reach(direction point) float64 {
	return (math.Abs(direction.x)*l.width + math.Abs(direction.y)*capHeight*l.size) / 2
}

package render

import (
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// typeface has the widths of Arial and Helvetica, which may stand in for it
// when an SVG file is shown. It is parsed on first use.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("render: the built-in font is damaged: " + err.Error())
	}
	return f
})

// em is the size at which glyphs are loaded.
const em = fixed.Int26_6(2048 << 6)

// capHeight is the height of a digit, as a fraction of the size of type.
const capHeight = 0.72

// glyph returns the font's box for a character that it lacks.
func glyph(buf *sfnt.Buffer, r rune) sfnt.GlyphIndex {
	index, err := typeface().GlyphIndex(buf, r)
	if err != nil {
		return 0
	}
	return index
}

// measure returns how far a character advances and how high it reaches, at size 1.
func measure(buf *sfnt.Buffer, r rune) (advance, height float64) {
	bounds, width, err := typeface().GlyphBounds(buf, glyph(buf, r), em, font.HintingNone)
	if err != nil {
		return 1, capHeight
	}
	return float64(width) / float64(em), -float64(bounds.Min.Y) / float64(em)
}

// outlines returns text as polygons, placed as [canvas.write] places it.
func outlines(text string, size float64, at point, angle float64) [][]point {
	const pieces = 5 // of each curve
	var buf sfnt.Buffer
	var polygons [][]point
	for _, r := range text {
		advance, _ := measure(&buf, r)
		place := func(p fixed.Point26_6) point {
			return at.plus(point{float64(p.X), float64(p.Y)}.times(size / float64(em)).turned(angle))
		}
		segments, _ := typeface().LoadGlyph(&buf, glyph(&buf, r), em, nil) // on failure, a blank
		for _, s := range segments {
			if s.Op == sfnt.SegmentOpMoveTo {
				polygons = append(polygons, nil)
			}
			polygon := &polygons[len(polygons)-1]
			if s.Op != sfnt.SegmentOpQuadTo { // TrueType has no cubic curves
				*polygon = append(*polygon, place(s.Args[0]))
				continue
			}
			from, control, to := (*polygon)[len(*polygon)-1], place(s.Args[0]), place(s.Args[1])
			for i := 1; i <= pieces; i++ {
				t := float64(i) / pieces
				*polygon = append(*polygon, from.times((1-t)*(1-t)).plus(control.times(2*t*(1-t))).plus(to.times(t*t)))
			}
		}
		at = at.plus(point{advance * size, 0}.turned(angle))
	}
	return polygons
}

package render

import (
	"slices"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"

	"github.com/orbitrun/orbitrun/runner/view"
)

// typefaces are tried in turn for each character, and parsed on first use. The first
// has the widths of Arial and Helvetica, which may stand in for it when an SVG file is
// shown. The second has the mathematical signs, such as ∇ and ℝ.
var typefaces = [...]func() *sfnt.Font{typeface(liberationsansregular.TTF), typeface(dejavusans.TTF)}

func typeface(file []byte) func() *sfnt.Font {
	return sync.OnceValue(func() *sfnt.Font {
		f, err := sfnt.Parse(file)
		if err != nil {
			panic("render: a built-in font is damaged: " + err.Error())
		}
		return f
	})
}

// em is the size at which glyphs are loaded.
const em = fixed.Int26_6(2048 << 6)

// capHeight is the height of a digit, as a fraction of the size of type.
const capHeight = 0.72

// glyph finds a character in the typefaces. Index 0 is the box that stands for one
// that they all lack.
func glyph(buf *sfnt.Buffer, r rune) (*sfnt.Font, sfnt.GlyphIndex) {
	for _, face := range typefaces {
		if index, err := face().GlyphIndex(buf, r); err == nil && index != 0 {
			return face(), index
		}
	}
	return typefaces[0](), 0
}

// Lacking returns the characters of a figure that become boxes in PNG and PDF. In
// SVG the viewer chooses their font.
func Lacking(f view.Figure) string {
	var texts []string
	for _, p := range f.Panels {
		texts = append(texts, p.Title, p.X.Label, p.Y.Label, p.Z.Label, p.Field.Label)
		for _, s := range p.Series {
			texts = append(texts, s.Label)
		}
	}
	var buf sfnt.Buffer
	var lacking []rune
	for _, text := range texts {
		for _, run := range typeset(text, labelSize).runs {
			for _, r := range run.text {
				if _, index := glyph(&buf, r); index == 0 && !slices.Contains(lacking, r) {
					lacking = append(lacking, r)
				}
			}
		}
	}
	return string(lacking)
}

// measure returns how far a character advances and how high it reaches, at size 1.
func measure(buf *sfnt.Buffer, r rune) (advance, height float64) {
	face, index := glyph(buf, r)
	bounds, width, err := face.GlyphBounds(buf, index, em, font.HintingNone)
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
		face, index := glyph(&buf, r)
		segments, _ := face.LoadGlyph(&buf, index, em, nil) // on failure, a blank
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

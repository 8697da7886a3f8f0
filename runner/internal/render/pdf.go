package render

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"
	"strconv"
)

// A pdfCanvas is one page with no dates and no fonts: its letters are outlines.
type pdfCanvas struct {
	size    point
	content []byte
	images  []*image.Paletted
	alphas  []uint8
}

func newPDF(size point) *pdfCanvas {
	c := &pdfCanvas{size: size}
	c.printf("%g 0 0 %g 0 %g cm 1 J 1 j\n", 1.0/unitsPerPoint, -1.0/unitsPerPoint, size.y)
	return c
}

func (c *pdfCanvas) printf(format string, args ...any) {
	c.content = fmt.Appendf(c.content, format, args...)
}

func (c *pdfCanvas) stroke(lines [][]point, p pen) {
	dashes := ""
	if p.dashed {
		dashes = fmt.Sprint(units(dashLength), units(dashGap))
	}
	c.printf("%d w [%s] 0 d\n", units(p.width), dashes)
	c.paint(lines, p.ink, "RG", "S")
}

func (c *pdfCanvas) fill(polygons [][]point, ink color.NRGBA) { c.paint(polygons, ink, "rg", "f") }

func (c *pdfCanvas) paint(lines [][]point, ink color.NRGBA, colorOperator, paintOperator string) {
	if len(lines) == 0 {
		return
	}
	if !slices.Contains(c.alphas, ink.A) {
		c.alphas = append(c.alphas, ink.A)
	}
	c.printf("q /A%d gs %.3f %.3f %.3f %s\n", ink.A, float64(ink.R)/255, float64(ink.G)/255, float64(ink.B)/255, colorOperator)
	for _, line := range lines {
		c.step(line[0], " m\n")
		for _, p := range line[min(1, len(line)-1):] {
			c.step(p, " l\n")
		}
	}
	c.printf("%s Q\n", paintOperator)
}

func (c *pdfCanvas) step(to point, operator string) {
	c.content = append(strconv.AppendInt(c.content, units(to.x), 10), ' ')
	c.content = append(strconv.AppendInt(c.content, units(to.y), 10), operator...)
}

func (c *pdfCanvas) write(text string, size float64, at point, angle float64) {
	// Letters need a finer grid than lines do, so they are drawn large and shrunk.
	const enlarged = 10
	c.printf("q %g 0 0 %[1]g 0 0 cm\n", 1.0/enlarged)
	c.fill(outlines(text, size*enlarged, at.times(enlarged), angle), black)
	c.printf("Q\n")
}

func (c *pdfCanvas) picture(img *image.Paletted, over rect) {
	c.printf("q %d 0 0 %d %d %d cm /I%d Do Q\n", units(over.width()), -units(over.height()), units(over.min.x), units(over.max.y), len(c.images))
	c.images = append(c.images, img)
}

func (c *pdfCanvas) finish() ([]byte, error) {
	const firstImage = 5 // after the catalogue, the page tree, the page and its content
	var states, images []byte
	for _, a := range c.alphas {
		states = fmt.Appendf(states, "/A%d<</CA %.3f/ca %.3[2]f>>", a, float64(a)/255)
	}
	for i := range c.images {
		images = fmt.Appendf(images, "/I%d %d 0 R", i, firstImage+i)
	}
	content, err := pdfStream("", c.content)
	objects := []string{
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Type/Pages/Kids[3 0 R]/Count 1>>",
		fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 %g %g]/Contents 4 0 R/Resources<</ExtGState<<%s>>/XObject<<%s>>>>>>", c.size.x, c.size.y, states, images),
		content,
	}
	for _, img := range c.images {
		var palette []byte
		for _, entry := range img.Palette {
			r, g, b, _ := entry.RGBA()
			palette = append(palette, byte(r>>8), byte(g>>8), byte(b>>8))
		}
		object, failure := pdfStream(fmt.Sprintf("/Subtype/Image/Width %d/Height %d/BitsPerComponent 8/Interpolate true/ColorSpace[/Indexed/DeviceRGB %d<%x>]",
			img.Rect.Dx(), img.Rect.Dy(), len(img.Palette)-1, palette), img.Pix)
		objects, err = append(objects, object), errors.Join(err, failure)
	}

	file := []byte("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	index := fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		index = fmt.Appendf(index, "%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", index, len(objects)+1, len(file)), err
}

func pdfStream(entries string, data []byte) (string, error) {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, err := w.Write(data)
	err = errors.Join(err, w.Close())
	return fmt.Sprintf("<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", entries, packed.Len(), &packed), err
}

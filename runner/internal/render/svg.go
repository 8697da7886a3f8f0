package render

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"math"
	"strconv"
)

// unitsPerPoint is the resolution of the vector formats. Whole numbers of such
// units keep the files short.
const unitsPerPoint = 20

func units(length float64) int64 { return int64(math.Round(length * unitsPerPoint)) }

type svgCanvas struct {
	buf []byte
	err error
}

func newSVG(size point, title string) *svgCanvas {
	c := &svgCanvas{}
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%gpt" height="%gpt" viewBox="0 0 %d %d"`,
		size.x, size.y, units(size.x), units(size.y))
	c.printf(` font-family="Liberation Sans,Arial,Helvetica,DejaVu Sans,sans-serif" text-rendering="geometricPrecision" style="font-kerning:none"`)
	c.printf(` xml:space="preserve" stroke-linecap="round" stroke-linejoin="round">`)
	c.printf("\n<title>%s</title>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n", html.EscapeString(printable(title)))
	return c
}

func (c *svgCanvas) printf(format string, args ...any) { c.buf = fmt.Appendf(c.buf, format, args...) }

func (c *svgCanvas) stroke(lines [][]point, p pen) {
	if len(lines) == 0 {
		return
	}
	c.printf(`<path fill="none" stroke-width="%d"`, units(p.width))
	if p.dashed {
		c.printf(` stroke-dasharray="%d %d"`, units(dashLength), units(dashGap))
	}
	c.path(lines, "stroke", p.ink)
}

func (c *svgCanvas) fill(polygons [][]point, ink color.NRGBA) {
	if len(polygons) > 0 {
		c.printf("<path")
		c.path(polygons, "fill", ink)
	}
}

// path ends an element with its paint, and its points as relative steps.
func (c *svgCanvas) path(lines [][]point, paint string, ink color.NRGBA) {
	c.printf(` %s="#%02x%02x%02x"`, paint, ink.R, ink.G, ink.B)
	if ink.A < 255 {
		c.printf(` %s-opacity="%.2f"`, paint, float64(ink.A)/255)
	}
	c.printf(` d="`)
	var x, y int64
	for _, line := range lines {
		c.buf = append(c.buf, 'm')
		for i, p := range line {
			dx, dy := units(p.x)-x, units(p.y)-y
			x, y = x+dx, y+dy
			if i > 0 && dx >= 0 {
				c.buf = append(c.buf, ' ')
			}
			if c.buf = strconv.AppendInt(c.buf, dx, 10); dy >= 0 {
				c.buf = append(c.buf, ' ')
			}
			c.buf = strconv.AppendInt(c.buf, dy, 10)
		}
		if len(line) == 1 {
			c.buf = append(c.buf, "h0"...)
		}
	}
	c.printf("\"/>\n")
}

func (c *svgCanvas) write(text string, size float64, at point, angle float64) {
	c.printf(`<text x="%d" y="%d" font-size="%d"`, units(at.x), units(at.y), units(size))
	if angle != 0 {
		c.printf(` transform="rotate(%.2f %d %d)"`, angle*180/math.Pi, units(at.x), units(at.y))
	}
	c.printf(">%s</text>\n", html.EscapeString(text))
}

func (c *svgCanvas) picture(img *image.Paletted, over rect) {
	var encoded bytes.Buffer
	c.err = errors.Join(c.err, png.Encode(&encoded, img))
	c.printf("<image x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>\n",
		units(over.min.x), units(over.min.y), units(over.width()), units(over.height()), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (c *svgCanvas) finish() ([]byte, error) { return append(c.buf, "</svg>\n"...), c.err }

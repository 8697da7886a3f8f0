package render

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
)

const (
	dotsPerInch = 300
	// mostPixels bounds a side, at the cost of resolution in a very large figure.
	mostPixels = 6000
)

type pngCanvas struct {
	img     *image.RGBA
	context *gg.Context
	// zoom is the number of pixels in a point.
	zoom float64
}

func newPNG(size point) *pngCanvas {
	zoom := min(dotsPerInch/72.0, mostPixels/max(size.x, size.y))
	img := image.NewRGBA(image.Rect(0, 0, int(math.Ceil(size.x*zoom)), int(math.Ceil(size.y*zoom))))
	c := &pngCanvas{img, gg.NewContextForRGBA(img), zoom}
	c.context.SetColor(white)
	c.context.Clear()
	return c
}

func (c *pngCanvas) trace(line []point) {
	c.context.NewSubPath()
	for _, p := range line {
		c.context.LineTo(p.x*c.zoom, p.y*c.zoom)
	}
}

func (c *pngCanvas) stroke(lines [][]point, p pen) {
	c.context.SetColor(p.ink)
	c.context.SetLineWidth(p.width * c.zoom)
	if c.context.SetDash(); p.dashed {
		c.context.SetDash(dashLength*c.zoom, dashGap*c.zoom)
	}
	for _, line := range lines {
		if len(line) > 1 {
			c.trace(line)
		}
	}
	c.context.Stroke()
	var discs [][]point
	for _, line := range lines {
		if len(line) == 1 {
			discs = append(discs, regularPolygon(line[0], p.width/2, 8+int(6*p.width), 0))
		}
	}
	c.fill(discs, p.ink)
}

func (c *pngCanvas) fill(polygons [][]point, ink color.NRGBA) {
	// The rasteriser slows down with the number of edges in a row of pixels.
	const batch = 500
	c.context.SetColor(ink)
	for some := range slices.Chunk(polygons, batch) {
		for _, polygon := range some {
			c.trace(polygon)
			c.context.ClosePath()
		}
		c.context.Fill()
	}
}

func (c *pngCanvas) write(text string, size float64, at point, angle float64) {
	c.fill(outlines(text, size, at, angle), black)
}

func (c *pngCanvas) picture(img *image.Paletted, over rect) {
	pixel := func(p point) image.Point { return image.Pt(int(math.Round(p.x*c.zoom)), int(math.Round(p.y*c.zoom))) }
	flat := image.NewRGBA(img.Rect)
	draw.Draw(flat, flat.Rect, img, image.Point{}, draw.Src)
	draw.ApproxBiLinear.Scale(c.img, image.Rectangle{pixel(over.min), pixel(over.max)}, flat, flat.Rect, draw.Src, nil)
}

// finish records the resolution, which image/png does not, so that a document
// shows the figure at its intended size.
func (c *pngCanvas) finish() ([]byte, error) {
	const headerEnd = 33
	var encoded bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, c.img); err != nil {
		return nil, err
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(c.zoom*pointsPerCentimetre*100)))
	chunk := slices.Concat([]byte("\x00\x00\x00\x09pHYs"), perMetre, perMetre, []byte{1})
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	return slices.Insert(encoded.Bytes(), headerEnd, chunk...), nil
}

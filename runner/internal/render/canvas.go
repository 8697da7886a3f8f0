package render

import (
	"image"
	"image/color"
	"math"
)

// A canvas takes the few operations that a figure is made of.
type canvas interface {
	// stroke draws lines with round ends. A line of one point is a disc.
	stroke(lines [][]point, p pen)
	fill(polygons [][]point, ink color.NRGBA)
	// write sets text from the left end of its baseline, turned clockwise by
	// angle, in radians.
	write(text string, size float64, at point, angle float64)
	// picture stretches an image over a rectangle.
	picture(img *image.Paletted, over rect)
}

// A page is a canvas that becomes a file.
type page interface {
	canvas
	finish() ([]byte, error)
}

type pen struct {
	ink    color.NRGBA
	width  float64
	dashed bool
}

// The pattern of a dashed line.
const (
	dashLength = 3.2
	dashGap    = 3.0
)

type point struct{ x, y float64 }

func (p point) plus(q point) point    { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point { return point{k * p.x, k * p.y} }
func (p point) dot(q point) float64   { return p.x*q.x + p.y*q.y }
func (p point) length() float64       { return math.Sqrt(p.dot(p)) }

func (p point) turned(angle float64) point {
	sin, cos := math.Sincos(angle)
	return point{cos*p.x - sin*p.y, sin*p.x + cos*p.y}
}

// direction returns p at unit length, or zero if it has none.
func (p point) direction() point { return p.times(1 / max(p.length(), 1e-12)) }

type rect struct{ min, max point }

func (r rect) width() float64  { return r.max.x - r.min.x }
func (r rect) height() float64 { return r.max.y - r.min.y }

// inset leaves at least a few points, however wide the margins.
func (r rect) inset(m margins) rect {
	const least = 4
	corner := r.min.plus(point{m.left, m.top})
	return rect{corner, point{max(r.max.x-m.right, corner.x+least), max(r.max.y-m.bottom, corner.y+least)}}
}

// at returns the point at fractions u of the width, and v of the height upwards.
func (r rect) at(u, v float64) point { return point{r.min.x + u*r.width(), r.max.y - v*r.height()} }

func (r rect) outline() [][]point {
	return [][]point{{r.at(0, 0), r.at(1, 0), r.at(1, 1), r.at(0, 1), r.at(0, 0)}}
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

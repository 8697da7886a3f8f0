package render

import (
	"image"
	"image/color"
)

// An extent is a canvas that only grows to hold what is drawn on it.
type extent struct{ rect }

func (e *extent) stroke(lines [][]point, _ pen) {
	for _, line := range lines {
		for _, p := range line {
			e.min, e.max = point{min(e.min.x, p.x), min(e.min.y, p.y)}, point{max(e.max.x, p.x), max(e.max.y, p.y)}
		}
	}
}

func (e *extent) fill(polygons [][]point, _ color.NRGBA) { e.stroke(polygons, pen{}) }

func (e *extent) write(text string, size float64, at point, angle float64) {
	e.stroke(outlines(text, size, at, angle), pen{})
}

func (e *extent) picture(_ *image.Paletted, over rect) { e.stroke(over.outline(), pen{}) }

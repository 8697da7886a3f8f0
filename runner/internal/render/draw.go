// Package render draws a figure as SVG, PNG or PDF. One layout, in points with y
// downwards, is painted on a canvas for each format, so the three look alike.
//
// It takes gonum/plot's colour maps, typeface and rasteriser. Its ticks, scales and
// back ends fall short in ways that docs/results.md measures.
package render

import (
	"embed"
	"fmt"
	"io/fs"
	"math"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

//go:embed *.go
var source embed.FS

// Source holds this package's source, which is part of every figure's key.
var Source fs.FS = source

const pointsPerCentimetre = 72 / 2.54

// The limits of a figure's width and height, in centimetres.
const (
	smallestSide = 2
	largestSide  = 200
)

// Draw returns the figure as "svg", "png" or "pdf". The same figure always gives
// the same bytes. Points that an axis cannot show, such as NaN or zero on a
// logarithmic one, are left out. Draw may be called from several goroutines.
func Draw(f view.Figure, format string) ([]byte, error) {
	if err := check(f); err != nil {
		return nil, fmt.Errorf("figure %q: %w", f.Title, err)
	}
	if len(f.Panels) == 0 {
		f.Panels = []view.Panel{{}}
	}
	if f.Columns <= 0 || f.Columns > len(f.Panels) {
		f.Columns = len(f.Panels)
	}
	size := figureSize(f)
	var c page
	switch format {
	case "svg":
		c = newSVG(size, f.Title)
	case "png":
		c = newPNG(size)
	case "pdf":
		c = newPDF(size)
	default:
		return nil, fmt.Errorf("there is no figure format %q%s", format, param.Suggest(format, []string{"svg", "png", "pdf"}))
	}
	drawGrid(c, f, size)
	return c.finish()
}

func check(f view.Figure) error {
	for _, side := range []float64{f.Width, f.Height} {
		if side != 0 && !(smallestSide <= side && side <= largestSide) {
			return fmt.Errorf("a side of %g cm is not between %d and %d cm", side, smallestSide, largestSide)
		}
	}
	for _, p := range f.Panels {
		box, field := isBox(p), p.Field
		if len(field.Values) > 0 && (box || len(field.Values) != len(field.X)*len(field.Y)) {
			return fmt.Errorf("a field of %d values needs a flat panel, and a grid of that size; it has %d by %d", len(field.Values), len(field.X), len(field.Y))
		}
		if !finite(p.Azimuth) || !finite(p.Elevation) {
			return fmt.Errorf("azimuth %g and elevation %g are not a direction", p.Azimuth, p.Elevation)
		}
		for _, s := range p.Series {
			if n := len(s.X); len(s.Y) != n || box && len(s.Z) != n || len(s.Errors) != 0 && len(s.Errors) != n {
				return fmt.Errorf("series %q has %d values of x, but %d of y, %d of z and %d errors", s.Label, n, len(s.Y), len(s.Z), len(s.Errors))
			}
		}
	}
	return nil
}

func rowCount(f view.Figure) int { return (len(f.Panels) + f.Columns - 1) / f.Columns }

// figureSize keeps up to three columns and four rows of panels within a journal's page.
func figureSize(f view.Figure) point {
	columns, aspect := float64(f.Columns), 0.76
	width := max(18, 6*columns)
	if f.Columns == 1 {
		width, aspect = 11, 0.72
	}
	if f.Width > 0 {
		width = f.Width
	}
	if f.Columns > 2 {
		aspect = 0.92
	}
	for _, p := range f.Panels {
		if isBox(p) {
			aspect = max(aspect, 0.88)
			if f.Columns > 2 {
				aspect = 1.05
			}
		}
	}
	const pageHeight, shortestRow = 22, 5
	rows := float64(rowCount(f))
	height := max(smallestSide, min(width/columns*aspect*rows, max(pageHeight, shortestRow*rows)))
	if f.Height > 0 {
		height = f.Height
	}
	return point{math.Round(width * pointsPerCentimetre), math.Round(height * pointsPerCentimetre)}
}

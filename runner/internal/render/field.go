package render

import (
	"image"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"

	"github.com/orbitrun/orbitrun/runner/view"
)

const (
	// shades is the length of a colour map. The entry after it marks no value.
	shades   = 255
	barGap   = 5
	barWidth = 6
)

var (
	diverging  = sync.OnceValue(func() color.Palette { return sampled(moreland.SmoothBlueRed()) })
	sequential = sync.OnceValue(func() color.Palette { return sampled(moreland.ExtendedBlackBody()) })
)

func sampled(colors palette.ColorMap) color.Palette {
	colors.SetMin(0)
	colors.SetMax(1)
	return append(colors.Palette(shades).Colors(), color.NRGBA{160, 160, 160, 255})
}

// A shading is a field with its colour bar.
type shading struct {
	view.Field
	scale  scale
	ruler  ruler
	colors color.Palette
}

// newShading centres a diverging map on zero if the field has both signs.
func newShading(f view.Field, height float64) *shading {
	s := &shading{Field: f, scale: scale{Axis: view.Axis{Label: f.Label}, low: math.Inf(1), high: math.Inf(-1)}}
	for _, v := range f.Values {
		s.scale.include(v)
	}
	if low, high := s.scale.low, s.scale.high; min(-low, high) > 0.05*max(-low, high) {
		s.colors, s.scale.low, s.scale.high = diverging(), min(low, -high), max(-low, high)
	} else {
		s.colors = sequential()
	}
	s.scale.settle(0)
	s.ruler = newRuler(&s.scale, height, point{0, 1})
	return s
}

func (s *shading) depth() float64 { return barGap + barWidth + s.ruler.depth(s.ruler.widest()) }

func (s *shading) draw(c canvas, frame rect, axes *scales) {
	// Enough pixels that a viewer which does not smooth shows no blocks.
	pixels := func(samples int, length float64) int { return int(max(length, min(float64(samples), 4*length))) }
	img := image.NewPaletted(image.Rect(0, 0, pixels(len(s.X), frame.width()), pixels(len(s.Y), frame.height())), s.colors)
	columns, rows := gridPlaces(s.X, &axes[0], img.Rect.Dx()), gridPlaces(s.Y, &axes[1], img.Rect.Dy())
	for j, y := range rows {
		for i, x := range columns {
			shade := uint8(shades)
			if u := s.scale.unit(s.at(x, y)); finite(u) {
				shade = uint8(max(0, min(1, u))*(shades-1) + 0.5)
			}
			img.Pix[img.PixOffset(i, len(rows)-1-j)] = shade
		}
	}
	c.picture(img, frame)

	bar := rect{frame.at(1, 1).plus(point{barGap, 0}), frame.at(1, 0).plus(point{barGap + barWidth, 0})}
	ramp := image.NewPaletted(image.Rect(0, 0, 1, shades), s.colors)
	for i := range ramp.Pix {
		ramp.Pix[i] = uint8(shades - 1 - i)
	}
	c.picture(ramp, bar)
	c.stroke(bar.outline(), axisPen)
	s.ruler.draw(c, bar.at(1, 0), bar.at(1, 1), point{1, 0})
}

// gridPlaces returns where the centre of each pixel along an axis lies on the
// grid, as a fractional index. It is NaN off the grid.
func gridPlaces(grid []float64, axis *scale, pixels int) []float64 {
	places := make([]float64, pixels)
	last := len(grid) - 1
	for i := 0; last > 0 && i < pixels; i++ {
		u := (axis.value((float64(i)+0.5)/float64(pixels)) - grid[0]) / (grid[last] - grid[0])
		if places[i] = u * float64(last); !(0 <= u && u <= 1) {
			places[i] = math.NaN()
		}
	}
	return places
}

// at interpolates linearly between fractional indices.
func (s *shading) at(x, y float64) float64 {
	if math.IsNaN(x + y) {
		return math.NaN()
	}
	row := func(j int) float64 {
		values, i := s.Values[j*len(s.X):], int(x)
		return values[i] + (x-float64(i))*(values[min(i+1, len(s.X)-1)]-values[i])
	}
	j := int(y)
	below := row(j)
	return below + (y-float64(j))*(row(min(j+1, len(s.Y)-1))-below)
}

package interval

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A sample is an arclength on a curve, with the image of the point there.
type sample struct {
	s     float64
	image []float64
	// stuck says that the chord to the next sample is too coarse, and cannot be divided.
	stuck bool
}

// A polyline is the image of a curve. Chord i joins its samples i and i+1.
type polyline []sample

// corner is the cosine of the least angle that is taken for a corner.
const corner = 0.9

func (p polyline) sort() {
	slices.SortFunc(p, func(a, b sample) int { return cmp.Compare(a.s, b.s) })
}

// align picks, of each image and its flip, the one that continues the line.
func (p polyline) align(g symmetry.Group) {
	for i := 1; i < len(p) && g.Folds(); i++ {
		expected := slices.Clone(p[i-1].image)
		if i > 1 && p.bend(i-2) > corner {
			ahead := min((p[i].s-p[i-1].s)/(p[i-1].s-p[i-2].s), 2)
			floats.AddScaled(expected, ahead, p[i-1].image)
			floats.AddScaled(expected, -ahead, p[i-2].image)
		}
		g.Align(p[i].image, expected)
	}
}

func (p polyline) chord(i int) float64 { return floats.Distance(p[i].image, p[i+1].image, 2) }

// speed is the stretching along chord i, and 0 if there is no such chord.
func (p polyline) speed(i int) float64 {
	if i < 0 || i >= len(p)-1 {
		return 0
	}
	return p.chord(i) / (p[i+1].s - p[i].s)
}

func (p polyline) length() (length float64) {
	for i := range len(p) - 1 {
		length += p.chord(i)
	}
	return length
}

// cosine is that of the angle between two chords, and 0 if one has no length.
func (p polyline) cosine(i, j int) (product float64) {
	for k := range p[i].image {
		product += (p[i+1].image[k] - p[i].image[k]) * (p[j+1].image[k] - p[j].image[k])
	}
	if product == 0 {
		return 0
	}
	return product / (p.chord(i) * p.chord(j))
}

// bend is the cosine of the angle by which the line turns at sample i.
func (p polyline) bend(i int) float64 {
	if i == 0 || i == len(p)-1 {
		return 1
	}
	return p.cosine(i-1, i)
}

// even reports whether a line is nearly straight, with nearly equal chords.
func (p polyline) even() bool {
	for i := 1; i < len(p)-1; i++ {
		if !(p.bend(i) > 0.995 && math.Abs(p.chord(i)/p.chord(i-1)-1) < 0.15) {
			return false
		}
	}
	return true
}

// arc returns the spline through the images.
func (p polyline) arc() spline.Cubic {
	points := make([][]float64, len(p))
	for i := range p {
		points[i] = p[i].image
	}
	return through(points)
}

// through returns the spline through some points, less those that crowd together.
func through(points [][]float64) spline.Cubic {
	least, last := 0.0, points[len(points)-1]
	for i := range points[1:] {
		least += floats.Distance(points[i], points[i+1], 2) / 20_000
	}
	kept := [][]float64{points[0]}
	for _, point := range points[1:] {
		if floats.Distance(point, kept[len(kept)-1], 2) > least && floats.Distance(point, last, 2) > least {
			kept = append(kept, point)
		}
	}
	return spline.Through(append(kept, last))
}

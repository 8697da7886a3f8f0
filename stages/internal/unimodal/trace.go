package unimodal

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A tracer follows curves on the section to their images under the Poincaré map.
type tracer struct {
	returner *poincare.Returner
	group    symmetry.Group
	// resolution is the least distance that a flight tells from its rounding errors.
	resolution float64
	// closest is the least distance from a cusp at which the map is followed.
	closest float64
}

// A lostFlight is the failure of one of several flights.
type lostFlight struct {
	error
	index int
}

func (l lostFlight) Unwrap() error { return l.error }

// A sample is an arclength on a curve, with the image of the point there.
type sample struct {
	s     float64
	image []float64
}

// fly returns the next crossing after each point.
func (t *tracer) fly(points ...[]float64) ([][]float64, error) {
	images := make([][]float64, len(points))
	for i, flight := range t.returner.Fly(slices.Concat(points...)) {
		if flight.Err != nil {
			return nil, lostFlight{flight.Err, i}
		}
		images[i] = slices.Clone(flight.End)
	}
	return images, nil
}

func pointAt(curve spline.Cubic, s float64) []float64 {
	point := make([]float64, 2*curve.Dim())
	curve.At(s, point[:curve.Dim()], point[curve.Dim():])
	return point[:curve.Dim()]
}

// sample returns the images of some points of a curve after some returns.
func (t *tracer) sample(curve spline.Cubic, arclengths []float64, returns int) (_ []sample, err error) {
	points := make([][]float64, len(arclengths))
	for i, s := range arclengths {
		points[i] = pointAt(curve, s)
	}
	for range returns {
		if points, err = t.fly(points...); err != nil {
			return nil, err
		}
	}
	samples := make([]sample, len(points))
	for i := range samples {
		samples[i] = sample{arclengths[i], points[i]}
	}
	return samples, nil
}

func sortSamples(samples []sample) {
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.s, b.s) })
}

// chords is the least number of chords that draw an image.
const chords = 64

// trace samples the image of a curve, from the given arclengths on, until no
// chord is long and no bend is sharp. Chords shorter than finest times the
// image's length are left alone. between divides an interval, or returns NaN.
func (t *tracer) trace(curve spline.Cubic, arclengths []float64, finest float64, between func(a, b float64) float64) (polyline, error) {
	const sharp = 0.99
	var line polyline
	for len(arclengths) > 0 && len(line) < 50*chords {
		samples, err := t.sample(curve, arclengths, 1)
		if err != nil {
			return nil, err
		}
		line = append(line, samples...)
		sortSamples(line)
		line.align(t.group)
		arclengths = arclengths[:0]
		length := line.length()
		for i := range len(line) - 1 {
			bent := line.chord(i) > finest*length && min(line.bend(i), line.bend(i+1)) < sharp
			if s := between(line[i].s, line[i+1].s); !math.IsNaN(s) && (bent || line.chord(i) > length/chords) {
				arclengths = append(arclengths, s)
			}
		}
	}
	return line, nil
}

// A polyline is the image of a curve. Chord i joins its samples i and i+1.
type polyline []sample

// align picks, of each image and its flip, the one that continues the line.
func (p polyline) align(g symmetry.Group) {
	for i := 1; i < len(p) && g.Folds(); i++ {
		expected := slices.Clone(p[i-1].image)
		if i > 1 {
			ahead := min((p[i].s-p[i-1].s)/(p[i-1].s-p[i-2].s), 2)
			floats.AddScaled(expected, ahead, p[i-1].image)
			floats.AddScaled(expected, -ahead, p[i-2].image)
		}
		g.Align(p[i].image, expected)
	}
}

func (p polyline) chord(i int) float64 { return floats.Distance(p[i].image, p[i+1].image, 2) }

func (p polyline) length() (length float64) {
	for i := range len(p) - 1 {
		length += p.chord(i)
	}
	return length
}

// cosine is that of the angle between two chords.
func (p polyline) cosine(i, j int) (product float64) {
	for k := range p[i].image {
		product += (p[i+1].image[k] - p[i].image[k]) * (p[j+1].image[k] - p[j].image[k])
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

// A fold is a stretch of a curve whose image turns back on itself.
type fold struct{ low, high float64 }

// breaks returns the folds of a traced line, and whether it jumps anywhere else.
func (p polyline) breaks() (folds []fold, jumps bool) {
	const corner = 0.9
	long := 3 * p.length() / chords
	for i := 0; i < len(p)-1; {
		// Chords i to j meet at corners.
		j := i
		for p.bend(j+1) < corner {
			j++
		}
		if j > i && p.cosine(i, j) < 0 {
			folds = append(folds, fold{p[i].s, p[j+1].s})
		} else {
			for k := i; k <= j; k++ {
				jumps = jumps || p.chord(k) > long && p.bend(k-min(k, 1)) > 0 && p.bend(min(k+2, len(p)-1)) > 0
			}
		}
		i = j + 1
	}
	return folds, jumps
}

// curve returns the spline through the images, less those that crowd together.
func (p polyline) curve() spline.Cubic {
	least, last := p.length()/20_000, p[len(p)-1].image
	points := [][]float64{p[0].image}
	for _, sample := range p[1:] {
		if floats.Distance(sample.image, points[len(points)-1], 2) > least && floats.Distance(sample.image, last, 2) > least {
			points = append(points, sample.image)
		}
	}
	return spline.Through(append(points, last))
}

// apex returns the arclength within a fold whose image, after some returns, lies
// farthest out. It needs no derivative, so it serves a cusp as well.
func (t *tracer) apex(curve spline.Cubic, f fold, returns int) (float64, error) {
	const each = 4
	known, err := t.sample(curve, []float64{f.low, (f.low + f.high) / 2, f.high}, returns)
	for err == nil && known[2].s-known[0].s > t.resolution/50 {
		var arclengths []float64
		for i := range 2 * each {
			from, to := known[i/each].s, known[i/each+1].s
			arclengths = append(arclengths, from+(to-from)*float64(i%each+1)/(each+1))
		}
		var line []sample
		if line, err = t.sample(curve, arclengths, returns); err != nil {
			// A cusp that reaches out of the basin is located by the flight that is lost.
			if lost := (lostFlight{}); errors.As(err, &lost) {
				return arclengths[lost.index], nil
			}
			break
		}
		line = append(line, known...)
		sortSamples(line)
		best, farthest := 0, -1.0
		for i := 1; i < len(line)-1; i++ {
			if d := t.group.Distance(line[i].image, known[0].image) + t.group.Distance(line[i].image, known[2].image); d > farthest {
				best, farthest = i, d
			}
		}
		known = line[best-1 : best+2]
		if farthest < 10*t.resolution {
			break
		}
	}
	if err != nil {
		return 0, err
	}
	return known[1].s, nil
}

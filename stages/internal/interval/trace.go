package interval

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A tracer follows curves on the section to their images under the Poincaré map.
type tracer struct {
	ctx      context.Context
	returner *poincare.Returner
	system   *flow.System
	slice    *symmetry.Slice
	// group is the system's, without its angles.
	group symmetry.Group
	// resolution is the least distance that a flight tells from its rounding errors.
	resolution float64
	// closest is the least distance from a cusp or a jump at which the map is followed.
	closest float64
	// steep says that a cusp or a jump has been met, and endless that the image of one
	// showed no sign of ending.
	steep, endless bool
	// flights is the number of flights that may still be computed. One of more than
	// usualSteps counts as several.
	flights, usualSteps int
}

// A lostFlight is the failure of one of several flights.
type lostFlight struct {
	error
	index int
}

func (l lostFlight) Unwrap() error { return l.error }

var (
	errTangled = errors.New("the curve keeps folding into new branches or arcs")
	errSpent   = errors.New("the curve through a short cycle does not settle, however long it is followed")
	errEndless = errors.New("the cusp rises without bound, through ever more branches")
)

// fly returns the crossing some returns after each point.
func (t *tracer) fly(returns int, points ...[]float64) ([][]float64, error) {
	images := slices.Clone(points)
	for range returns {
		if t.flights < 0 {
			return nil, errSpent
		}
		if err := t.ctx.Err(); err != nil {
			return nil, err
		}
		flights := t.returner.Fly(slices.Concat(images...))
		for _, flight := range flights {
			// A long flight also keeps the other lanes waiting.
			t.flights -= 1 + len(flight.Times)/t.usualSteps*flow.Lanes
		}
		for i, flight := range flights {
			if flight.Err != nil {
				return nil, lostFlight{flight.Err, i}
			}
			images[i] = slices.Clone(flight.End)
			t.system.Group.Wrap(images[i])
		}
	}
	return images, nil
}

// A lens shows the images of a curve's points: as points of the section, or as
// their arclengths on the same curve, which are called heights.
type lens struct {
	*tracer
	curve   Curve
	returns int
	heights bool
}

// symmetry is the group that acts on what the lens shows.
func (l lens) symmetry() symmetry.Group {
	if l.heights {
		return symmetry.Group{}
	}
	return l.group
}

func (l lens) sample(arclengths ...float64) (polyline, error) {
	points := make([][]float64, len(arclengths))
	for i, s := range arclengths {
		points[i] = l.curve.Point(s)
	}
	images, err := l.fly(l.returns, points...)
	line := make(polyline, len(images))
	for i, image := range images {
		if l.heights {
			height, _ := l.curve.Project(l.group, image)
			image = []float64{height}
		}
		line[i] = sample{s: arclengths[i], image: image}
	}
	return line, err
}

// chords is the least number of chords that draw an image.
const chords = 64

// trace samples an image, from the given arclengths on, until no chord is long, no
// bend is sharp, and no chord is stretched far more than its neighbours. Chords
// shorter than finest times the image's length are left alone. between divides an
// interval, or returns NaN.
func (l lens) trace(arclengths []float64, finest float64, between func(a, b float64) float64) (line polyline, _ error) {
	const sharp = 0.99
	for len(arclengths) > 0 {
		samples, err := l.sample(arclengths...)
		if err != nil {
			return nil, err
		}
		if line = append(line, samples...); len(line) > 100*chords {
			return nil, errTangled
		}
		line.sort()
		line.align(l.symmetry())
		arclengths = arclengths[:0]
		length := line.length()
		for i := range len(line) - 1 {
			chord := line.chord(i)
			line[i].stuck = chord > length/chords || chord > finest*length &&
				(min(line.bend(i), line.bend(i+1)) < sharp || line.speed(i) > 3*max(line.speed(i-1), line.speed(i+1)))
			if s := between(line[i].s, line[i+1].s); line[i].stuck && !math.IsNaN(s) {
				arclengths = append(arclengths, s)
			}
		}
	}
	return line, nil
}

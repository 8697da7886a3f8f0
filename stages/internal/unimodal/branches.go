package unimodal

import (
	"errors"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// tabulate computes both branches, the falling one first, since the other needs it.
func (t *tracer) tabulate(m *Map) (err error) {
	if m.Branches[1], err = t.branch(m, 1); err == nil {
		m.Branches[0], err = t.branch(m, -1)
	}
	return err
}

// branch computes the branch in one direction from the critical point. It goes
// from the end of the curve inward, as far as the map can be seen to rise.
func (t *tracer) branch(m *Map, direction float64) (spline.Falling, error) {
	length := m.Curve.End()
	width, least, reach := max(direction*(length-m.Critical), -direction*m.Critical), t.closest, 1e-6*length
	if !m.Cusp {
		// A smooth fold's curve stops a little short of the core, so go past its ends.
		width, least, reach = width+length/200, 1e-6*length, length/50
	}
	var arclengths, depths []float64
	for distance := width; distance >= least; distance -= spacing(distance, length) {
		s := m.Critical + direction*distance
		arclengths, depths = append(arclengths, s), append(depths, math.Log(math.Abs(s-m.Critical)))
	}
	heights, err := t.heights(m, arclengths)
	if err != nil {
		return spline.Falling{}, err
	}
	n := 1
	for n < len(heights) && heights[n] > heights[n-1]+100*t.resolution {
		n++
	}
	depths, heights = depths[:n], heights[:n]
	if n < 3 || math.Exp(depths[n-1]) > reach {
		return spline.Falling{}, errors.New("the map turns again, or jumps, where the trajectory seldom goes")
	}
	slices.Reverse(depths)
	slices.Reverse(heights)
	branch := spline.InterpolateFalling(depths, heights)
	if m.Cusp {
		// The deepest heights carry rounding error, which an end slope amplifies.
		branch.Cubic.Slopes[0] = (heights[2] - heights[0]) / (depths[2] - depths[0])
	}
	return branch, nil
}

// heights returns the arclengths of the images of some points of the curve.
//
// The rising branch's images lie on another sheet, beside the curve. The point of
// the curve that stands for such an image is not the nearest, but the one with the
// same future: the one that the falling branch takes to the same place.
func (t *tracer) heights(m *Map, arclengths []float64) ([]float64, error) {
	samples, err := t.sample(m.Curve, arclengths, 1)
	if err != nil {
		return nil, err
	}
	heights, images, thickness := make([]float64, len(samples)), make([][]float64, len(samples)), 0.0
	for i, sample := range samples {
		var distance float64
		heights[i], distance = project(m.Curve, t.group, sample.image)
		images[i], thickness = sample.image, max(thickness, distance)
	}
	length := m.Curve.End()
	if arclengths[0] > m.Critical || thickness < 1e-5*length {
		return heights, nil
	}
	if images, err = t.fly(images...); err != nil {
		return nil, err
	}
	for i, height := range heights {
		// The correction fades out toward the critical point, where it is singular.
		if weight := min(2*(height-m.Critical)/(length-m.Critical)-0.5, 1); weight > 0 {
			next, _ := project(m.Curve, t.group, images[i])
			depth := math.Log(height - m.Critical)
			expected, slope := m.Branches[1].At(depth)
			heights[i] += weight * (next - expected) / slope * (height - m.Critical)
		}
	}
	return heights, nil
}

// spacing is the gap between a branch's knots at a distance from the critical
// point: even far from it, then geometric, and wider still deep in a cusp.
func spacing(distance, length float64) float64 {
	if distance < 1e-7*length {
		return distance / 2
	}
	return min(distance/8, length/256)
}

// knead follows the highest points with the flow itself.
func (t *tracer) knead(m *Map) error {
	starts := []float64{m.Critical, m.Critical}
	if m.Cusp {
		starts = []float64{m.Critical - math.Exp(m.Branches[0].Cubic.Knots[0]), m.Critical + math.Exp(m.Branches[1].Cubic.Knots[0])}
	}
	tops, err := t.fly(pointAt(m.Curve, starts[0]), pointAt(m.Curve, starts[1]))
	if err != nil {
		return err
	}
	if m.Cusp {
		if limit := max(summit(m.Branches[0]), summit(m.Branches[1])); limit < 1.1*m.Curve.End() {
			tops = append(tops, pointAt(m.Curve, limit))
		}
	}
	itineraries, err := t.itineraries(m, tops)
	if err != nil {
		return err
	}
	m.Kneading = symbolic.Lower(itineraries[0], itineraries[1])
	switch {
	case !m.Cusp:
		m.Ceiling = m.Kneading
	case len(tops) > 2:
		m.Ceiling = itineraries[2]
	default:
		m.Ceiling = symbolic.Full
	}
	return nil
}

// summit bounds a branch's height at the cusp. Where the branch ends as a power
// of the distance, its rises over equal steps in depth make a geometric series.
// Where it diverges, like a logarithm, the bound is infinite.
func summit(branch spline.Falling) float64 {
	const step, margin = 4, 1.5
	var heights [3]float64
	for i := range heights {
		heights[i], _ = branch.At(branch.Cubic.Knots[0] + step*float64(i))
	}
	rise := heights[0] - heights[1]
	ratio := rise / (heights[1] - heights[2])
	if ratio > 0.7 {
		return math.Inf(1)
	}
	return heights[0] + margin*rise*ratio/(1-ratio)
}

// itineraries returns the symbols of the trajectories from some points.
//
// Just before a periodic window opens, the highest point shadows a cycle that
// does not exist yet. Only the symbol at which it leaves says so; an itinerary is
// followed that far, and the repeats in between are left out in pairs, which
// changes no comparison.
func (t *tracer) itineraries(m *Map, points [][]float64) (_ []symbolic.Kneading, err error) {
	const patience = 3000
	itineraries, decided := make([]symbolic.Kneading, len(points)), make([]bool, len(points))
	for step := 0; step < patience && slices.Contains(decided, false); step++ {
		for i, point := range points {
			if decided[i] {
				continue
			}
			s, _ := project(m.Curve, t.group, point)
			k := itineraries[i] + symbolic.Kneading(m.Symbol(s))
			period := shortPeriod(k)
			if period > 0 && len(k) >= kneadingLength+2*period {
				k = k[:len(k)-2*period]
			}
			itineraries[i], decided[i] = k, period == 0 && len(k) >= kneadingLength
		}
		if points, err = t.fly(points...); err != nil {
			return nil, err
		}
	}
	return itineraries, nil
}

// shortPeriod returns the length of the cycle that k repeats, if that is short
// enough to be enumerated, and otherwise 0.
func shortPeriod(k symbolic.Kneading) int {
	for period := 1; period <= min(symbolic.MaxLength, len(k)); period++ {
		if k[period:] == k[:len(k)-period] {
			return period
		}
	}
	return 0
}

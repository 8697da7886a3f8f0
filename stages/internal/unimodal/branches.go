package unimodal

import (
	"errors"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// tabulate computes both branches from the ends of the curve inward, as near to
// the critical point as the map can be seen to rise.
func (t *tracer) tabulate(m *Map) error {
	length := m.Curve.End()
	for side, width := range []float64{m.Critical, length - m.Critical} {
		// A smooth fold's curve stops a little short of the core, so go past its ends.
		least := t.resolution
		if !m.Cusp {
			width, least = width+length/200, 1e-6*length
		}
		var arclengths []float64
		for distance := width; distance >= least; distance -= min(distance/4, length/256) {
			arclengths = append(arclengths, m.Critical+float64(2*side-1)*distance)
		}
		samples, err := t.sample(m.Curve, arclengths, 1)
		if err != nil {
			return err
		}
		var depths, heights []float64
		for _, sample := range samples {
			height, _ := project(m.Curve, t.group, sample.image)
			if len(heights) > 0 && height < heights[len(heights)-1]+100*t.resolution {
				break
			}
			depths, heights = append(depths, math.Log(math.Abs(sample.s-m.Critical))), append(heights, height)
		}
		reach := length / 100
		if m.Cusp {
			reach = 1e-6 * length
		}
		if len(depths) < 2 || math.Exp(depths[len(depths)-1]) > reach {
			return errors.New("the map has another turning point, where the trajectory seldom goes")
		}
		slices.Reverse(depths)
		slices.Reverse(heights)
		m.Branches[side] = spline.InterpolateFalling(depths, heights)
	}
	return nil
}

// knead follows the highest points with the flow itself.
func (t *tracer) knead(m *Map) error {
	if !m.Cusp {
		itineraries, err := t.itineraries(m, m.Critical)
		if err == nil {
			m.Kneading, m.Ceiling = itineraries[0][1:], itineraries[0][1:]
		}
		return err
	}
	left, right := m.Branches[0].Cubic.Knots[0], m.Branches[1].Cubic.Knots[0]
	limit := max(summit(m.Branches[0]), summit(m.Branches[1]))
	starts := []float64{m.Critical - math.Exp(left), m.Critical + math.Exp(right)}
	if limit < 1.1*m.Curve.End() {
		starts = append(starts, limit)
	}
	itineraries, err := t.itineraries(m, starts...)
	if err != nil {
		return err
	}
	m.Kneading, m.Ceiling = symbolic.Lower(itineraries[0][1:], itineraries[1][1:]), symbolic.Full
	if len(starts) > 2 {
		m.Ceiling = itineraries[2]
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

// itineraries returns the symbols of the trajectories from some points of the curve.
func (t *tracer) itineraries(m *Map, arclengths ...float64) (_ []symbolic.Kneading, err error) {
	points, itineraries := make([][]float64, len(arclengths)), make([]symbolic.Kneading, len(arclengths))
	for i, s := range arclengths {
		points[i] = pointAt(m.Curve, s)
	}
	for range kneadingLength {
		for i, point := range points {
			s, _ := project(m.Curve, t.group, point)
			itineraries[i] += symbolic.Kneading(m.Symbol(s))
		}
		if points, err = t.fly(points...); err != nil {
			return nil, err
		}
	}
	return itineraries, nil
}

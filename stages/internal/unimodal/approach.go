package unimodal

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// An Approach continues a map's curve back to an equilibrium on the section,
// through the transient crossings that spiral out from it. It serves only to
// show arclengths from that equilibrium.
type Approach struct {
	// Curve runs from the equilibrium, if there is one, to the map's far end.
	Curve spline.Cubic
	// Offset is the arclength on it at which the map's own curve starts.
	Offset float64
}

// NewApproach returns the approach to a curve from origin, which may be nil. It
// moves the samples of the transient crossings onto it, with Offset taken off.
func NewApproach(curve spline.Cubic, g symmetry.Group, origin []float64, transient [][]float64, samples Samples) Approach {
	if origin == nil {
		return Approach{Curve: curve}
	}
	start, origin := curve.Point(0), slices.Clone(origin)
	g.Align(origin, start)
	gap := floats.Distance(origin, start, 2)
	if s, distance := curve.Project(origin); s > 0 || distance > gap/2 || gap < curve.End()/1000 {
		return Approach{Curve: curve}
	}

	// Only crossings after the trajectory has fallen onto the curve are on the way.
	const settling = 3
	var between [][]float64
	for i := settling; i < len(transient); i++ {
		point := slices.Clone(transient[i])
		if g.Align(point, start); samples.Arclengths[i] < 0 && floats.Distance(point, origin, 2)+floats.Distance(point, start, 2) < 1.05*gap {
			between = append(between, point)
		}
	}
	fromOrigin := func(x []float64) float64 { return floats.Distance(x, origin, 2) }
	slices.SortFunc(between, func(a, b []float64) int { return cmp.Compare(fromOrigin(a), fromOrigin(b)) })
	points := [][]float64{origin}
	for _, point := range between {
		if fromOrigin(point) > fromOrigin(points[len(points)-1])+gap/20 && fromOrigin(point) < gap*0.95 {
			points = append(points, point)
		}
	}
	first := len(points)
	for i := range curve.Knots {
		points = append(points, curve.Point(i))
	}
	a := Approach{Curve: spline.Through(points)}
	a.Offset = a.Curve.Knots[first]
	for i, point := range transient {
		if samples.Arclengths[i] < 0 {
			s, distance := project(a.Curve, g, point)
			samples.Arclengths[i], samples.Distances[i] = s-a.Offset, distance
		}
	}
	return a
}

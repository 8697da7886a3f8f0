package interval

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// An Approach continues a map's curve back to an equilibrium on the section,
// through the transient crossings that spiral out from it. It serves only to
// show arclengths from that equilibrium.
type Approach struct {
	// Curve runs from the equilibrium, if there is one, to the map's far end.
	Curve Curve
	// Offset is the arclength on it at which the map's own curve starts.
	Offset float64
}

// NewApproach returns the approach to a curve from origin, which may be nil. It
// moves the samples of the transient crossings onto it, with Offset taken off.
func NewApproach(own Curve, g symmetry.Group, origin []float64, transient [][]float64, samples Samples) Approach {
	if origin == nil || len(own.Arcs) > 1 {
		return Approach{Curve: own}
	}
	curve := own.Arcs[0]
	start, origin := curve.Point(0), slices.Clone(origin)
	g.Align(origin, start)
	gap := floats.Distance(origin, start, 2)
	if s, distance := curve.Project(origin); s > 0 || distance > gap/2 || gap < curve.End()/1000 {
		return Approach{Curve: own}
	}

	// Only crossings after the trajectory has fallen onto the curve are on the way.
	// They are kept well into the curve, whose first stretch may be another sheet.
	const settling = 3
	fromOrigin := func(x []float64) float64 { return floats.Distance(x, origin, 2) }
	points, reached := [][]float64{origin}, 0.0
	for i := settling; i < len(transient); i++ {
		point, last := slices.Clone(transient[i]), points[len(points)-1]
		g.Align(point, start)
		if step := fromOrigin(point) - fromOrigin(last); step > gap/20 && step > 0.9*floats.Distance(point, last, 2) &&
			fromOrigin(point) < 1.5*gap && samples.Arclengths[i] < curve.End()/2 {
			points, reached = append(points, point), samples.Arclengths[i]+gap/20
		}
	}
	first, skipped := len(points), sort.SearchFloat64s(curve.Knots, reached)
	for i := skipped; i < len(curve.Knots); i++ {
		points = append(points, curve.Point(i))
	}
	a := Approach{Curve: NewCurve(spline.Through(points))}
	a.Offset = a.Curve.Arcs[0].Knots[first] - curve.Knots[skipped]
	for i, point := range transient {
		if samples.Arclengths[i] < 0 {
			s, distance := a.Curve.Project(g, point)
			samples.Arclengths[i], samples.Distances[i] = s-a.Offset, distance
		}
	}
	return a
}

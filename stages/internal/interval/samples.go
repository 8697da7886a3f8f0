package interval

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Samples are consecutive crossings, placed on a curve.
type Samples struct {
	Arclengths, Distances []float64
}

// Place projects crossings onto a curve.
func Place(curve Curve, g symmetry.Group, crossings [][]float64) Samples {
	s := Samples{make([]float64, len(crossings)), make([]float64, len(crossings))}
	for i, x := range crossings {
		s.Arclengths[i], s.Distances[i] = curve.Project(g, x)
	}
	return s
}

// Thickness returns the distance from the curve that 99 in 100 crossings keep
// within, from the given one on, as a fraction of the curve's extent.
func (s Samples) Thickness(curve Curve, first int) float64 {
	return quantile(0.99, s.Distances[first:]) / curve.extent()
}

func quantile(p float64, values []float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// Transient returns the number of crossings before the first that has settled
// near the curve and inside the core, which a trajectory never leaves again.
func (s Samples) Transient(m *Map) int {
	low, high := m.Core()
	near := max(4*quantile(0.9, s.Distances), 1e-6*m.Curve.Length())
	inside := func(i int) bool { return s.Arclengths[i] >= low && s.Arclengths[i] <= high && s.Distances[i] <= near }
	// The core's end may be a part of the attractor that is next to never visited, so
	// the transient lasts until it has left the branch of a fixed point out there.
	edges := m.Grammar.Edges()
	if len(edges) == len(m.Branches) {
		edges = nil
	}
	for i := range s.Arclengths {
		if inside(i) && !slices.Contains(edges, m.Word(s.Arclengths[i:i+1])) {
			return i
		}
	}
	return len(s.Arclengths)
}

// Misfit returns how far from the map's graph 95 in 100 pairs of crossings keep,
// from the given one on, as a fraction of the curve's length.
func (s Samples) Misfit(m *Map, first int) float64 {
	var misfits []float64
	for i := first; i+1 < len(s.Arclengths); i++ {
		image, stretch := m.Apply(s.Arclengths[i])
		misfits = append(misfits, math.Abs(image-s.Arclengths[i+1])/math.Hypot(1, math.Exp(stretch)))
	}
	return quantile(0.95, misfits) / m.Curve.Length()
}

// Clutter measures how much of their space the pairs of consecutive crossings fill: it
// is the sum of their distances to their nearest neighbours, over the crossings' extent.
// For a map of a curve that is about half the length of its graph, whatever the curve's
// shape and however many its arcs. For a thicker set it grows with their number.
func Clutter(crossings [][]float64, g symmetry.Group) (clutter float64) {
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(crossings)-1)
	for i := range nearest {
		for j := range i {
			if d := g.Distance(crossings[i], crossings[j]); d < max(nearest[i], nearest[j]) {
				d = math.Hypot(d, g.Distance(crossings[i+1], crossings[j+1]))
				nearest[i], nearest[j] = min(nearest[i], d), min(nearest[j], d)
			}
		}
	}
	for _, d := range nearest {
		clutter += d
	}
	return clutter / Extent(crossings, g)
}

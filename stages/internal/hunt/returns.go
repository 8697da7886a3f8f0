package hunt

import (
	"cmp"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Return is a stretch of consecutive crossings that nearly closes.
type Return struct {
	Points [][]float64
	// Gap is the distance from its first point to the crossing after its last.
	Gap float64
	// Word is the name of the cycle that has its itinerary.
	Word symbolic.Word
}

// CloseReturns lists those of up to maxLength crossings, by length and then by gap. Their
// gaps are below a fraction nearness of the crossings' extent.
func CloseReturns(m *interval.Map, g symmetry.Group, crossings [][]float64, maxLength int, nearness float64) (returns []Return) {
	if len(crossings) == 0 {
		return nil
	}
	itinerary, reach := m.Word(interval.Place(m.Curve, g, crossings).Arclengths), nearness*interval.Extent(crossings, g)
	for length := 1; length <= maxLength; length++ {
		first := len(returns)
		for i := range len(crossings) - length {
			if gap := g.Distance(crossings[i], crossings[i+length]); gap < reach {
				returns = append(returns, Return{crossings[i : i+length], gap, itinerary[i : i+length].Canonical()})
			}
		}
		slices.SortStableFunc(returns[first:], func(a, b Return) int { return cmp.Compare(a.Gap, b.Gap) })
	}
	return returns
}

// Shadows reports whether one of some points of a cycle accounts for the return. A
// trajectory that starts at a distance d from a cycle with the multiplier Λ fails to
// close by |Λ − 1|·d, so all but the least unstable cycles are within a few gaps.
func (r Return) Shadows(g symmetry.Group, cycle [][]float64) bool {
	return slices.ContainsFunc(cycle, func(x []float64) bool { return g.Distance(x, r.Points[0]) <= 2*r.Gap })
}

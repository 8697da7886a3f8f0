package reduction

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Fold divides out a flip: it brings all points to one side of the plane across
// their longest axis, and gives those that it flips the phase π.
func (s *Samples) Fold(g symmetry.Group) {
	if !g.Folds() {
		return
	}
	axis := slices.Clone(s.Point(s.Len() - 1))
	// Each round takes the mean of the points on the side of the last axis.
	for range 8 {
		sum := make([]float64, len(axis))
		for i := range s.Len() {
			if g.Align(s.Point(i), axis) {
				s.Phases[i] = math.Pi - s.Phases[i]
			}
			for _, j := range g.Flip {
				sum[j] += s.Point(i)[j]
			}
		}
		axis = sum
		if axis[g.Flip[0]] < 0 {
			g.Reflect(axis)
		}
	}
}

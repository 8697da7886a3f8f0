package attractor

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Shadow compares closed curves with a trajectory. All are in a portrait's scales.
type Shadow struct {
	matcher    *symmetry.Matcher
	group      symmetry.Group
	trajectory Cloud
	index      *Index
	// spacing is the square of the widest gap between the trajectory's own points.
	spacing float64
}

// NewShadow takes points that lie evenly in time along the trajectory.
func NewShadow(g symmetry.Group, points []float64, dim int) *Shadow {
	s := &Shadow{matcher: g.NewMatcher(dim), group: g, trajectory: NewCloud(g, points, dim)}
	s.index = NewIndex(s.trajectory)
	half := s.trajectory.Len() / 2
	earlier := NewIndex(NewCloud(g, points[:half*dim], dim))
	for i := half; i < s.trajectory.Len(); i += max(half/200, 1) {
		_, square := earlier.Nearest(s.matcher, &s.trajectory, i, math.Inf(1))
		s.spacing = max(s.spacing, square)
	}
	return s
}

// Touches reports whether the trajectory comes near any of some points: as near as
// its second half everywhere is to its first.
func (s *Shadow) Touches(points []float64) bool {
	cloud := NewCloud(s.group, points, s.trajectory.Dim)
	for i := range cloud.Len() {
		if nearest, _ := s.index.Nearest(s.matcher, &cloud, i, s.spacing+1e-12); nearest >= 0 {
			return true
		}
	}
	return false
}

// Gaps returns the distance to the nearest curve from every stride-th point of the
// trajectory. With joined, the curves run straight from each sample to the next.
func (s *Shadow) Gaps(curves [][]float64, stride int, joined bool) (gaps []float64) {
	dim := s.trajectory.Dim
	cloud := NewCloud(s.group, slices.Concat(curves...), dim)
	var lasts []int
	for k, curve := range curves {
		if lasts = append(lasts, len(curve)/dim-1); k > 0 {
			lasts[k] += lasts[k-1] + 1
		}
	}
	index := NewIndex(cloud)
	for i := 0; i < s.trajectory.Len(); i += stride {
		nearest, square := index.Nearest(s.matcher, &s.trajectory, i, math.Inf(1))
		for first, here := max(nearest-1, 0), square; joined && first <= nearest; first++ {
			if _, last := slices.BinarySearch(lasts, first); last {
				continue
			}
			// The three sides of a triangle give its height.
			other := s.trajectory.Square(s.matcher, i, &cloud, 2*first+1-nearest, math.Inf(1))
			if base := cloud.Square(s.matcher, first, &cloud, first+1, math.Inf(1)); other < here+base {
				along := (here + base - other) / 2
				square = min(square, max(here-along*along/base, 0))
			}
		}
		gaps = append(gaps, math.Sqrt(square))
	}
	return gaps
}

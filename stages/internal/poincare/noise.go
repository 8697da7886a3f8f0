package poincare

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

func (s *Scanner) rises(i int) bool { return s.Height(i) < 0 && s.Height(i+1) >= 0 }

// standsForPassage reports whether the rise after sample i is the middle one of a
// passage from below the band that the samples' own noise spans to above it.
// Within that band they change sign at random, even while the trajectory falls.
func (s *Scanner) standsForPassage(i int) bool {
	from, to, before, after := i, i+1, 0, 0
	for ; from > 0 && s.withinNoise(from); from-- {
		if s.rises(from - 1) {
			before++
		}
	}
	for ; to < s.samples.Len()-1 && s.withinNoise(to); to++ {
		if s.rises(to) {
			after++
		}
	}
	return s.Height(from) < 0 && s.Height(to) >= 0 && before == (before+after)/2
}

// withinNoise depends on the sample alone, so that all the rises of a passage
// agree on its ends. The noise is that nearby, for it varies along a curved surface.
func (s *Scanner) withinNoise(i int) bool {
	const block, window, deviations = 32, 128, 5
	band, known := s.bands[i/block]
	if !known {
		first := max(min(i/block*block-(window-block)/2, s.samples.Len()-window), 0)
		times := s.samples.Times[first:min(first+window, s.samples.Len())]
		heights := make([]float64, len(times))
		for k := range heights {
			heights[k] = s.Height(first + k)
		}
		band = deviations * reduction.Noise(times, func(k int) float64 { return heights[k] })
		s.bands[i/block] = band
	}
	return math.Abs(s.Height(i)) <= band
}

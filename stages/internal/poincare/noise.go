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
// agree on its ends.
func (s *Scanner) withinNoise(i int) bool {
	if s.noise == nil {
		s.noise = newNoiseBand(s.samples.Times, s.Height)
	}
	return math.Abs(s.Height(i)) < s.noise.halfWidth(i)
}

// Rises counts the crossings that the samples show before any is merged as noise.
func (s *Scanner) Rises() (count int) {
	for i := range s.samples.Len() - 1 {
		if s.rises(i) {
			count++
		}
	}
	return count
}

// A noiseBand is the range of heights about 0 in which noise may decide the sign.
type noiseBand struct {
	times  []float64
	height func(i int) float64
	// A coarse record has no band: it passes through its noise within one step.
	coarse bool
	// extent is about the range of the heights.
	extent float64
	// halfWidths holds those found so far, by block of samples.
	halfWidths map[int]float64
}

func newNoiseBand(times []float64, height func(i int) float64) *noiseBand {
	b := &noiseBand{times: times, height: height, halfWidths: map[int]float64{}}
	b.coarse = reduction.Coarse(len(times), func(i, j int) float64 {
		distance := math.Abs(height(i) - height(j))
		b.extent = max(b.extent, distance)
		return distance
	})
	return b
}

// halfWidth goes by the noise near sample i, for it varies along a curved surface.
func (b *noiseBand) halfWidth(i int) float64 {
	const block, window, deviations = 32, 128, 5
	width, known := b.halfWidths[i/block]
	if known || b.coarse {
		return width
	}
	first := max(min(i/block*block-(window-block)/2, len(b.times)-window), 0)
	times := b.times[first:min(first+window, len(b.times))]
	heights := make([]float64, len(times))
	for k := range heights {
		heights[k] = b.height(first + k)
	}
	width = max(deviations*reduction.Noise(times, func(k int) float64 { return heights[k] }), b.flicker(heights))
	b.halfWidths[i/block] = width
	return width
}

// flicker returns one and a half steps of the converter that digitised some
// heights, or 0 unless most of them repeat the one before. Such a record seems free
// of noise, and yet it flickers between two levels as it passes from one to the next.
func (b *noiseBand) flicker(heights []float64) float64 {
	const fewestLevels = 16
	repeats, step := 0, math.Inf(1)
	for k := 1; k < len(heights); k++ {
		if change := math.Abs(heights[k] - heights[k-1]); change > 0 {
			step = min(step, change)
		} else {
			repeats++
		}
	}
	if 2*repeats < len(heights) || fewestLevels*step > b.extent {
		return 0
	}
	return 1.5 * step
}

package reduction

import (
	"math"
	"slices"
)

// Noise estimates the standard deviation of independent errors in a quantity that
// is otherwise smooth, from the median of its divided differences of order eight.
// These all but vanish for an oscillation with ten samples to its period. It
// returns 0 for too few samples.
func Noise(times []float64, value func(i int) float64) float64 {
	const order, most, medianOfNormal = 8, 1000, 0.6745
	var sizes []float64
	for first := 0; first+order < len(times); first += 1 + len(times)/most {
		var difference, gain float64
		width := times[first+order] - times[first]
		for k := first; k <= first+order; k++ {
			weight := 1.0
			for other := first; other <= first+order; other++ {
				if other != k {
					weight *= width / (times[k] - times[other])
				}
			}
			difference, gain = difference+weight*value(k), math.Hypot(gain, weight)
		}
		sizes = append(sizes, math.Abs(difference)/gain)
	}
	slices.Sort(sizes)
	if len(sizes) == 0 {
		return 0
	}
	return sizes[len(sizes)/2] / medianOfNormal
}

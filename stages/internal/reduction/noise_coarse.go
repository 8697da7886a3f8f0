package reduction

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Coarse reports whether a record of some length follows its loops with few
// samples each, about 4 to 15. The differences of such samples are large because
// the trajectory bends, and [Noise] would take that for errors.
//
// It goes by the structure function m(k), the usual distance between samples k
// apart, which levels off at the size of a loop. Independent errors add as much to
// m(1) as to m(2), so the rise from one to the other is due to motion alone. The
// record is coarse if that rise is clear, and is a good part of all that is to
// come. For a sine with P samples to its period, m(k) is in proportion to
// |sin(πk/P)|.
func Coarse(length int, distance func(i, j int) float64) bool {
	const fewest, clearRise, goodPart = 12, 1.25, 0.2
	if length < fewest {
		return false
	}
	one, two := usualDistance(length, 1, distance), usualDistance(length, 2, distance)
	level := two
	for lag := 3; lag <= length/2; lag += 1 + lag/3 {
		level = max(level, usualDistance(length, lag, distance))
	}
	return two > clearRise*one && two-one > goodPart*(level-one)
}

// CoarsePoints is [Coarse] for consecutive points in a dimension.
func CoarsePoints(points []float64, dim int) bool {
	return Coarse(len(points)/dim, func(i, j int) float64 { return floats.Distance(points[i*dim:][:dim], points[j*dim:][:dim], 2) })
}

// usualDistance is the mean distance between samples a lag apart. It leaves out
// the largest tenth, so that outliers and rare spikes do not count.
func usualDistance(length, lag int, distance func(i, j int) float64) float64 {
	var distances []float64
	for _, i := range spreadOver(length-lag, 2000) {
		distances = append(distances, distance(i, i+lag))
	}
	slices.Sort(distances)
	return stat.Mean(distances[:len(distances)-len(distances)/10], nil)
}

// spreadOver returns the indices below n or, if those are too many, most of them.
// It steps by the golden ratio, since an even stride could be in step with the loops.
func spreadOver(n, most int) []int {
	const golden = 0.6180339887498949
	indices := make([]int, min(n, most))
	for k := range indices {
		indices[k] = k
		if n > most {
			indices[k] = int(float64(k)*golden*float64(n)) % n
		}
	}
	return indices
}

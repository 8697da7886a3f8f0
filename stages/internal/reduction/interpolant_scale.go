package reduction

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A scale is the function of a variable x through which a polynomial is put:
// log(side·(x − origin)), where side is ±1, or x itself if side is 0.
type scale struct{ side, origin float64 }

func (s scale) apply(x float64) float64 {
	if s.side == 0 {
		return x
	}
	return math.Log(s.side * (x - s.origin))
}

// undo returns the variable and its rate of change, given those on the scale.
func (s scale) undo(u, rate float64) (x, v float64) {
	if s.side == 0 {
		return u, rate
	}
	offset := s.side * math.Exp(u)
	return s.origin + offset, offset * rate
}

// NewMeasuredInterpolant is [NewInterpolant] for measurements. A polynomial follows
// a pulse of a few samples badly, and its logarithm well. So in a [Coarse] record
// each variable is interpolated on the scale that best predicts its own samples.
func NewMeasuredInterpolant(times, points []float64) *Interpolant {
	p := NewInterpolant(times, points)
	dim := p.Dim()
	if !CoarsePoints(points, dim) {
		return p
	}
	values := make([]float64, len(times))
	for j := range dim {
		for i := range values {
			values[i] = points[i*dim+j]
		}
		p.scales = append(p.scales, bestScale(times, values))
	}
	return p
}

// bestScale tries origins at several distances below the values, for pulses, and
// above them, for dips. It keeps the plain scale unless another is clearly better.
func bestScale(times, values []float64) (best scale) {
	const clearlyBetter = 0.8
	low, high := floats.Min(values), floats.Max(values)
	least := clearlyBetter * best.predictionError(times, values)
	for _, fraction := range []float64{1, 0.3, 0.1, 0.03, 0.01} {
		margin := fraction * (high - low)
		for _, s := range []scale{{1, low - margin}, {-1, high + margin}} {
			if e := s.predictionError(times, values); e < least && margin > 0 {
				best, least = s, e
			}
		}
	}
	return best
}

// predictionError sums the distances of samples from the cubic, on this scale,
// through their four neighbours.
func (s scale) predictionError(times, values []float64) (sum float64) {
	for _, first := range spreadOver(len(times)-4, 1000) {
		i, u := first+2, 0.0
		neighbours, weights := NeighbourWeights(times, i)
		for a, k := range neighbours {
			u += weights[a] * s.apply(values[k])
		}
		x, _ := s.undo(u, 0)
		sum += math.Abs(x - values[i])
	}
	return sum
}

// NeighbourWeights returns the two samples on each side of sample i, and their
// weights in the value at its time of the cubic through them.
func NeighbourWeights(times []float64, i int) (neighbours [4]int, weights [4]float64) {
	neighbours, weights = [4]int{i - 2, i - 1, i + 1, i + 2}, [4]float64{1, 1, 1, 1}
	for a, k := range neighbours {
		for _, other := range neighbours {
			if other != k {
				weights[a] *= (times[i] - times[other]) / (times[k] - times[other])
			}
		}
	}
	return neighbours, weights
}

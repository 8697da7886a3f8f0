package expansion

import (
	"math"
	"slices"
)

// MinOrders is the number of orders with new cycles that an error estimate needs.
const MinOrders = 5

// stepMargin is the least ratio of an estimated error to the last step.
const stepMargin = 5

// remainder estimates the distance from the last term of a sequence to its limit,
// or returns NaN if there are fewer than [MinOrders] terms.
//
// One small step proves nothing: cycle expansions often stand still for an order
// and then move on. So the sequence is also judged by its last third, unless
// it decays so fast that the early part of that says little about the rest.
func remainder(sequence []float64) float64 {
	const fastDecay = 0.3
	n := len(sequence)
	if n < MinOrders {
		return math.NaN()
	}
	short, _ := extrapolate(sequence, 2)
	_, lately := extrapolate(sequence, min(3, (n-1)/2))
	long, decay := extrapolate(sequence, min(max(3, (n+1)/3), (n-1)/2))
	if min(lately, decay) < fastDecay {
		return short
	}
	return max(short, long)
}

// extrapolate compares the span of the last w steps with that of the w before.
// If spans go on shrinking by that ratio q, the rest add up to q/(1 − q) times the
// last, which suits a slow drift. For an erratic sequence the better guide is the
// largest recent step, shrunk by the decay per order since. The estimate is the
// larger of the two, each with a margin set on maps whose averages are known.
func extrapolate(sequence []float64, w int) (estimate, decay float64) {
	const slowest = 2.0 / 3
	n := len(sequence)
	recent, earlier := span(sequence[n-1-w:]), span(sequence[n-1-2*w:n-w])
	if recent == 0 {
		return 0, 0
	}
	q := min(recent/earlier, slowest)
	decay = math.Pow(q, 1/float64(w))
	step := 0.0
	for age := range w {
		step = max(step, math.Abs(sequence[n-1-age]-sequence[n-2-age])*math.Pow(decay, float64(age)))
	}
	// A drift in one direction may be a power law, whose tail is the longer.
	driftMargin := 2.0
	if math.Abs(sequence[n-1]-sequence[n-1-2*w]) >= 0.9*(recent+earlier) {
		driftMargin = 6
	}
	return max(driftMargin*recent*q/(1-q), stepMargin*step), decay
}

func span(values []float64) float64 { return slices.Max(values) - slices.Min(values) }

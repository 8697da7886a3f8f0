package datafile

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// checkGaps refuses a step in time across which interpolation would invent the
// trajectory: one above maxStep or, if that is 0, one far longer than the steps
// around it. The steps of an adaptive integrator change gradually, and pass.
func (s Series) checkGaps(maxStep float64) error {
	// The ratio lets three evenly spaced samples in a row be lost, but not four.
	const ratio, reach = 4.5, 12
	last := len(s.Times) - 2
	step := func(i int) float64 { return s.Times[i+1] - s.Times[i] }
	usual := func(from, to int) float64 {
		steps := make([]float64, 0, reach)
		for i := max(from, 0); i <= min(to, last); i++ {
			steps = append(steps, step(i))
		}
		slices.Sort(steps)
		if len(steps) == 0 {
			return 0
		}
		return steps[(len(steps)-1)*3/4]
	}
	for i := range last + 1 {
		limit, which := maxStep*(1+1e-6), "max_step is"
		shown := maxStep
		if maxStep == 0 {
			if step(i) <= ratio*min(step(max(i-1, 0)), step(min(i+1, last))) {
				continue
			}
			shown = max(usual(i-reach, i-1), usual(i+1, i+reach))
			limit, which = ratio*shown, "the steps nearby are"
		}
		if step(i) > limit {
			return errorAt(int(s.Lines[i+1]), "the time leaps by %.4g, from %v to %v, where %s %.4g; crossings and turns of the phase in such a gap "+
				"would be lost, so read one side of it, with last_line: %d or first_line: %d, or raise max_step if the trajectory changes little in that time",
				step(i), s.Times[i], s.Times[i+1], which, shown, s.Lines[i], s.Lines[i+1])
		}
	}
	return nil
}

// inFullSpace undoes a reduction, in which even a smooth trajectory leaps where
// it passes the slice border.
func (s Series) inFullSpace(g symmetry.Group) Series {
	if s.Phases != nil {
		reduced := reduction.Samples{Times: s.Times, Points: s.Points, Phases: s.Phases}
		s.Points, s.Phases = reduced.Full(g), nil
	}
	return s
}

// checkJumps refuses samples that do not trace a curve: one that lies farther
// from the cubic through its four neighbours than maxJump times the diagonal of
// the box around them all. That finds outliers, runs that were joined, and
// samples too sparse to interpolate. If maxJump is 0, it is usualMaxJump.
func (s Series) checkJumps(maxJump float64) error {
	dim, diagonal := len(s.Points)/len(s.Times), 0.0
	for j := range dim {
		low, high := math.Inf(1), math.Inf(-1)
		for k := j; k < len(s.Points); k += dim {
			low, high = min(low, s.Points[k]), max(high, s.Points[k])
		}
		diagonal = math.Hypot(diagonal, high-low)
	}
	var misses []float64
	worst, at := 0.0, 0
	for i := 2; i < len(s.Times)-2; i++ {
		miss := s.miss(i, dim)
		if misses = append(misses, miss/diagonal); miss > worst {
			worst, at = miss, i
		}
	}
	if worst <= cmp.Or(maxJump, fineMaxJump)*diagonal {
		return nil
	}
	if maxJump == 0 {
		if maxJump = s.usualMaxJump(misses, dim); worst <= maxJump*diagonal {
			return nil
		}
	}
	return errorAt(int(s.Lines[at]), "the point %.6g is %.2g of the data's extent away from the curve through its neighbours, above max_jump, %.2g; "+
		"it is an outlier, two runs meet here, or the samples are too far apart to follow the trajectory; mend the row, sample more often, raise max_jump, %s",
		s.Points[at*dim:][:dim], worst/diagonal, maxJump, orReadPart)
}

// fineMaxJump is the limit for samples that follow every bend of the curve.
const fineMaxJump = 0.15

// usualMaxJump returns the limit for a record with some misses, which it sorts. In
// a coarse record the cubic misses the peak of every loop, so an outlier is a
// sample that it misses by far more than all but the worst twentieth.
func (s Series) usualMaxJump(misses []float64, dim int) float64 {
	const farMore, spoilt = 8, 5 // An outlier spoils its own miss and those of four neighbours.
	if !reduction.CoarsePoints(s.Points, dim) {
		return fineMaxJump
	}
	slices.Sort(misses)
	return max(fineMaxJump, farMore*misses[len(misses)-1-max(len(misses)/20, spoilt)])
}

// miss returns the distance of sample i from the cubic through its neighbours.
func (s Series) miss(i, dim int) float64 {
	neighbours, weights := reduction.NeighbourWeights(s.Times, i)
	square := 0.0
	for j := range dim {
		difference := 0.0
		for a, k := range neighbours {
			difference += weights[a] * (s.Points[k*dim+j] - s.Points[i*dim+j])
		}
		square += difference * difference
	}
	return math.Sqrt(square)
}

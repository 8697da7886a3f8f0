package reduction

import (
	"math"
	"sort"
)

// Rest returns the equilibrium on which the samples of a flow settle, or nil.
//
// Each coordinate is judged by its own range. Over the last tenth of the time it
// must move by next to nothing, and by less than in the tenth before, unless only
// rounding moves it. The velocity at the last sample, if it is not nil, must agree:
// samples that are a period apart stand still on a cycle too.
func (s *Samples) Rest(velocity []float64) []float64 {
	const still, slow, rounding = 1e-7, 1e-5, 1e-13
	last := s.Len() - 1
	if last < 1 {
		return nil
	}
	before := func(fraction float64) int {
		return max(sort.SearchFloat64s(s.Times, s.Times[0]+fraction*(s.Times[last]-s.Times[0]))-1, 0)
	}
	eighth, ninth, dim := before(0.8), before(0.9), len(s.Point(last))
	for j, x := range s.Point(last) {
		spread := func(from, to int) float64 {
			low, high := math.Inf(1), math.Inf(-1)
			for i := from; i <= to; i++ {
				low, high = min(low, s.Points[i*dim+j]), max(high, s.Points[i*dim+j])
			}
			return high - low
		}
		whole, earlier, late, noise := spread(0, last), spread(eighth, ninth+1), spread(ninth, last), rounding*math.Abs(x)
		dying := late <= still*whole && late <= 0.9*earlier
		rounded := late <= noise || late <= rounding*whole && late <= 4*earlier
		if !dying && !rounded || velocity != nil && math.Abs(velocity[j])*(s.Times[last]-s.Times[last-1]) > slow*whole+noise/slow {
			return nil
		}
	}
	return s.Point(last)
}

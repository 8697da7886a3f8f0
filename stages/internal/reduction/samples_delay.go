package reduction

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// A Signal is one measured quantity at rising times.
type Signal struct{ Times, Values []float64 }

// Embed returns the trajectory in delay coordinates: at each time t of the signal
// that has enough of it before, the point (s(t), s(t − delay), s(t − 2·delay), …).
// Between samples the signal is interpolated.
func (s Signal) Embed(dim int, delay float64) (times, points []float64) {
	span, at := float64(dim-1)*delay, s.interpolate()
	first := sort.SearchFloat64s(s.Times, s.Times[0]+span-sameTime*(s.Times[1]-s.Times[0]))
	times = s.Times[first:]
	points = make([]float64, 0, dim*len(times))
	for _, time := range times {
		for j := range dim {
			points = append(points, at(time-float64(j)*delay))
		}
	}
	return times, points
}

// sameTime is the fraction of a step within which a time is that of a sample.
const sameTime = 1e-7

// interpolate returns the signal as a function of time. At a sample it is exact.
func (s Signal) interpolate() func(time float64) float64 {
	path, x, v := NewMeasuredInterpolant(s.Times, s.Values), []float64{0}, []float64{0}
	return func(time float64) float64 {
		i := min(max(sort.SearchFloat64s(s.Times, time)-1, 0), len(s.Times)-2)
		switch fraction := (time - s.Times[i]) / (s.Times[i+1] - s.Times[i]); {
		case fraction < sameTime:
			return s.Values[i]
		case fraction > 1-sameTime:
			return s.Values[i+1]
		}
		path.Select(i)
		path.Within(0, time-s.Times[i], x, v)
		return x[0]
	}
}

// ChooseDelay returns the whole number of usual steps at which the signal's
// autocorrelation has fallen to a half, which for a sine is a sixth of its period.
// With much less the coordinates are nearly equal, and with much more the attractor
// is folded over. It returns false if that takes a quarter of the record.
func (s Signal) ChooseDelay() (delay float64, found bool) {
	const level = 0.5
	step, at := s.usualStep(), s.interpolate()
	duration := s.Times[len(s.Times)-1] - s.Times[0]
	correlation := func(lag int) float64 {
		var earlier, later []float64
		for _, i := range spreadOver(sort.SearchFloat64s(s.Times, s.Times[0]+duration-float64(lag)*step), 20_000) {
			earlier, later = append(earlier, s.Values[i]), append(later, at(s.Times[i]+float64(lag)*step))
		}
		return stat.Correlation(earlier, later, nil)
	}
	before, above := 0, 1.0
	for lag := 1; float64(lag)*step < duration/4; lag += 1 + lag/8 {
		now := correlation(lag)
		if now <= level {
			steps := float64(before) + float64(lag-before)*(above-level)/(above-now)
			return max(math.Round(steps), 1) * step, true
		}
		before, above = lag, now
	}
	return 0, false
}

// usualStep is the median time between samples.
func (s Signal) usualStep() float64 {
	var steps []float64
	for _, i := range spreadOver(len(s.Times)-1, 1000) {
		steps = append(steps, s.Times[i+1]-s.Times[i])
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

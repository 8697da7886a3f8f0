package ensemble

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Mean is an average over the members, with its standard error.
type Mean struct{ Value, Error float64 }

// Averages are what an ensemble measures.
type Averages struct {
	// Exponents is the Lyapunov spectrum, falling.
	Exponents                []Mean
	PhaseVelocity, Diffusion Mean
}

// Average sums up two or more members that have run for a time.
func Average(members []Member, time float64) (a Averages) {
	values := make([]float64, len(members))
	mean := func(measure func(*Member) float64) Mean {
		for i := range members {
			values[i] = measure(&members[i])
		}
		if slices.Contains(values, math.Inf(-1)) {
			return Mean{math.Inf(-1), math.NaN()}
		}
		value, deviation := stat.MeanStdDev(values, nil)
		return Mean{value, deviation / math.Sqrt(float64(len(values)))}
	}
	for k := range members[0].Stretches {
		a.Exponents = append(a.Exponents, mean(func(m *Member) float64 { return m.Stretches[k] / time }))
	}
	slices.SortStableFunc(a.Exponents, func(a, b Mean) int { return cmp.Compare(b.Value, a.Value) })
	a.PhaseVelocity = mean(func(m *Member) float64 { return floats.Sum(m.Shifts[:]) / time })

	// Over a window w the phase's variance is 2·D·w plus a constant. Adding twice
	// the covariance of neighbouring windows cancels the constant. Each of those
	// three moments is biased by the use of the measured drift, which unbias undoes.
	window := time / Windows
	drift, unbias := a.PhaseVelocity.Value*window, 1/(1-3/float64(Windows*len(members)))
	a.Diffusion = mean(func(m *Member) float64 {
		var variance, covariance float64
		for i, shift := range m.Shifts {
			variance += (shift - drift) * (shift - drift) / Windows
			if i > 0 {
				covariance += (shift - drift) * (m.Shifts[i-1] - drift) / (Windows - 1)
			}
		}
		return unbias * (variance + 2*covariance) / (2 * window)
	})
	return a
}

package ensemble

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
)

// A Mean is an average over the members, with its standard error.
type Mean struct{ Value, Error float64 }

// Averages are what an ensemble measures.
type Averages struct {
	// Exponents is the Lyapunov spectrum, falling.
	Exponents                []Mean
	PhaseVelocity, Diffusion Mean
	// Dimension is that of Kaplan and Yorke. It is NaN if the exponents do not determine it.
	Dimension Mean
	// Warnings are reasons to doubt the averages, and Notes are remarks on them.
	Warnings, Notes []string
}

func mean(members []Member, measure func(*Member) float64) Mean {
	values := list.Make(len(members), func(i int) float64 { return measure(&members[i]) })
	if slices.Contains(values, math.Inf(-1)) {
		return Mean{math.Inf(-1), math.NaN()}
	}
	value, deviation := stat.MeanStdDev(values, nil)
	return Mean{value, deviation / math.Sqrt(float64(len(values)))}
}

// ranking lists the tangent vectors by their mean stretch, falling.
func ranking(members []Member) []int {
	totals := make([]float64, len(members[0].Stretches))
	for i := range members {
		floats.Add(totals, members[i].Stretches)
	}
	order := list.Make(len(totals), func(k int) int { return k })
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(totals[k], totals[j]) })
	return order
}

// Average sums up two or more members that have run for a time.
func Average(members []Member, time float64) (a Averages) {
	for _, k := range ranking(members) {
		a.Exponents = append(a.Exponents, mean(members, func(m *Member) float64 { return m.Stretches[k] / time }))
	}
	a.PhaseVelocity = mean(members, func(m *Member) float64 { return floats.Sum(m.Shifts[:]) / time })

	// Over a window w the phase's variance is 2·D·w plus a constant. Adding twice
	// the covariance of neighbouring windows cancels the constant. Each of those
	// three moments is biased by the use of the measured drift, which unbias undoes.
	window := time / Windows
	drift, unbias := a.PhaseVelocity.Value*window, 1/(1-3/float64(Windows*len(members)))
	a.Diffusion = mean(members, func(m *Member) float64 {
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

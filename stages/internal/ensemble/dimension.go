package ensemble

import "math"

// kaplanYorke sets the dimension j + (λ₁ + … + λⱼ)/|λⱼ₊₁|, where j is the most
// exponents whose sum is not negative. An exponent that cannot be told from 0 counts
// as 0, or else chance would give a stable cycle the dimension 0 or 1.
func (t *Trial) kaplanYorke(a *Averages, order []int) {
	const negligibleStretch = 0.01
	if t.complete() && a.sum()*t.Time > -negligibleStretch {
		a.Dimension = Mean{float64(len(order)), 0}
		return
	}
	var sum float64
	var counted []int
	for j, e := range a.Exponents {
		switch {
		case math.Abs(e.Value) <= 3*e.Error || math.Abs(e.Value)*t.Time < negligibleStretch:
		case sum+e.Value >= 0:
			sum, counted = sum+e.Value, append(counted, order[j])
		case math.IsInf(e.Value, -1):
			a.Dimension = Mean{float64(j), 0}
			return
		default:
			// To first order the fraction is a mean over the members, which gives its error.
			fraction := sum / -e.Value
			scatter := mean(t.Members, func(m *Member) float64 {
				stretch := fraction * m.Stretches[order[j]]
				for _, k := range counted {
					stretch += m.Stretches[k]
				}
				return stretch / (t.Time * e.Value)
			})
			a.Dimension = Mean{float64(j) + fraction, scatter.Error}
			return
		}
	}
	a.Dimension = Mean{math.NaN(), math.NaN()}
	if t.complete() {
		a.note("The exponents are too uncertain to determine kaplan_yorke_dimension; raise time.")
	} else {
		a.note("These exponents do not determine kaplan_yorke_dimension, which is at least %d, for their sum is not negative; raise exponents.", len(order))
	}
}

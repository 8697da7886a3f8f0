// Package expansion turns prime cycles into long-time averages.
//
// With t_p = exp(β A_p − s T_p), where A_p is the integral of an observable over
// the cycle p and T_p its period, the leading zero s(β) of
//
//	F(s, β) = exp(−Σ_p Σ_r t_p^r w_{p,r} / r)
//
// gives the escape rate −s(0), the observable's mean s′(0), and its variance
// s″(0). An [Expansion] is F multiplied out and truncated.
package expansion

import "math"

// A Function is a choice of the weights w_{p,r}.
type Function int

const (
	// Determinant is the spectral determinant, w = 1/|det(1 − M_p^r)|.
	Determinant Function = iota
	// Zeta is the dynamical zeta function Π_p (1 − t_p/|Λ_p|), w = 1/|Λ_p|^r.
	Zeta
)

func (f Function) weight(c *Cycle, r int) float64 {
	if f == Zeta {
		return math.Exp(-float64(r) * c.logStability())
	}
	return math.Exp(-c.logDeterminant(r))
}

// Observables are numbered in this order.
const (
	Stretching = iota // ln|Λ| of the leading multiplier, whose mean is the Lyapunov exponent
	Phase
	FirstIntegral // the first of [Cycle.Integrals]; the others follow
)

// An Expansion is a sequence of truncations F_1, F_2, … of F. It may be used from
// several goroutines at once.
type Expansion struct {
	// levels[n] holds the terms that enter at order n; levels[0] is empty.
	levels []level
	// logarithmic says that the levels are the series of ln F, and not that of F.
	logarithmic bool
	cut         bool
	// returnTime is the mean period per symbol of the cycles, weighted by 1/|Λ|.
	returnTime float64
}

// A level is the sum Σ_i weight_i exp(β integrals_{k,i} − s period_i) for each
// observable k.
type level struct {
	weight, period []float64
	integrals      [][]float64
	// uncertainty bounds the absolute error of each weight, and omitted the sum of
	// the weights that are not there at all.
	uncertainty []float64
	omitted     float64
	// cycles counts the prime cycles up to this order.
	cycles int
	// lowest is the least s that can pass for the leading zero at this order.
	lowest float64
}

func newExpansion(set Set, orders int) *Expansion {
	e := &Expansion{levels: make([]level, orders+1), cut: set.Cut}
	for n := range e.levels {
		e.levels[n].integrals = make([][]float64, FirstIntegral+len(set.Cycles[0].Integrals))
		e.levels[n].lowest = math.Inf(-1)
	}
	var time, symbols float64
	for i := range set.Cycles {
		c := &set.Cycles[i]
		weight := 1 / (1 + math.Exp(min(c.logStability(), 700)))
		time, symbols = time+weight*c.Period, symbols+weight*float64(c.length())
	}
	e.returnTime = time / symbols
	return e
}

// Orders returns the highest order.
func (e *Expansion) Orders() int { return len(e.levels) - 1 }

// admit counts a prime cycle from the given order on.
//
// Nothing escapes from a set faster than from any one of its cycles, so the true
// zero is at least −ln|Λ_p|/T_p. A truncation is allowed a factor e² more.
func (e *Expansion) admit(c *Cycle, order int) {
	lowest := -(c.logStability() + 2) / c.Period
	for n := order; n < len(e.levels); n++ {
		e.levels[n].cycles++
		e.levels[n].lowest = max(e.levels[n].lowest, lowest)
	}
}

func (l *level) add(weight, uncertainty, period float64, integrals []float64) {
	l.weight = append(l.weight, weight)
	l.uncertainty = append(l.uncertainty, uncertainty*math.Abs(weight))
	l.period = append(l.period, period)
	for k, integral := range integrals {
		l.integrals[k] = append(l.integrals[k], integral)
	}
}

// accumulate adds r rounds of the cycle to the integral of every observable.
func (c *Cycle) accumulate(integrals []float64, r int) {
	integrals[Stretching] += float64(r) * c.Multipliers[0].Log
	integrals[Phase] += float64(r) * c.Phase
	for k, integral := range c.Integrals {
		integrals[FirstIntegral+k] += float64(r) * integral
	}
}

// longestPeriod returns the greatest period of a term up to the given order.
func (e *Expansion) longestPeriod(order int) float64 {
	longest := 0.0
	if e.logarithmic {
		longest = float64(order) * e.returnTime
	}
	for _, l := range e.levels[:order+1] {
		for _, period := range l.period {
			longest = max(longest, period)
		}
	}
	return longest
}

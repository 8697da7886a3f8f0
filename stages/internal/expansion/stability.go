package expansion

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// MaxPseudocycles bounds the terms of an expansion ordered by stability.
const MaxPseudocycles = 2_000_000

// Cutoff returns the greatest |Λ| that an expansion ordered by stability keeps
// at the given order.
func Cutoff(order int) float64 { return math.Ldexp(1, order) }

// CompleteUpTo estimates the |Λ| below which the set lacks no cycle. Longer
// cycles are taken to be no less unstable than the least unstable of the two
// greatest lengths present; two, because the mildest family of cycles often has
// only even lengths.
func (s Set) CompleteUpTo() float64 {
	least := make([]float64, s.MaxLength+1)
	for i := range s.Cycles {
		c := &s.Cycles[i]
		if n, stability := c.length(), c.logStability(); least[n] == 0 || stability < least[n] {
			least[n] = stability
		}
	}
	least = slices.DeleteFunc(least, func(stability float64) bool { return stability == 0 })
	if len(least) == 0 {
		return 1
	}
	limit := math.Exp(slices.Min(least[max(0, len(least)-2):]))
	for _, o := range s.Omitted {
		limit = min(limit, 1/o.Weight)
	}
	return limit
}

// ByStability returns the expansion whose order N keeps every pseudocycle, or
// product of cycles, whose multipliers multiply to at most [Cutoff](N).
func ByStability(set Set, f Function, orders int) (*Expansion, error) {
	if err := set.check(); err != nil {
		return nil, err
	}
	search := pseudocycleSearch{e: newExpansion(set, orders), logCutoff: float64(orders) * math.Ln2}
	for i := range set.Cycles {
		c := &set.Cycles[i]
		if stability := c.logStability(); stability <= search.logCutoff {
			search.e.admit(c, search.order(stability))
			search.factors = append(search.factors, factor{c, stability, c.uncertainty(), f.powers(c, int(search.logCutoff/stability))})
		}
	}
	slices.SortStableFunc(search.factors, func(a, b factor) int { return cmp.Compare(a.logStability, b.logStability) })
	search.extend(search.factors, pseudocycle{weight: 1, integrals: make([]float64, len(search.e.levels[0].integrals))})
	if search.count > MaxPseudocycles {
		return nil, fmt.Errorf("the cutoff |Λ| ≤ %g admits more than the limit of %d pseudocycles", Cutoff(orders), MaxPseudocycles)
	}
	for _, o := range set.Omitted {
		if stability := -math.Log(o.Weight); stability <= search.logCutoff {
			search.e.levels[search.order(stability)].omitted += o.Weight
		}
	}
	return search.e, nil
}

// A factor is one prime cycle's factor of F, the series Σ_k powers[k] t_p^k.
type factor struct {
	cycle                     *Cycle
	logStability, uncertainty float64
	powers                    []jet[float64]
}

// powers expands exp(−Σ_r w_r t^r / r) up to t^highest, or until its terms, which
// fall faster than exponentially, no longer count.
func (f Function) powers(c *Cycle, highest int) []jet[float64] {
	const maxRepeats = 256
	if f == Zeta {
		highest = 1
	}
	logarithm := make([]jet[float64], min(highest, maxRepeats)+1)
	for r := 1; r < len(logarithm); r++ {
		logarithm[r].value = -f.weight(c, r) / float64(r)
	}
	return exponential(logarithm)
}

type pseudocycle struct {
	weight, uncertainty, period, logStability float64
	integrals                                 []float64
}

type pseudocycleSearch struct {
	e         *Expansion
	logCutoff float64
	factors   []factor
	count     int
}

func (s *pseudocycleSearch) order(logStability float64) int {
	return min(max(1, int(math.Ceil(logStability/math.Ln2))), s.e.Orders())
}

// extend adds every product of p with powers of the factors, which are sorted by
// rising instability.
func (s *pseudocycleSearch) extend(factors []factor, p pseudocycle) {
	var integrals []float64
	for i, f := range factors {
		if p.logStability+f.logStability > s.logCutoff {
			return
		}
		for k := 1; k < len(f.powers) && p.logStability+float64(k)*f.logStability <= s.logCutoff; k++ {
			s.count++
			if s.count > MaxPseudocycles {
				return
			}
			integrals = append(integrals[:0], p.integrals...)
			f.cycle.accumulate(integrals, k)
			repeats := float64(k)
			longer := pseudocycle{
				weight:       p.weight * f.powers[k].value,
				uncertainty:  p.uncertainty + repeats*f.uncertainty,
				period:       p.period + repeats*f.cycle.Period,
				logStability: p.logStability + repeats*f.logStability,
				integrals:    integrals,
			}
			s.e.levels[s.order(longer.logStability)].add(longer.weight, longer.uncertainty, longer.period, integrals)
			s.extend(factors[i+1:], longer)
		}
	}
}

package expansion

import (
	"maps"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A Term is one order of 1/ζ = 1 − Σ_n (Fundamental_n + Curvature_n).
type Term struct{ Fundamental, Curvature float64 }

// ZetaTerms returns the terms of the dynamical zeta function at s, for each
// order from 1.
//
// Cycles and pseudocycles with the same number of each symbol shadow each
// other. Where there are as many of either sign, as in t_011 − t_01 t_1, their sum
// is a curvature term: it would vanish if the map's branches were straight. Where
// the grammar leaves the signs unbalanced, the sum is fundamental.
func ZetaTerms(set Set, orders int, s float64) []Term {
	weights, counts := newPolynomial(orders), newPolynomial(orders)
	for i := range set.Cycles {
		c := &set.Cycles[i]
		weights.addRepeats(c.Word, math.Exp(-c.logStability()-s*c.Period))
		counts.addRepeats(c.Word, 1)
	}
	for _, o := range set.Omitted {
		counts.addRepeats(o.Word, 1)
	}
	weights, counts = weights.zeta(), counts.zeta()

	terms := make([]Term, orders)
	for n := 1; n <= orders; n++ {
		for _, content := range weights.contents(n) {
			if weight := weights.at(n, content); counts.at(n, content).value() == 0 {
				terms[n-1].Curvature -= weight.value()
			} else {
				terms[n-1].Fundamental -= weight.value()
			}
		}
	}
	return terms
}

// A content says how often each symbol is in a word of known length. Those after 0 are
// digits in a base above the greatest length, so contents add as words are joined. Past
// twelve symbols the number wraps, and serves as a hash.
type content uint64

func contentOf(w symbolic.Word) (c content) {
	for i := range len(w) {
		digit := content(min(symbolic.Number(w[i]), 1))
		for range symbolic.Number(w[i]) - 1 {
			digit *= symbolic.MaxLength + 1
		}
		c += digit
	}
	return c
}

// A polynomial has a coefficient for each length and content.
type polynomial []map[content]*sum

func newPolynomial(orders int) polynomial {
	p := make(polynomial, orders+1)
	for n := range p {
		p[n] = map[content]*sum{}
	}
	return p
}

func (p polynomial) at(n int, c content) *sum {
	if p[n][c] == nil {
		p[n][c] = new(sum)
	}
	return p[n][c]
}

// contents lists those of length n in a fixed order, on which the rounding of sums depends.
func (p polynomial) contents(n int) []content { return slices.Sorted(maps.Keys(p[n])) }

// addRepeats adds a prime cycle to the sum over periodic points, Σ_r n_p t^r.
func (p polynomial) addRepeats(w symbolic.Word, t float64) {
	n, once := len(w), contentOf(w)
	for r, power := 1, t; r*n < len(p); r, power = r+1, power*t {
		p.at(r*n, content(r)*once).add(float64(n) * power)
	}
}

// zeta turns the sum over periodic points into Π_p (1 − t_p). On whole numbers
// every step is exact.
func (p polynomial) zeta() polynomial {
	c := newPolynomial(len(p) - 1)
	c.at(0, 0).add(1)
	for n := 1; n < len(p); n++ {
		for m := 1; m <= n; m++ {
			for _, j := range p.contents(m) {
				for k, earlier := range c[n-m] {
					c.at(n, j+k).add(-p[m][j].value() * earlier.value())
				}
			}
		}
		for _, total := range c[n] {
			*total = sum{high: total.value() / float64(n)}
		}
	}
	return c
}

package expansion

import (
	"math"
	"strings"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A Term is one order of 1/ζ = 1 − Σ_n (Fundamental_n + Curvature_n).
type Term struct{ Fundamental, Curvature float64 }

// ZetaTerms returns the terms of the dynamical zeta function at s, for each
// order from 1.
//
// Cycles and pseudocycles with the same numbers of 0s and of 1s shadow each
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
		for ones, weight := range weights[n] {
			if counts[n][ones].value() == 0 {
				terms[n-1].Curvature -= weight.value()
			} else {
				terms[n-1].Fundamental -= weight.value()
			}
		}
	}
	return terms
}

// A polynomial has at [n][k] the coefficient for n symbols, k of which are 1.
type polynomial [][]sum

func newPolynomial(orders int) polynomial {
	p := make(polynomial, orders+1)
	for n := range p {
		p[n] = make([]sum, n+1)
	}
	return p
}

// addRepeats adds a prime cycle to the sum over periodic points, Σ_r n_p t^r.
func (p polynomial) addRepeats(w symbolic.Word, t float64) {
	n, ones := len(w), strings.Count(string(w), "1")
	for r, power := 1, t; r*n < len(p); r, power = r+1, power*t {
		p[r*n][r*ones].add(float64(n) * power)
	}
}

// zeta turns the sum over periodic points into Π_p (1 − t_p). On whole numbers
// every step is exact.
func (p polynomial) zeta() polynomial {
	c := newPolynomial(len(p) - 1)
	c[0][0].add(1)
	for n := 1; n < len(p); n++ {
		for m := 1; m <= n; m++ {
			for j, points := range p[m] {
				for k, earlier := range c[n-m] {
					c[n][j+k].add(-points.value() * earlier.value())
				}
			}
		}
		for k, total := range c[n] {
			c[n][k] = sum{high: total.value() / float64(n)}
		}
	}
	return c
}

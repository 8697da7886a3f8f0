package expansion

import (
	"cmp"
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

const epsilon = 0x1p-52

// A Cycle is what an expansion needs to know of a prime cycle.
type Cycle struct {
	// Word is the cycle's itinerary. One that has none gives its name there, and its Length.
	Word          symbolic.Word
	Length        int
	Period, Phase float64
	// Multipliers are the transverse ones, by falling modulus.
	Multipliers []schur.Multiplier
	// Integrals holds the integral of each observable over the cycle.
	Integrals []float64
	// Accuracy bounds the absolute error of the period, the phase and ln|Λ|.
	Accuracy float64
}

func (c *Cycle) length() int { return cmp.Or(c.Length, len(c.Word)) }

// An Omission is a cycle that exists but is not in the set.
type Omission struct {
	Word symbolic.Word
	// Weight bounds 1/|Λ|. It is zero when no bound is known.
	Weight float64
}

// A Set holds the prime cycles up to some length.
type Set struct {
	Cycles    []Cycle
	Omitted   []Omission
	MaxLength int
	// Cut says that part of the attractor was left out on purpose. Otherwise the
	// true escape rate is zero, and any other value is a measure of error.
	Cut bool
}

func (s Set) check() error {
	if len(s.Cycles) == 0 {
		return fmt.Errorf("there are no cycles up to length %d to expand in", s.MaxLength)
	}
	for _, c := range s.Cycles {
		if len(c.Multipliers) == 0 || !(c.Multipliers[0].Log > 0) {
			return fmt.Errorf("cycle %s is not unstable, so it may be an attractor, or the centre of an island of regular motion; a cycle expansion holds only for chaos", c.Word)
		}
		sum := c.Period + c.Phase + c.Accuracy + c.logStability() + c.logDeterminant(1)
		for _, integral := range c.Integrals {
			sum += integral
		}
		if math.IsNaN(sum) || math.IsInf(sum, 0) || c.Period <= 0 {
			return fmt.Errorf("cycle %s has no finite weight: period %g, phase %g, multipliers %v, integrals %v",
				c.Word, c.Period, c.Phase, c.Multipliers, c.Integrals)
		}
	}
	return nil
}

// logStability returns ln|Λ_p|, where Λ_p is the product of the expanding multipliers.
func (c *Cycle) logStability() float64 {
	sum := 0.0
	for _, m := range c.Multipliers {
		sum += max(m.Log, 0)
	}
	return sum
}

// logDeterminant returns ln|det(1 − M^r)|, from
//
//	|1 − e^{x+iφ}|² = (e^x − 1)² + 4 e^x sin²(φ/2),
//
// which does not cancel near Λ = 1. An expanding e^x is factored out first.
func (c *Cycle) logDeterminant(r int) float64 {
	sum := 0.0
	for _, m := range c.Multipliers {
		x := float64(r) * m.Log
		sum += max(x, 0)
		x = -math.Abs(x)
		if x > -40 {
			gap, sin := math.Expm1(x), math.Sin(float64(r)*m.Angle/2)
			sum += math.Log(gap*gap+4*(1+gap)*sin*sin) / 2
		}
	}
	return sum
}

// uncertainty returns the relative error of the cycle's weight. A multiplier near
// 1 magnifies it, and the exponential adds its rounding.
func (c *Cycle) uncertainty() float64 {
	stability := c.logStability()
	return (c.Accuracy + epsilon*(2+stability)) * max(1, math.Exp(stability-c.logDeterminant(1)))
}

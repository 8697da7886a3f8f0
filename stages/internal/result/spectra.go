package result

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/schur"
)

// Spectra holds a set of cycles, and the spectrum of each.
type Spectra struct {
	Set     Cycles
	Spectra []Spectrum
}

type Spectrum struct {
	// Transverse holds the multipliers that are not marginal, by falling modulus.
	Transverse []schur.Multiplier
	// Marginal holds ln|Λ| of the others, as computed.
	Marginal []float64
}

// Accuracy estimates the absolute error of cycle i's period, phase and ln|Λ|,
// from the two errors that can be measured and the number of segments.
func (s Spectra) Accuracy(i int) float64 {
	cycle := &s.Set.Cycles[i]
	measured := max(cycle.Residual, floats.Norm(s.Spectra[i].Marginal, math.Inf(1)), 1e-14)
	return 4 * measured * float64(cycle.Orbit.Len())
}

// Exponent returns the leading Floquet exponent of cycle i that is not marginal.
func (s Spectra) Exponent(i int) float64 {
	return s.Spectra[i].Transverse[0].Log / s.Set.Cycles[i].Orbit.Period()
}

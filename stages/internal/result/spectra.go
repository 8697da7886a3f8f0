package result

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
)

// Spectra holds a set of cycles, and the spectrum of each.
type Spectra struct {
	Set     Cycles
	Spectra []Spectrum
	// Leading, if not 0, is the number of transverse multipliers that were asked for.
	Leading int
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

// Unstable returns the number of directions in which cycle i is surely unstable.
func (s Spectra) Unstable(i int) (count int) {
	for _, m := range s.Spectra[i].Transverse {
		if m.Log > max(1e-7, 1000*s.Accuracy(i)) {
			count++
		}
	}
	return count
}

// Partial reports whether some multipliers were left out.
func (s Spectra) Partial(sys *model.System) bool {
	motion := sys.Motion(s.Set.Stepping)
	return len(s.Spectra[0].Marginal)+len(s.Spectra[0].Transverse) < len(motion.Free())
}

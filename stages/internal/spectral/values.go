package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A Sampler gives the values of fields at evenly spaced points, from x = 0.
type Sampler struct {
	domain Domain
	fft    *fourier.FFT
	modes  []complex128
}

// NewSampler returns a sampler for more than twice as many points as there are modes.
func (d Domain) NewSampler(points int) *Sampler {
	return &Sampler{d, fourier.NewFFT(points), make([]complex128, points/2+1)}
}

// Values returns a derivative of a field in a state, of an order from 0.
func (s *Sampler) Values(x []float64, field, order int) []float64 {
	for mode := range s.domain.Modes + 1 {
		i := s.domain.Index(field, mode)
		s.modes[mode] = complex(x[i], x[i+1]) * operator{{order: order, weight: 1}}.symbol(1, float64(mode)*s.domain.Wavenumber())[0]
	}
	return s.fft.Sequence(nil, s.modes)
}

// eachPoint calls visit at each point of a grid, with the time, the place and some jets of a state.
func (f Formulas) eachPoint(x []float64, jets []int, points int, visit func(variables []float64)) {
	sampler, values := f.NewSampler(points), make([][]float64, len(jets))
	for i, v := range jets {
		field, order, _ := f.jet(v)
		values[i] = sampler.Values(x, field, order)
	}
	variables := make([]float64, f.Width())
	copy(variables[:f.Place()], x)
	for j := range points {
		variables[f.Place()] = f.place(j, points)
		for i, v := range jets {
			variables[v] = values[i][j]
		}
		visit(variables)
	}
}

// Project returns the coefficients of a formula in the place, and the size of what
// lies beyond the last mode, relative to the whole. That is NaN if it is not finite.
func (f Formulas) Project(profile expression.Node) (coefficients []float64, lost float64) {
	points := 1024
	for points < 16*f.Modes {
		points *= 2
	}
	program, values := f.Graph.Compile(profile), make([]float64, 0, points)
	f.eachPoint(nil, nil, points, func(variables []float64) {
		values = append(values, 0)
		program.Evaluate(values[len(values)-1:], variables)
	})
	modes, whole := fourier.NewFFT(points).Coefficients(nil, values), 0.0
	for mode, z := range modes {
		if whole = math.Hypot(whole, cmplx.Abs(z)); mode > f.Modes {
			lost = math.Hypot(lost, cmplx.Abs(z))
		}
	}
	if !(whole < math.Inf(1)) {
		return nil, math.NaN()
	}
	for _, z := range modes[:f.Modes+1] {
		for _, part := range []float64{real(z), imag(z)} {
			// Rounding must not give a mean, or a phase, to a profile that has none.
			if math.Abs(part) < 2e-15*whole {
				part = 0
			}
			coefficients = append(coefficients, part/float64(points))
		}
	}
	return coefficients, lost / max(whole, math.SmallestNonzeroFloat64)
}

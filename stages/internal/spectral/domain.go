// Package spectral solves partial differential equations for real fields on a
// periodic interval. A state holds the fields' Fourier coefficients. The linear part
// of the equations is integrated exactly, mode by mode; the rest is evaluated on a
// grid (the pseudospectral method), and enters by exponential time differencing.
package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// The limits of a domain, and of the order of a derivative.
const (
	MaxModes  = 4096
	MaxFields = 8
	MaxOrder  = 32
)

// A Domain carries some fields, each with the Fourier modes 0 to Modes.
//
// It also numbers the variables of formulas: the coefficients, the time, a spare
// one, the place, the jets (the fields and their derivatives there), and the means.
type Domain struct {
	Length        float64
	Modes, Fields int
}

// Coefficients returns how many numbers the fields take in a state.
func (d Domain) Coefficients() int { return d.Fields * 2 * (d.Modes + 1) }

// Index returns the position of a mode's real part. The imaginary part follows it.
func (d Domain) Index(field, mode int) int { return 2 * (field*(d.Modes+1) + mode) }

// Place is the variable x − Length/2, which a reflection turns into its negative.
func (d Domain) Place() int { return d.Coefficients() + 2 }

// Jet returns the variable that is a derivative of a field, of an order from 0.
func (d Domain) Jet(field, order int) int { return d.Place() + 1 + order*d.Fields + field }

// Mean returns the variable that is mean number i.
func (d Domain) Mean(i int) int { return d.Jet(0, MaxOrder+1) + i }

// jet is the inverse of Jet.
func (d Domain) jet(variable int) (field, order int, ok bool) {
	i := variable - d.Jet(0, 0)
	return i % d.Fields, i / d.Fields, i >= 0 && variable < d.Mean(0)
}

// Wavenumber returns that of mode 1.
func (d Domain) Wavenumber() float64 { return 2 * math.Pi / d.Length }

// WithModes returns the same domain at another resolution.
func (d Domain) WithModes(modes int) Domain { return Domain{d.Length, modes, d.Fields} }

// Planes returns the action of translations, mode 1 first. A phase θ moves the
// fields toward larger x by θ·Length/2π, which multiplies mode K by exp(−iKθ).
func (d Domain) Planes() (planes []symmetry.Plane) {
	for mode := 1; mode <= d.Modes; mode++ {
		for field := range d.Fields {
			planes = append(planes, symmetry.Plane{X: d.Index(field, mode), Y: d.Index(field, mode) + 1, Mode: -mode})
		}
	}
	return planes
}

// Flip returns the coefficients, and then the variables of formulas, whose sign
// changes with x → −x, given which fields change theirs.
func (d Domain) Flip(odd []bool) (coefficients, local []int) {
	local = []int{d.Place()}
	for field, odd := range odd {
		for mode := range d.Modes + 1 {
			if odd {
				coefficients = append(coefficients, d.Index(field, mode))
			} else {
				coefficients = append(coefficients, d.Index(field, mode)+1)
			}
		}
		for order := range MaxOrder + 1 {
			if odd == (order%2 == 0) {
				local = append(local, d.Jet(field, order))
			}
		}
	}
	return coefficients, local
}

// Resample returns a state of the domain with another number of modes: cut short,
// or padded with zeros. What follows the coefficients is kept.
func (d Domain) Resample(x []float64, modes int) []float64 {
	to := d.WithModes(modes)
	y := make([]float64, to.Coefficients())
	for field := range d.Fields {
		copy(y[to.Index(field, 0):to.Index(field+1, 0)], x[d.Index(field, 0):d.Index(field+1, 0)])
	}
	return append(y, x[d.Coefficients():]...)
}

// Tail returns the size of a state's last few modes up to some, and of all beyond
// them, relative to the whole. Each field is taken on its own, and the largest counts.
func (d Domain) Tail(x []float64, modes int) (tail float64) {
	for field := range d.Fields {
		end := x[:d.Index(field+1, 0)]
		if whole := floats.Norm(end[d.Index(field, 0):], 2); whole > 1e-12*floats.Norm(x, 2) {
			tail = max(tail, floats.Norm(end[d.Index(field, max(modes+1-lastFew(modes), 1)):], 2)/whole)
		}
	}
	return tail
}

// lastFew is the number of modes that stand for the end of a spectrum. One would not
// do, since a symmetric state has only every second or third.
func lastFew(modes int) int { return min(max(3, modes/8), modes) }

// Formulas are functions of a domain's variables.
type Formulas struct {
	Domain
	Graph *expression.Graph
	// Means holds, for each variable that is a mean over x, what it is the mean of.
	Means []expression.Node
}

// Clone returns formulas that can grow on their own.
func (f Formulas) Clone() Formulas {
	return Formulas{f.Domain, f.Graph.Clone(), f.Means[:len(f.Means):len(f.Means)]}
}

// Width returns the number of variables.
func (f Formulas) Width() int { return f.Mean(len(f.Means)) }

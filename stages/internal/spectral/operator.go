package spectral

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A term adds weight times a derivative of the field source to the rate of the field target.
type term struct {
	target, source, order int
	weight                float64
}

// An operator is a linear differential operator with constant coefficients.
type operator []term

// symbol returns the matrix, by rows, by which the operator multiplies a Fourier mode.
func (l operator) symbol(fields int, wavenumber float64) []complex128 {
	m := make([]complex128, fields*fields)
	for _, t := range l {
		m[t.target*fields+t.source] += complex(t.weight*math.Pow(wavenumber, float64(t.order)), 0) * []complex128{1, 1i, -1, -1i}[t.order%4]
	}
	return m
}

// growth returns the fastest rate at which a wave grows, and the error of that rate.
func (l operator) growth(fields int, wavenumber float64) (rate, doubt float64) {
	symbol := l.symbol(fields, wavenumber)
	if fields == 1 {
		return real(symbol[0]), 0
	}
	m := mat.NewDense(2*fields, 2*fields, nil)
	for k, z := range symbol {
		i, j := 2*(k/fields), 2*(k%fields)
		m.Set(i, j, real(z))
		m.Set(i, j+1, -imag(z))
		m.Set(i+1, j, imag(z))
		m.Set(i+1, j+1, real(z))
	}
	var eigen mat.Eigen
	if !(mat.Norm(m, 1) < 1e150) || !eigen.Factorize(m, mat.EigenNone) {
		return 0, math.Inf(1)
	}
	rate = math.Inf(-1)
	for _, z := range eigen.Values(nil) {
		// A double eigenvalue has only half the digits.
		rate, doubt = max(rate, real(z)), max(doubt, 1e-7*cmplx.Abs(z))
	}
	return rate, doubt
}

// An IllPosed equation lets ever shorter waves grow ever faster, so that its
// solutions do not converge as modes are added.
type IllPosed struct {
	// Power is that of the wavenumber in the growth rate.
	Power float64
	// The derivative of order Order of the field Source, in the equation of the field Target, is to blame.
	Target, Source, Order int
}

func (e *IllPosed) Error() string {
	return fmt.Sprintf("a wave of wavenumber k grows at a rate that rises as k^%.2g, without bound", e.Power)
}

// power returns that of the wavenumber in the growth rate of the shortest waves
// whose rate is known, or 0 if they do not grow.
func (l operator) power(d Domain) (power float64) {
	previous := 0.0
	for octave := range 48 {
		rate, doubt := l.growth(d.Fields, math.Ldexp(d.Wavenumber(), octave))
		if size := math.Abs(rate); size > doubt && size < math.Inf(1) {
			if power = 0; rate > 0 && previous > 0 {
				power = math.Log2(rate / previous)
			}
		} else if doubt < previous {
			power = 0
		}
		previous = rate
	}
	if power < 0.2 {
		return 0
	}
	return power
}

// check blames the term without which the operator is best, and of those the highest.
func (l operator) check(d Domain) *IllPosed {
	power := l.power(d)
	if power == 0 {
		return nil
	}
	worst, least := l[0], math.Inf(1)
	for i, t := range l {
		if rest := slices.Delete(slices.Clone(l), i, i+1).power(d); rest < least-0.1 || rest < least+0.1 && t.order > worst.order {
			worst, least = t, rest
		}
	}
	return &IllPosed{power, worst.target, worst.source, worst.order}
}

// slopes returns the terms of the rates' linearisation, and the formula for each one's weight.
func (e *Equation) slopes(f Formulas) (terms operator, weights []expression.Node) {
	for field, rate := range e.rates {
		for _, v := range f.jets(rate) {
			source, order, _ := f.jet(v)
			terms, weights = append(terms, term{field, source, order, 0}), append(weights, f.partial(rate, v))
		}
	}
	return terms, weights
}

// CheckPosed returns the fault of an equation that is ill-posed whatever the fields
// are. It can tell if each rate's highest derivatives have constant weights.
func (e *Equation) CheckPosed() *IllPosed {
	f := e.Clone()
	terms, weights := e.slopes(f)
	for i, t := range terms {
		outranks := func(u term) bool { return u.target == t.target && u.order > t.order }
		if _, constant := f.Graph.Value(weights[i]); !constant && t.order > 0 && !slices.ContainsFunc(e.linear, outranks) {
			return nil
		}
	}
	return e.linear.check(e.Domain)
}

// frozen calls visit with the rates' linearisation at each point of a state.
func (e *Equation) frozen(x []float64, visit func(operator)) {
	f := e.Clone()
	terms, weights := e.slopes(f)
	program, values := f.Graph.Compile(weights...), make([]float64, len(weights))
	f.eachPoint(x, f.jets(weights...), e.Points(e.Modes), func(variables []float64) {
		program.Evaluate(values, variables)
		for i := range terms {
			terms[i].weight = values[i]
		}
		visit(terms)
	})
}

// CheckPosedAt returns the fault of an equation that is ill-posed somewhere in a state.
func (e *Equation) CheckPosedAt(x []float64) (fault *IllPosed) {
	const tried = 32
	point, stride := 0, max(e.Points(e.Modes)/tried, 1)
	e.frozen(x, func(l operator) {
		// A weight that vanishes somewhere may be rounded to either sign there.
		if point++; fault == nil && point%stride == 0 {
			fault = l.check(e.Domain)
		}
	})
	return fault
}

// stiffness finds the fields whose own highest derivative is even and has a weight
// that varies, as in u·u_xx. It returns for each field the middle of that weight's
// range over some states, or nil if there is no such field. Moving so much into the
// linear part leaves a remainder that long steps can bear.
func (e *Equation) stiffness(states [][]float64) []float64 {
	f := e.Clone()
	terms, weights := e.slopes(f)
	var middles []float64
	for field := range e.rates {
		i := terms.highest(field)
		if i < 0 || terms[i].order == 0 || terms[i].order%2 == 1 {
			continue
		}
		if _, constant := f.Graph.Value(weights[i]); constant {
			continue
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, x := range states {
			e.frozen(x, func(l operator) { low, high = min(low, l[i].weight), max(high, l[i].weight) })
		}
		if middles == nil {
			middles = make([]float64, e.Fields)
		}
		if middle := (low + high) / 2; math.Abs(middle) < math.Inf(1) {
			middles[field] = middle
		}
	}
	return middles
}

// highest returns the position of a field's highest derivative in its own rate, or −1.
func (l operator) highest(field int) (found int) {
	found = -1
	for i, t := range l {
		if t.target == field && t.source == field && (found < 0 || t.order > l[found].order) {
			found = i
		}
	}
	return found
}

// linearPart returns the operator that is integrated exactly, given a stiffness.
func (e *Equation) linearPart(stiffness [MaxFields]float64) operator {
	l := slices.Clone(e.linear)
	for field, weight := range stiffness {
		if weight != 0 {
			terms, _ := e.slopes(e.Clone())
			t := terms[terms.highest(field)]
			l = slices.DeleteFunc(l, func(u term) bool { u.weight = 0; return u == t })
			l = append(l, term{field, field, t.order, weight})
		}
	}
	return l
}

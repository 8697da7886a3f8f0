package shooting

import (
	"fmt"
	"math"
	"slices"
)

const (
	// rounding is the least residual there can be. One below noise that stops
	// falling is rounding error too, amplified by the segments.
	rounding = 2e-15
	noise    = 1e-11
)

// Refine closes the orbit by the damped Newton's method of Budanur, Borrero-
// Echeverry and Cvitanović, Chaos 25, 073112 (2015), Appendix A. The unknowns
// are every segment's point, time and phase, and each point moves at right
// angles to its velocity and to its group tangent.
//
// Jacobians are renewed only while the residual falls slowly. Unless thorough is
// set, the last step is taken on trust when the fall so far predicts rounding
// error; Survey measures what it gave.
func (s *Solver) Refine(maxIterations int, thorough bool) error {
	residual, err := s.shoot(true, nil)
	fresh, fall, leaps := true, 1.0, 0
	for iteration := 0; err == nil && residual >= rounding && iteration < maxIterations; iteration++ {
		s.newtonStep()
		s.previous.copyFrom(&s.orbit)
		if !thorough && fall < 1e-3 && residual*fall < rounding/4 {
			s.move(1)
			return nil
		}
		next := s.try(1)
		// Near an equilibrium or a cusp, the right step may first raise the residual,
		// and damping would only creep. A few such leaps are let through.
		if leap := fresh && residual > noise && next >= residual && next < 0.05 && leaps < 5; leap {
			leaps++
		} else if next >= residual {
			if residual < noise {
				s.orbit.copyFrom(&s.previous)
				return nil
			}
			if next, err = s.damp(residual, fresh); err != nil {
				return err
			}
		}
		fall, residual, fresh = next/residual, next, false
		if residual < noise && fall > 0.1 {
			return nil
		}
		if fall > 1e-3 && residual > noise {
			residual, err = s.shoot(true, nil)
			fresh = true
		}
	}
	if err == nil && residual >= noise {
		err = fmt.Errorf("the residual is still %.1e after %d iterations", residual, maxIterations)
	}
	return err
}

// try takes a fraction of the Newton step, and returns the residual there.
func (s *Solver) try(fraction float64) float64 {
	if s.move(fraction) {
		if residual, err := s.shoot(false, nil); err == nil && !math.IsNaN(residual) {
			return residual
		}
	}
	return math.Inf(1)
}

// damp shortens a step that failed until it lowers the residual. A step from old
// Jacobians is undone instead, so that they can be renewed.
func (s *Solver) damp(residual float64, fresh bool) (float64, error) {
	if !fresh {
		s.orbit.copyFrom(&s.previous)
		return residual, nil
	}
	for fraction := 0.5; fraction > 1.0/512; fraction /= 2 {
		if next := s.try(fraction); next < residual {
			return next, nil
		}
	}
	return residual, fmt.Errorf("the iteration stalls at a residual of %.1e", residual)
}

// newtonStep solves, for each segment's Δx, Δτ and Δθ,
//
//	Δx[i+1] = mismatch[i] + D·J[i]·Δx[i] + v[i+1]·Δτ[i] − t[i+1]·Δθ[i].
//
// The constraints make Δx transverse. So in the frame at point i+1, the
// transverse rows involve Δx alone, and the marginal ones then give Δτ and Δθ.
func (s *Solver) newtonStep() {
	n, dim, marginal, m := s.orbit.Len(), s.dim, s.marginal, s.transverse
	s.along, s.across = resize(s.along, n*marginal), resize(s.across, n*m)
	for i := range n {
		inFrame(s.x, s.frame(i+1), s.mismatches[i*dim:][:dim], dim)
		copy(s.along[i*marginal:], s.x[:marginal])
		copy(s.across[i*m:], s.x[marginal:])
	}
	s.cyclic.solve(s.maps[marginal*m:], dim*m, s.across, m)
	for i := range n {
		along, directions := s.along[i*marginal:][:marginal], s.directions[(i+1)%n*marginal*marginal:]
		for r := marginal - 1; r >= 0; r-- {
			drift := along[r] + dot(s.across[i*m:][:m], s.maps[(i*dim+r)*m:]) + dot(along[r+1:], directions[r*marginal+r+1:])
			along[r] = -drift / directions[r*marginal+r]
		}
	}
}

// move takes a fraction of the Newton step from the previous orbit, and reports
// whether every segment still runs forward.
func (s *Solver) move(fraction float64) bool {
	o := &s.orbit
	o.copyFrom(&s.previous)
	for i := range o.Len() {
		point, basis := o.Point(i), s.frame(i)[s.marginal*s.dim:]
		for j := range point {
			shift := 0.0
			for k, across := range s.across[i*s.transverse:][:s.transverse] {
				shift += across * basis[k*s.dim+j]
			}
			point[j] += fraction * shift
		}
		o.Times[i] += fraction * s.along[i*s.marginal]
		if s.marginal == 2 {
			o.Phases[i] -= fraction * s.along[2*i+1]
		}
	}
	return slices.Min(o.Times) > 0
}

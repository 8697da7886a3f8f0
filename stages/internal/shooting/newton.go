package shooting

import (
	"fmt"
	"slices"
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
	const (
		rounding = 2e-15
		// A residual under this that stops falling is rounding error, amplified.
		noise        = 1e-11
		leastDamping = 1.0 / 256
	)
	residual, err := s.shoot(true, nil)
	if err != nil {
		return err
	}
	fresh, fall := true, 1.0
	for range maxIterations {
		if residual < rounding {
			return nil
		}
		s.newtonStep()
		s.previous.copyFrom(&s.orbit)
		if !thorough && fall < 1e-3 && residual*fall < rounding/4 {
			s.move(1)
			return nil
		}
		damping, next := 1.0, residual
		for ; damping >= leastDamping; damping /= 2 {
			if s.move(damping) {
				next, _ = s.shoot(false, nil)
			}
			if next < residual || !fresh || residual < noise {
				break
			}
		}
		if !(next < residual) {
			if s.orbit.copyFrom(&s.previous); residual < noise {
				return nil
			} else if fresh {
				return fmt.Errorf("Newton's method stalls at a residual of %.1e", residual) //nolint:staticcheck // Newton is a name.
			}
			next = residual
		}
		if fall, residual, fresh = next/residual, next, false; residual < noise && fall > 0.1 {
			return nil
		}
		if fall > 1e-3 && residual > noise {
			if residual, err = s.shoot(true, nil); err != nil {
				return err
			}
			fresh = true
		}
	}
	if residual < noise {
		return nil
	}
	return fmt.Errorf("the residual is still %.1e after %d iterations", residual, maxIterations)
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
		if o.Times[i] += fraction * s.along[i*s.marginal]; s.marginal == 2 {
			o.Phases[i] -= fraction * s.along[2*i+1]
		}
	}
	return slices.Min(o.Times) > 0
}

package shooting

import (
	"fmt"
	"math"
	"slices"
)

const (
	// rounding is the least residual there can be. One below the noise that stops
	// falling is rounding error too, amplified by the segments. A map's are one step long.
	rounding            = 2e-15
	flowNoise, mapNoise = 1e-11, 1e-14
)

// Refine closes the orbit by the damped Newton's method of Budanur, Borrero-
// Echeverry and Cvitanović, Chaos 25, 073112 (2015), Appendix A. The unknowns
// are every segment's point, and its time and phase where those are marginal.
// Each point moves at right angles to its marginal directions.
//
// Jacobians are renewed only while the residual falls slowly. Unless thorough is
// set, the last step is taken on trust when the fall so far predicts rounding
// error; Residual measures what it gave. An iteration that ends short of rounding
// error fails only if it is above the tolerance.
func (s *Solver) Refine(maxIterations int, tolerance float64, thorough bool) error {
	noise := flowNoise
	if s.system.Discrete {
		noise = mapNoise
	}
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
			if next, err = s.damp(residual, fresh); err != nil && residual <= tolerance {
				s.orbit.copyFrom(&s.previous)
				return nil
			} else if err != nil {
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
	if err == nil && !(residual < noise || residual <= tolerance) {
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
	s.splitMismatches()
	if m := s.transverse; m > 0 {
		s.cyclic.solve(s.maps[s.marginal*m:], s.size*m, s.across, m)
	}
	s.solveAlong()
}

// splitMismatches stores the marginal and the transverse part of each mismatch
// in along and across.
func (s *Solver) splitMismatches() {
	n, marginal, m := s.orbit.Len(), s.marginal, s.transverse
	s.along, s.across = resize(s.along, n*marginal), resize(s.across, n*m)
	s.mended = append(s.mended[:0], s.mismatches...)
	for i := range n {
		s.inFrame(s.x, i+1, s.mismatches[i*s.dim:][:s.dim])
		copy(s.along[i*marginal:], s.x[:marginal])
		copy(s.across[i*m:], s.x[marginal:s.size])
	}
}

// solveAlong turns along into the changes of time and phase that go with the step across.
func (s *Solver) solveAlong() {
	n, marginal, m := s.orbit.Len(), s.marginal, s.transverse
	for i := range n {
		along, directions := s.along[i*marginal:][:marginal], s.directions[(i+1)%n*marginal*marginal:]
		for r := marginal - 1; r >= 0; r-- {
			drift := along[r] + dot(s.across[i*m:][:m], s.maps[(i*s.size+r)*m:]) + dot(along[r+1:], directions[r*marginal+r+1:])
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
		point, basis := o.Point(i), s.frame(i)[s.marginal*s.size:]
		for j, coordinate := range s.framer.spanned {
			shift := 0.0
			for k, across := range s.across[i*s.transverse:][:s.transverse] {
				shift += across * basis[k*s.size+j]
			}
			point[coordinate] += fraction * shift
		}
		for _, j := range s.slaved {
			o.Point(i + 1)[j] += fraction * s.mended[i*s.dim+j]
		}
		if s.system.Autonomous() {
			o.Times[i] += fraction * s.along[i*s.marginal]
		}
		if s.system.Group.Continuous() {
			o.Phases[i] -= o.Element(i).Sense() * fraction * s.along[(i+1)*s.marginal-1]
		}
	}
	return slices.Min(o.Times) > 0
}

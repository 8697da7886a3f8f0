package shooting

import (
	"errors"
	"math"
	"slices"
)

// The ways in which Approach gives up.
var (
	ErrStalled     = errors.New("the iteration stalls short of a closed orbit")
	ErrPeriod      = errors.New("the period drifts far from its guess")
	ErrEquilibrium = errors.New("the orbit shrinks onto an equilibrium or a traveling wave")
)

// A Goal says when Approach has arrived, and when it gives up.
type Goal struct {
	// Mismatch is the length, of all mismatches together, that is aimed for.
	Mismatch      float64
	MaxIterations int
	// Patience is the number of iterations in which that length must halve.
	Patience int
	// LeastSpeed is the speed below which an orbit is taken to be at rest.
	LeastSpeed float64
}

// Approach closes an orbit from a rough guess, by the trust-region method of
// Levenberg and Marquardt with Nielsen's rule for the damping (Report IMM-REP-1999-05,
// Technical University of Denmark). Its steps are the shortest that serve, so it
// also closes an orbit that is one of a family, where Newton's method has no step.
// It measures lengths in the system's coordinates, which should all be of size 1.
func (s *Solver) Approach(goal Goal) error {
	if _, err := s.shoot(true, nil); err != nil {
		return err
	}
	period, cost := s.orbit.Period(), s.cost()
	damping, growth := min(cost, 0.1), 2.0
	for iteration, mark, marked := 0, cost, 0; cost > goal.Mismatch*goal.Mismatch; iteration++ {
		if cost < mark/4 {
			mark, marked = cost, iteration
		}
		switch ratio := s.orbit.Period() / period; {
		case iteration >= goal.MaxIterations || iteration-marked >= goal.Patience || damping > 30:
			return ErrStalled
		case ratio < 0.6 || ratio > 1.6:
			return ErrPeriod
		}
		next, foreseen := s.descend(damping, cost, goal.Mismatch*goal.Mismatch)
		if !(next < cost) {
			damping, growth = max(damping, 1e-6)*2*growth, 2*growth
			continue
		}
		gain := 2*(cost-next)/(cost-foreseen) - 1
		damping, growth = damping*max(0.2, 1-gain*gain*gain), 2
		// Near the orbit, the damping must vanish with the mismatch for fast convergence.
		if next < cost/10 {
			damping = min(damping, 10*next)
		}
		cost = next
		if damping = max(damping, 1e-13); cost > goal.Mismatch*goal.Mismatch {
			if err := s.Linearise(); err != nil {
				return err
			}
		}
		if s.speed() < goal.LeastSpeed {
			return ErrEquilibrium
		}
	}
	if s.speed() < goal.LeastSpeed {
		return ErrEquilibrium
	}
	return nil
}

// descend takes a damped step, and returns the cost there and the one that the linear
// equations foresaw. If that is no lower, it leaves the orbit as it was.
//
// A straight step soon climbs the side of a curved valley. So it is followed by a few
// corrections from the same Jacobians, which cost far less than new ones.
func (s *Solver) descend(damping, cost, enough float64) (lowest, foreseen float64) {
	const corrections = 3
	s.best.copyFrom(&s.orbit)
	s.bestMismatches = append(s.bestMismatches[:0], s.mismatches...)
	lowest = cost
	for k, last := 0, math.Inf(1); k <= corrections; k++ {
		s.previous.copyFrom(&s.orbit)
		fraction := s.dampedStep(damping, k == 0)
		if k == 0 {
			// What the whole step leaves of the equations is damping times the solver's y.
			foreseen = damping * damping * dot(s.damped.y, s.damped.y)
			foreseen += (1 - fraction) * (1 - fraction) * (cost - foreseen)
		}
		if math.IsInf(s.try(fraction), 1) {
			break
		}
		next := s.cost()
		if next < lowest {
			lowest = next
			s.best.copyFrom(&s.orbit)
			copy(s.bestMismatches, s.mismatches)
		}
		if next > 0.6*last || next <= enough {
			break
		}
		last = next
	}
	s.orbit.copyFrom(&s.best)
	copy(s.mismatches, s.bestMismatches)
	return lowest, foreseen
}

// Linearise renews the Jacobians of the segments.
func (s *Solver) Linearise() error {
	s.buildFrames()
	return s.drive(s.linear, false, nil)
}

// cost returns the sum of the squares of the mismatches.
func (s *Solver) cost() (sum float64) {
	for mismatch := range slices.Chunk(s.mismatches, s.dim) {
		for _, j := range s.free {
			sum += mismatch[j] * mismatch[j]
		}
	}
	return sum
}

// speed returns the greatest speed at the orbit's points, not counting that along
// the group's orbit. It is infinite where a point at rest is a cycle like any other.
func (s *Solver) speed() (greatest float64) {
	if !s.system.Autonomous() {
		return math.Inf(1)
	}
	for d := range slices.Chunk(s.directions, s.marginal*s.marginal) {
		speed := math.Abs(d[0])
		if s.marginal == 2 {
			speed *= math.Abs(d[3]) / math.Hypot(d[1], d[3])
		}
		greatest = max(greatest, speed)
	}
	return greatest
}

// Factors returns the transverse Jacobians of the segments, to about six digits,
// and their size.
func (s *Solver) Factors() (factors []float64, size int) {
	m := s.transverse
	for block := range slices.Chunk(s.maps, s.size*m) {
		factors = append(factors, block[s.marginal*m:]...)
	}
	return factors, m
}

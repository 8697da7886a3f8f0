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
		case iteration >= goal.MaxIterations || iteration-marked >= goal.Patience:
			return ErrStalled
		case ratio < 0.6 || ratio > 1.6:
			return ErrPeriod
		}
		s.previous.copyFrom(&s.orbit)
		fraction, foreseen := s.dampedStep(damping, cost)
		next := math.Inf(1)
		if !math.IsInf(s.try(fraction), 1) {
			next = s.cost()
		}
		if !(next < cost) {
			s.orbit.copyFrom(&s.previous)
			copy(s.mismatches, s.mended)
			damping, growth = max(damping, 1e-6)*2*growth, 2*growth
			continue
		}
		gain := 2*(cost-next)/(cost-foreseen) - 1
		damping, growth = damping*max(0.1, 1-gain*gain*gain), 2
		// Near the orbit, the damping must vanish with the mismatch for fast convergence.
		if cost = next; gain > 0.9 {
			damping = min(damping, cost)
		}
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

// dampedStep sets the step. It returns the fraction of it that changes no
// segment's time by too much, and the cost that the linear equations foresee there.
func (s *Solver) dampedStep(damping, cost float64) (fraction, foreseen float64) {
	s.splitMismatches()
	m := s.transverse
	s.damped.solve(s.maps[s.marginal*m:], s.size*m, s.across, m, damping)
	s.solveAlong()
	// What the step leaves of the equations is damping times the solver's y.
	foreseen = damping * damping * dot(s.damped.y, s.damped.y)
	fraction = 1 / (1 + damping)
	for i := 0; i < s.orbit.Len() && s.system.Autonomous(); i++ {
		fraction = min(fraction, s.orbit.Times[i]/2/math.Abs(s.along[i*s.marginal]))
	}
	return fraction, foreseen + (1-fraction)*(1-fraction)*(cost-foreseen)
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

package shooting

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// dampedStep sets the step, by the last factorisation unless told to renew it. It
// returns the fraction of the step that changes no segment's time by too much.
func (s *Solver) dampedStep(damping float64, renew bool) (fraction float64) {
	s.splitMismatches()
	m := s.transverse
	s.slideEnds()
	if renew {
		s.damped.factorise(s.slid[s.marginal*m:], s.size*m, s.orbit.Len(), m, damping)
	}
	s.damped.solve(s.slid[s.marginal*m:], s.size*m, s.across, m)
	for i := range s.orbit.Len() {
		for r := range s.marginal {
			s.along[i*s.marginal+r] = -s.along[i*s.marginal+r] - dot(s.across[i*m:][:m], s.slid[(i*s.size+r)*m:])
		}
	}
	fraction = 1 / (1 + damping)
	for i := 0; i < s.orbit.Len() && s.system.Autonomous(); i++ {
		fraction = min(fraction, s.orbit.Times[i]/2/math.Abs(s.along[i*s.marginal]))
	}
	return fraction
}

// slideEnds eliminates each segment's time and phase from its equations. In slid,
// along and across, the marginal rows become the time and the phase by which the end
// is past the next point's section, and the others say where it meets that section.
//
// The end slides along its own marginal directions. Newton's method can take those of
// the next point, which are the same on a closed orbit. Here the difference would spoil
// the small slopes that lead out of a valley of the cost.
func (s *Solver) slideEnds() {
	size, marginal, m := s.size, s.marginal, s.transverse
	s.slid = append(s.slid[:0], s.maps...)
	// Each row holds the end's marginal directions, and then the mismatch.
	width := marginal + 1
	s.ends = resize(s.ends, size*width)
	for i := 0; i < s.orbit.Len() && marginal > 0; i++ {
		along, across, rows := s.along[i*marginal:][:marginal], s.across[i*m:][:m], s.slid[i*size*m:]
		s.framer.findDirections(floats.AddTo(s.x, s.orbit.Point(i+1), s.mismatches[i*s.dim:][:s.dim]))
		for r := range size {
			inFrame(s.ends[r*width:], s.framer.directions, s.frame(i + 1)[r*size:][:size], size)
			if r < marginal {
				s.ends[r*width+marginal] = along[r]
			} else {
				s.ends[r*width+marginal] = across[r-marginal]
			}
		}
		// Gauss–Jordan elimination. The two ends' directions are alike, so it needs no pivots.
		for k := range marginal {
			own, ownRow := s.ends[k*width:][:width], rows[k*m:][:m]
			floats.Scale(1/own[k], ownRow)
			floats.Scale(1/own[k], own)
			for r := range size {
				if share := -s.ends[r*width+k]; r != k {
					floats.AddScaled(s.ends[r*width:][:width], share, own)
					floats.AddScaled(rows[r*m:][:m], share, ownRow)
				}
			}
		}
		for r := range size {
			if r < marginal {
				along[r] = s.ends[r*width+marginal]
			} else {
				across[r-marginal] = s.ends[r*width+marginal]
			}
		}
	}
}

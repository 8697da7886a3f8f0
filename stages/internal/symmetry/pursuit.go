package symmetry

// A Pursuit carries a frame through many steps for a caller that seldom needs it. In
// a slice of the first mode the rotation is the direction of one complex number, and
// that number serves as well to count turns. To divide it by its size is most of the
// work of Follow, so that waits until the frame is asked for.
type Pursuit struct {
	frame Frame
	// unscaled says that the frame's rotation is not yet of size 1.
	unscaled bool
}

// Pursuit starts one at the frame.
func (f Frame) Pursuit() Pursuit { return Pursuit{frame: f} }

// Frame returns the frame that Follow would have given.
func (p *Pursuit) Frame() Frame {
	f := p.frame
	if p.unscaled {
		f.rotation, _ = unit(f.rotation)
	}
	return f
}

// Pursue moves p on to x if that surely continues it, and reports whether it did.
func (s *Slice) Pursue(p *Pursuit, x []float64) bool {
	if s.mode == 1 {
		var z complex128
		for _, plane := range s.planes {
			z += s.projection(x, plane)
		}
		// The turn has the argument of this product. Its square must neither overflow nor underflow.
		turn := z * conjugate(p.frame.rotation)
		along, across := real(turn)*real(turn), imag(turn)*imag(turn)
		if real(turn) > 1e-100 && real(turn) < 1e100 && along > s.leastCos*s.leastCos*(along+across) {
			p.frame, p.unscaled = p.frame.turnTo(z), true
			return true
		}
	}
	next, continuous := s.Follow(p.Frame(), x)
	if continuous {
		*p = next.Pursuit()
	}
	return continuous
}

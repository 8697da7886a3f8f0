package search

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Place chooses which of a cycle's copies under the symmetry is kept, and counts
// its phase.
//
// Under a rotation alone, the points lie in the slice and the phase has the turns
// that are followed there, unless the cycle meets the slice border. With a
// reflection too, the phase is between 0 and π, or else the cycle closes by the
// reflection alone.
func Place(o *shooting.Orbit, tracer *shooting.Tracer, slice *symmetry.Slice) {
	g := slice.Group
	if !g.Continuous() || len(g.Flip) == 0 && tracer.Reduce(o, slice) == nil {
		return
	}
	if e := o.Closure(); e.Flipped {
		o.Move(g, 0, symmetry.Element{Phase: -e.Phase / 2})
		return
	}
	if len(g.Flip) > 0 && math.Remainder(o.Closure().Phase, g.Turn()) < 0 {
		o.Move(g, 0, symmetry.Element{Flipped: true})
	}
	if frame, err := slice.Fix(o.Point(0)); err == nil {
		o.Move(g, 0, symmetry.Element{Phase: -frame.Phase()})
	}
	phase := o.Closure().Phase
	o.Follow(-1, symmetry.Element{Phase: math.Remainder(phase, g.Turn()) - phase})
}

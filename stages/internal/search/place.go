package search

import (
	"cmp"
	"math"
	"slices"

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
func Place(c *Cycle, tracer *shooting.Tracer, slice *symmetry.Slice) {
	o, g := &c.Orbit, slice.Group
	chooseSense(c, g)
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

// chooseSense keeps the mirror image that winds forward in the first flipped angle
// that winds at all. A cycle that closes by the flip unwinds them in its next period.
func chooseSense(c *Cycle, g symmetry.Group) {
	sense := 0
	c.Windings = slices.Clone(c.Windings)
	for k, a := range g.Angles {
		switch {
		case !slices.Contains(g.Flip, a.Index):
		case c.Orbit.Closure().Flipped:
			c.Windings[k] = 0
		default:
			sense = cmp.Or(sense, cmp.Compare(c.Windings[k], 0))
			c.Windings[k] *= sense
		}
	}
	if sense < 0 {
		c.Orbit.Move(g, 0, symmetry.Element{Flipped: true})
	}
}

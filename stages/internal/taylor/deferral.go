package taylor

import "github.com/orbitrun/orbitrun/stages/internal/kernel"

// A deferral puts off summing the series of the tangent vectors. When they outgrow the
// processor's second cache, a pass over them costs more than its arithmetic. So unless
// someone asks for the vectors first, the next step sums each series just before it
// overwrites it. The bits are the same either way.
type deferral struct {
	// resume is the stepper's expand for vectors that are not summed yet, and the other
	// two are the halves of its sum.
	resume, sumState, sumTangents             kernel.Routine
	resumeTape, sumStateTape, sumTangentsTape kernel.Tape
	// lanes is the number of lanes whose vectors are not summed yet.
	lanes int
}

// worthDeferring reports whether the tangent vectors' series take more than a usual second
// cache, and the Jacobian is so sparse that to sum them is much of the work. Otherwise
// the second copy of the code would gain nothing.
func worthDeferring(jacobian [][]entry, tangents int) bool {
	const cacheBytes, seriesBytes, sparseRow = 1 << 20, kernel.Stride * kernel.Lanes * 8, 16
	entries := 0
	for _, row := range jacobian {
		entries += len(row)
	}
	return len(jacobian)*tangents*seriesBytes > cacheBytes && entries <= sparseRow*len(jacobian)
}

func (d *deferral) compile(k kernel.Kernel) {
	*d = deferral{resume: k.Compile(d.resumeTape), sumState: k.Compile(d.sumStateTape), sumTangents: k.Compile(d.sumTangentsTape)}
}

// settleTangents must come before any use of s.vectors.
func (s *stepper) settleTangents() {
	if d := s.deferral; d != nil && d.lanes > 0 {
		d.sumTangents(s.memory, d.lanes)
		d.lanes = 0
	}
}

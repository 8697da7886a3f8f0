// Package hunt finds the orbit of a flow that has a given itinerary: a guess from
// the return map, multiple shooting, and a check of what that converged to.
package hunt

import (
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

// Options control the shooting.
type Options struct {
	// Segments is the least number of segments in a flight.
	Segments, MaxIterations int
	// Tolerance is the largest residual that is accepted.
	Tolerance float64
}

// A Cycle is an orbit that has the itinerary that was asked for.
type Cycle struct {
	Orbit    shooting.Orbit
	Residual float64
	Windings []int
	// Stretch is ln|Λ| to about six digits.
	Stretch float64
}

// A Hunter finds the cycles of one map, in one goroutine.
type Hunter struct {
	m       *unimodal.Map
	options Options
	solver  *shooting.SectionSolver

	guess                          unimodal.Cycle
	points, slopes, point, tangent []float64
	pieces                         []int
}

// New returns a hunter for the return map of a flow on a section.
func New(f flow.System, section poincare.Section, m *unimodal.Map, o Options) *Hunter {
	return &Hunter{
		m: m, options: o, solver: shooting.NewSectionSolver(f, section),
		point: make([]float64, f.Dim()), tangent: make([]float64, f.Dim()),
	}
}

// Find returns the cycle with an itinerary. If it fails, it tries again with
// shorter segments, and with the guess moved away from a smooth maximum: there
// the map is a parabola, and Newton's method keeps to the side that it starts on.
func (h *Hunter) Find(w symbolic.Word) (Cycle, error) {
	h.m.Cycle(&h.guess, w)
	cycle, first := h.shoot(w, 1)
	if first == nil {
		return cycle, nil
	}
	for _, clearance := range []float64{0, 0.002, 0.01, 0.04} {
		if clearance > 0 && h.m.Cusp {
			break
		}
		for k, s := range h.guess.Points {
			if least := clearance * h.m.Curve.End(); math.Abs(s-h.m.Critical) < least {
				h.guess.Points[k] = h.m.Critical + math.Copysign(least, s-h.m.Critical)
			}
		}
		if cycle, err := h.shoot(w, 4); err == nil {
			return cycle, nil
		}
	}
	return Cycle{}, first
}

func (h *Hunter) shoot(w symbolic.Word, caution int) (Cycle, error) {
	h.points, h.pieces = h.points[:0], h.pieces[:0]
	for k, s := range h.guess.Points {
		h.m.Curve.At(s, h.point, h.tangent)
		// A flight gets one more segment for each factor of e by which it stretches.
		h.points = append(h.points, h.point...)
		h.pieces = append(h.pieces, caution*(h.options.Segments+max(int(h.guess.Stretches[k]), 0)))
	}
	if err := h.solver.Guess(h.points, h.pieces); err != nil {
		return Cycle{}, err
	}
	cycle := Cycle{Residual: math.Inf(1)}
	const rounding = 1e-13
	for attempt := 0; attempt < 2 && cycle.Residual > min(rounding, h.options.Tolerance); attempt++ {
		err := h.solver.Refine(h.options.MaxIterations, h.options.Tolerance, attempt > 0)
		if err == nil {
			cycle.Residual, err = h.solver.Survey()
		}
		if err != nil {
			return cycle, err
		}
	}
	if !(cycle.Residual <= h.options.Tolerance) {
		return cycle, fmt.Errorf("the residual stays at %.1e, above the tolerance", cycle.Residual)
	}

	// Twins on either side of a cusp lie too close to tell apart by position, but
	// the map's slope has opposite signs there.
	h.slopes = h.solver.Slopes(h.slopes, func(k int, point []float64) []float64 {
		s, _ := h.m.Curve.ProjectNear(point, h.guess.Points[k])
		h.m.Curve.At(s, h.point, h.tangent)
		return h.tangent
	})
	found := make([]byte, 0, symbolic.MaxWord)
	for _, slope := range h.slopes {
		cycle.Stretch += math.Log(math.Abs(slope))
		if slope < 0 {
			found = append(found, '1')
		} else {
			found = append(found, '0')
		}
	}
	if symbolic.Word(found) != w {
		return cycle, fmt.Errorf("it converges to another itinerary, %s", string(found))
	}
	cycle.Orbit, cycle.Windings = h.solver.Compact(h.slopes), h.solver.Windings()
	return cycle, nil
}

// Package hunt finds the orbit of a flow that has a given itinerary: a guess from
// the return map, multiple shooting, and a check of what that converged to.
package hunt

import (
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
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
	m       *interval.Map
	group   symmetry.Group
	options Options
	solver  *shooting.SectionSolver

	guess                                  interval.Cycle
	points, places, slopes, point, tangent []float64
	pieces                                 []int
}

// New returns a hunter for the return map of a flow on a section.
func New(f flow.System, section poincare.Section, m *interval.Map, o Options) *Hunter {
	return &Hunter{
		m: m, group: f.Group, options: o, solver: shooting.NewSectionSolver(f, section),
		point: make([]float64, f.Dim()), tangent: make([]float64, f.Dim()),
	}
}

// Find returns the cycle with an itinerary. If it fails, it tries again with
// shorter segments and a trust region, and with the guess moved away from a smooth turning point: there
// the map is a parabola, and Newton's method keeps to the side that it starts on.
func (h *Hunter) Find(w symbolic.Word) (Cycle, error) {
	h.m.Cycle(&h.guess, w)
	cycle, first := h.shoot(w, 1)
	if first == nil {
		return cycle, nil
	}
	for _, clearance := range []float64{0, 0.002, 0.01, 0.04} {
		if clearance > 0 && !h.retreat(w, clearance) {
			continue
		}
		if cycle, err := h.shoot(w, 4); err == nil {
			return cycle, nil
		}
	}
	return Cycle{}, first
}

// retreat moves the guess's points into their branches, until they are a fraction of the
// curve's length from any turning point that may be smooth, and from any cusp or jump that
// may lie so far off on the cycle's own sheet. It reports whether any moved.
func (h *Hunter) retreat(w symbolic.Word, clearance float64) (moved bool) {
	for k, s := range h.guess.Points {
		borders := h.m.Branches[symbolic.Number(w[k])].Borders
		least := min(clearance*h.m.Curve.Length(), (borders[1].At-borders[0].At)/2)
		for side, border := range borders {
			vague := border.Kind != interval.End && (!border.Kind.Steep() || least < 10*h.m.Spread)
			if vague && math.Abs(s-border.At) < least {
				h.guess.Points[k], moved = border.At+float64(1-2*side)*least, true
			}
		}
	}
	return moved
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
	if caution > 1 {
		// The damped method's steps are short, so it gets more. What it leaves undone,
		// Newton's method finishes or reports.
		_ = h.solver.Approach(shooting.Goal{Mismatch: 1e-7 * h.m.Curve.Length(), MaxIterations: 3 * h.options.MaxIterations, Patience: 15})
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
	h.places = append(h.places[:0], h.guess.Points...)
	h.slopes = h.solver.Slopes(h.slopes, func(k int, point []float64) []float64 {
		h.places[k] = h.place(point, h.guess.Points[k])
		h.m.Curve.At(h.places[k], h.point, h.tangent)
		return h.tangent
	})
	found := make([]byte, 0, symbolic.MaxWord)
	for k, slope := range h.slopes {
		cycle.Stretch += math.Log(math.Abs(slope))
		found = append(found, h.m.Read(h.places[k], h.places[(k+1)%len(w)], slope < 0))
	}
	if symbolic.Word(found) != w {
		return cycle, fmt.Errorf("it converges to another itinerary, %s", string(found))
	}
	cycle.Orbit, cycle.Windings = h.solver.Compact(h.slopes), h.solver.Windings()
	return cycle, nil
}

// place returns the arclength of a point that has come from a guess at arclength s. Where
// the curve has several arcs, it may have moved to another.
func (h *Hunter) place(point []float64, s float64) float64 {
	s, _ = h.m.Curve.ProjectNear(point, s)
	if len(h.m.Curve.Arcs) > 1 {
		if other, _ := h.m.Curve.Project(h.group, point); h.m.Curve.Arc(other) != h.m.Curve.Arc(s) {
			return other
		}
	}
	return s
}

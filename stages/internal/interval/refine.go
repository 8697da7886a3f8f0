package interval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

const (
	// mostPivots is the number of cycles from which Refine tries to grow a curve.
	mostPivots = 3
	// mostFlights bounds its work. A map with two branches takes a few thousand.
	mostFlights = 60_000
)

// Refine builds the map from the flow. The consecutive crossings of a trajectory
// only show where to look for a short cycle, and then test the result: they must keep
// to the curve and to the map's graph within maxThickness.
//
// The curve is that cycle's unstable manifold, without the stretches that run back
// beside earlier ones. It spans the attractor, parts that no trajectory visits
// included. For a unimodal map it is the image of the falling branch.
func Refine(ctx context.Context, system flow.System, section poincare.Section, crossings [][]float64, maxThickness float64) (Map, error) {
	t := &tracer{ctx: ctx, system: &system, slice: section.Slice, returner: section.NewReturner(system), group: unwrapped(system.Group), flights: mostFlights}
	for _, flight := range t.returner.Fly(slices.Concat(crossings[max(len(crossings)-flow.Lanes, 0):]...)) {
		t.usualSteps = max(t.usualSteps, 8*len(flight.Times))
	}
	var first error
	tried := 0
	for pivot := range t.pivots(crossings) {
		var m Map
		seed, err := t.seed(pivot, Extent(crossings, t.group))
		if err == nil {
			m, err = t.thinnest(seed, func(m *Map) error { return m.test(t.group, crossings, maxThickness) })
		}
		if err == nil {
			return m, nil
		}
		if first, tried = cmp.Or(first, err), tried+1; tried == mostPivots || t.flights < 0 || errors.Is(err, errEndless) {
			break
		}
	}
	return Map{}, cmp.Or(ctx.Err(), first, errors.New("no short cycle was found near the crossings, from which to grow a curve"))
}

// thinnest builds a map that passes a test. At first, sheets that lie within a twentieth of
// the curve's extent count as one. If that tears the map or spoils it, they may have different
// futures, so finer tolerances are tried, and kept if they make the map far thinner.
func (t *tracer) thinnest(seed Curve, test func(*Map) error) (best Map, first error) {
	for tolerance := 0.05; tolerance > 0.002; tolerance /= 4 {
		m, err := t.deepest(seed, tolerance)
		if err != nil {
			first = cmp.Or(first, err)
			break
		}
		if err := test(&m); err != nil {
			first = cmp.Or(first, err)
		} else if best.Branches == nil || m.Spread < best.Spread/3 {
			best = m
		}
		if best.Branches != nil && (!best.Torn() || best.Spread < tolerance/10*best.Curve.extent()) {
			break
		}
	}
	if best.Branches == nil {
		return best, first
	}
	return best, nil
}

// deepest builds the map as deep into its cusps as it can. There, where no trajectory
// ever goes, flights may blow up or miss the section. The map then ends short of that,
// and leaves the rest unresolved.
//
// A cusp may also lead through new branches without end, as where orbits pass a saddle and
// then spiral. No alphabet holds that, so the map is cut where few trajectories go.
func (t *tracer) deepest(seed Curve, tolerance float64) (Map, error) {
	const shallow = 1e10
	var first error
	t.steep, t.endless = false, false
	for t.closest = t.resolution; t.closest < 32*shallow*t.resolution; t.closest *= 32 {
		m, err := t.build(seed, tolerance)
		if err == nil {
			if first != nil {
				m.Obstacle = first.Error()
			}
			if m.Truncated = t.closest >= shallow*t.resolution || errors.Is(first, errEndless) && len(m.Branches) > 2; m.Truncated {
				m.Ceiling = m.Grammar
			}
			return m, nil
		}
		first = cmp.Or(first, err)
		lost := errors.As(err, &lostFlight{})
		if !lost && (!t.steep || t.closest >= shallow*t.resolution) || t.flights < 0 {
			break
		}
		if !lost {
			// Such a failure takes longer to show, so the retreat is faster.
			t.closest = min(128*t.closest, shallow*t.resolution/16)
		}
	}
	return Map{}, first
}

func (t *tracer) build(seed Curve, tolerance float64) (m Map, err error) {
	if m.Curve, err = t.grow(seed, tolerance); err != nil {
		return m, err
	}
	if err = t.divide(&m); err == nil && m.hasMinimumOnly() {
		m.Curve = NewCurve(m.Curve.Arcs[0].Reversed())
		err = t.divide(&m)
	}
	if err == nil {
		err = t.tabulate(&m)
	}
	if err == nil {
		err = t.knead(&m)
	}
	return m, err
}

// hasMinimumOnly reports whether the map is unimodal, and upside down.
func (m *Map) hasMinimumOnly() bool {
	return len(m.Curve.Arcs) == 1 && len(m.Branches) == 2 && m.Branches[0].Falls && !m.Branches[1].Falls
}

// test returns an error unless an orbit's last crossings keep to the map.
func (m *Map) test(g symmetry.Group, crossings [][]float64, maxThickness float64) error {
	samples := Place(m.Curve, g, crossings[max(len(crossings)-2000, 0):])
	first := max(samples.Transient(m), len(samples.Arclengths)/4)
	if first > len(samples.Arclengths)-LeastCrossings {
		return errors.New("the trajectory does not stay on the curve through a short cycle")
	}
	if thickness := max(samples.Thickness(m.Curve, first), samples.Misfit(m, first)); !(thickness <= maxThickness) {
		return fmt.Errorf("the crossings miss the flow's own curve and map by a thickness of %.3g, above max_thickness, %g", thickness, maxThickness)
	}
	// Every critical point misjudges the cycles that pass within the spread of it.
	if spread := m.Spread / m.Curve.Length(); len(m.Branches) > 4 && spread > maxThickness/5 {
		return fmt.Errorf("its sheets lie apart by %.2g of the curve's length, too far to tell %d branches apart", spread, len(m.Branches))
	}
	return nil
}

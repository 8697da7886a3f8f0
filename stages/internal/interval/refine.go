package interval

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

const (
	// mostPivots is the number of cycles from which Refine tries to grow a curve.
	mostPivots = 3
	// mostFlights bounds its work. A map with two branches takes a few thousand.
	mostFlights = 120_000
)

// Refine builds the map from the flow. The consecutive crossings of a trajectory
// only show where to look for a short cycle, and then test the result: they must keep
// to the curve and to the map's graph within maxThickness.
//
// The curve is that cycle's unstable manifold, without the stretches that run back
// beside earlier ones. It spans the attractor, parts that no trajectory visits
// included. For a unimodal map it is the image of the falling branch.
func Refine(ctx context.Context, returner *poincare.Returner, g symmetry.Group, crossings [][]float64, maxThickness float64) (Map, error) {
	t := &tracer{ctx: ctx, returner: returner, group: unwrapped(g), whole: g, flights: mostFlights}
	var first error
	tried := 0
	for pivot := range t.pivots(crossings) {
		seed, err := t.seed(pivot, Extent(crossings, t.group))
		// Sheets that lie close together but have different futures must be kept apart.
		for tolerance := 0.05; err == nil && tolerance > 0.002; tolerance /= 4 {
			var m Map
			if m, err = t.deepest(seed, tolerance); err != nil {
				break
			}
			misfit := m.test(t.group, crossings, maxThickness)
			if misfit == nil {
				return m, nil
			}
			first = cmp.Or(first, misfit)
		}
		if first, tried = cmp.Or(first, err), tried+1; tried == mostPivots || t.flights < 0 {
			break
		}
	}
	return Map{}, cmp.Or(ctx.Err(), first, errors.New("no short cycle was found near the crossings, from which to grow a curve"))
}

// deepest builds the map as deep into its cusps as it can. There, where no trajectory
// ever goes, flights may blow up or miss the section. The map then ends short of that,
// and leaves the rest unresolved.
func (t *tracer) deepest(seed Curve, tolerance float64) (Map, error) {
	var first error
	t.steep = false
	for t.closest = t.resolution; t.closest < 1e8*t.resolution; t.closest *= 32 {
		m, err := t.build(seed, tolerance)
		if err == nil {
			if first != nil {
				m.Obstacle = first.Error()
			}
			return m, nil
		}
		first = cmp.Or(first, err)
		if lost := errors.As(err, &lostFlight{}); !lost && !t.steep || t.flights < 0 {
			break
		} else if !lost {
			t.closest *= 128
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
		return fmt.Errorf("the crossings miss the flow's own curve and map by a thickness of %.2g, above max_thickness, %g", thickness, maxThickness)
	}
	return nil
}

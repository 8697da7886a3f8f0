package unimodal

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// ErrJump is the fate of a Poincaré map that is not continuous.
var ErrJump = errors.New("the return map jumps, as it does where trajectories graze the section, or where a symmetry has not been declared")

// Refine builds the map from the flow. The crossings of a trajectory only show
// where to look for the fixed point 1.
//
// The curve is that point's unstable manifold, out to where it first turns back
// on either side: the image of the falling branch. It spans the attractor, parts
// that no trajectory visits included, and it is one smooth sheet even where the
// attractor has several.
func Refine(ctx context.Context, returner *poincare.Returner, g symmetry.Group, crossings [][]float64) (Map, error) {
	t := &tracer{returner: returner, group: g}
	fixed, err := t.fixedPoint(crossings)
	if err != nil {
		return Map{}, err
	}
	curve, err := t.seed(fixed)
	if err != nil {
		return Map{}, err
	}
	// Deep in a cusp, where no trajectory ever goes, flights may blow up or miss the
	// section. The map then ends short of that, and leaves the rest unresolved.
	var first error
	for t.closest = t.resolution; t.closest < 1e8*t.resolution; t.closest *= 32 {
		m, err := t.build(ctx, curve)
		if err == nil {
			if first != nil {
				m.Obstacle = first.Error()
			}
			return m, nil
		}
		first = cmp.Or(first, err)
		if len(m.Curve.Knots) > 0 && !m.Cusp {
			break
		}
	}
	return Map{}, first
}

func (t *tracer) build(ctx context.Context, seed spline.Cubic) (Map, error) {
	m, err := t.growToFold(ctx, seed)
	// One image brings the curve's end to f(c), and the next its start to f(f(c)).
	for i := 0; i < 2 && err == nil; i++ {
		err = t.advance(&m)
	}
	if err == nil && t.group.Align(pointAt(m.Curve, m.Critical), seed.Point(0)) {
		// Of the curve and its flip, keep the one on the seed's side.
		for _, vectors := range [][]float64{m.Curve.Values, m.Curve.Slopes} {
			t.group.Act(vectors, m.Curve.Dim(), math.Pi)
		}
	}
	if err == nil {
		err = t.tabulate(&m)
	}
	if err == nil {
		err = t.knead(&m)
	}
	return m, err
}

// growToFold maps a segment through the fixed point until its image folds.
func (t *tracer) growToFold(ctx context.Context, curve spline.Cubic) (Map, error) {
	fixed := pointAt(curve, curve.End()/2)
	for range 500 {
		if err := ctx.Err(); err != nil {
			return Map{}, err
		}
		// While the curve is short, a few points show that its image is straight.
		samples, err := t.sample(curve, floats.Span(make([]float64, 8), 0, curve.End()), 1)
		if err != nil {
			return Map{}, err
		}
		line := polyline(samples)
		line.align(t.group)
		if line.even() {
			curve = line.curve()
			continue
		}
		line, err = t.trace(curve, floats.Span(make([]float64, chords+1), 0, curve.End()), 1e-3, func(a, b float64) float64 {
			if b-a < max(1e-9*curve.End(), 100*t.closest) {
				return math.NaN()
			}
			return (a + b) / 2
		})
		if err != nil {
			return Map{}, err
		}
		switch folds, jumps := line.breaks(); {
		case len(folds) > 0:
			return t.firstFold(curve, folds, fixed)
		case jumps:
			return Map{}, ErrJump
		}
		curve = line.curve()
	}
	return Map{}, errors.New("the unstable manifold of the fixed point never folds")
}

// even reports whether a line is nearly straight, with nearly equal chords.
func (p polyline) even() bool {
	for i := 1; i < len(p)-1; i++ {
		if !(p.bend(i) > 0.995 && math.Abs(p.chord(i)/p.chord(i-1)-1) < 0.15) {
			return false
		}
	}
	return true
}

// firstFold makes the fold nearest to the fixed point the critical point, and
// turns the curve so that the fixed point lies to its right.
func (t *tracer) firstFold(curve spline.Cubic, folds []fold, fixed []float64) (Map, error) {
	centre, _ := project(curve, t.group, fixed)
	nearest := folds[0]
	for _, f := range folds {
		if math.Abs(f.low-centre) < math.Abs(nearest.low-centre) {
			nearest = f
		}
	}
	if nearest.low > centre {
		curve, nearest = curve.Reversed(), fold{curve.End() - nearest.high, curve.End() - nearest.low}
	}
	m := Map{Curve: curve}
	return m, t.locateCritical(&m, nearest)
}

func (t *tracer) locateCritical(m *Map, f fold) (err error) {
	if m.Critical, err = t.apex(m.Curve, f, 1); err != nil {
		return err
	}
	near := 1e-7 * m.Curve.End()
	samples, err := t.sample(m.Curve, []float64{m.Critical + near, m.Critical + 2*near}, 1)
	if err != nil {
		return err
	}
	m.Cusp = t.group.Distance(samples[0].image, samples[1].image) > 0.2*near
	if !m.Cusp {
		// A smooth fold still has some width after one return, and none after two.
		m.Critical, err = t.apex(m.Curve, fold{m.Critical - m.Curve.End()/50, m.Critical + m.Curve.End()/50}, 2)
	}
	return err
}

// advance replaces the curve by the image of its falling branch.
func (t *tracer) advance(m *Map) error {
	c, width := m.Critical, m.Curve.End()-m.Critical
	arclengths := floats.Span(make([]float64, chords+1), c, m.Curve.End())
	if m.Cusp {
		arclengths[0] = c + t.closest
		for distance := width / chords / 8; distance > 4*t.closest; distance /= 8 {
			arclengths = append(arclengths, c+distance)
		}
	}
	line, err := t.trace(m.Curve, arclengths, 1e-4, func(a, b float64) float64 {
		switch {
		case b-a < 2*t.closest:
			return math.NaN()
		case m.Cusp:
			return c + math.Sqrt((a-c)*(b-c))
		}
		return (a + b) / 2
	})
	if err != nil {
		return err
	}
	if !m.Cusp {
		// The tip of a smooth fold is hooked; the curve stops short of the hook.
		tip, hook := line[0].image, line.length()/1000
		for len(line) > 2 && t.group.Distance(tip, line[1].image) < hook {
			line = line[1:]
		}
	}
	// The chords next to a cusp cannot be divided, so their length says nothing.
	divisible := slices.IndexFunc(line, func(p sample) bool { return p.s > c+16*t.closest })
	if _, jumps := line[max(divisible, 0):].breaks(); jumps {
		return ErrJump
	}
	slices.Reverse(line)
	critical := pointAt(m.Curve, c)
	m.Curve = line.curve()
	c, _ = project(m.Curve, t.group, critical)
	if !(c > 0 && c < m.Curve.End()) {
		return errors.New("the image of the falling branch does not cover the critical point")
	}
	return t.locateCritical(m, fold{c - m.Curve.End()/200, c + m.Curve.End()/200})
}

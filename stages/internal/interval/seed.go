package interval

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
)

// seed returns a short segment through each point of a pivot's cycle, along its unstable
// direction. The pivot is rounded, so that what grows from them has the same bits
// whichever trajectory led to it.
func (t *tracer) seed(p pivot, extent float64) (Curve, error) {
	flight := t.returner.Fly(p.point)[0]
	if flight.Err != nil {
		return Curve{}, flight.Err
	}
	// Each variable has a grain of its own, a power of two well below its range.
	centre, grains := slices.Clone(p.point), make([]float64, len(p.point))
	for j, x := range p.point {
		for state := range slices.Chunk(flight.States, len(centre)) {
			grains[j] = max(grains[j], math.Abs(state[j]-x))
		}
		if t.system.Discrete {
			// A map has no path to measure. The factor keeps a round extent off a power of two.
			grains[j] = extent / math.Sqrt2
		}
		if grains[j] > 0 {
			grains[j] = math.Ldexp(1, math.Ilogb(grains[j])-15-2*p.period)
			centre[j] = math.Round(x/grains[j])*grains[j] + 0 // Adding 0 turns −0 into 0.
		}
	}
	length := 64 * floats.Max(grains)
	if i := slices.IndexFunc(t.group.Flip, func(i int) bool { return centre[i] != 0 }); t.group.Folds() && i >= 0 && centre[t.group.Flip[i]] < 0 {
		t.group.Reflect(centre)
	}
	t.resolution = 4e-15 * max(floats.Norm(centre, 2), math.Ldexp(length, 8+2*p.period))

	// Of the steps along the axes, the one whose image is longest gives the direction.
	starts := [][]float64{centre}
	for j := range centre {
		starts = append(starts, slices.Clone(centre))
		starts[j+1][j] += grains[j]
	}
	images, err := t.fly(p.period, starts...)
	if err != nil {
		return Curve{}, err
	}
	for _, image := range images {
		t.group.Align(image, centre)
	}
	direction := slices.MaxFunc(images, func(a, b []float64) int {
		return cmp.Compare(floats.Distance(a, images[0], 2), floats.Distance(b, images[0], 2))
	})
	floats.Sub(direction, images[0])
	floats.Scale(length/floats.Norm(direction, 2), direction)
	ends := [][]float64{
		floats.SubTo(make([]float64, len(centre)), centre, direction),
		floats.AddTo(make([]float64, len(centre)), centre, direction),
	}
	var arcs []spline.Cubic
	for range p.period {
		if t.group.Align(ends[1], ends[0]); !(floats.Distance(ends[0], ends[1], 2) > 0) {
			return Curve{}, errors.New("a cycle has no unstable direction")
		}
		arcs = append(arcs, spline.Through(ends))
		if ends, err = t.fly(1, ends...); err != nil {
			return Curve{}, err
		}
	}
	return NewCurve(arcs...), nil
}

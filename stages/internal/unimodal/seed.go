package unimodal

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
)

// fixedPoint finds cycle 1, the fixed point that reverses orientation, which
// every chaotic unimodal map has. It starts from consecutive crossings that lie
// close together and on either side of it.
func (t *tracer) fixedPoint(crossings [][]float64) ([]float64, error) {
	var candidates []int
	gaps := make([]float64, len(crossings))
	for i := range len(crossings) - 2 {
		a, b, c := crossings[i], crossings[i+1], crossings[i+2]
		gaps[i] = t.group.Distance(a, b)
		if d := t.group.Distance(a, c); d*d < gaps[i]*gaps[i]+math.Pow(t.group.Distance(b, c), 2) {
			candidates = append(candidates, i)
		}
	}
	slices.SortStableFunc(candidates, func(i, j int) int { return cmp.Compare(gaps[i], gaps[j]) })
	for _, i := range candidates[:min(len(candidates), 12)] {
		if point, ok := t.secant(crossings[i], crossings[i+1]); ok {
			return point, nil
		}
	}
	return nil, errors.New("the map has no fixed point that reverses orientation")
}

// secant solves P(x) = x along the line through two points. The map's own
// contraction takes care of the other directions.
func (t *tracer) secant(a, b []float64) ([]float64, bool) {
	a, b = slices.Clone(a), slices.Clone(b)
	t.group.Align(b, a)
	slope := 0.0
	for range 60 {
		images, err := t.fly(a, b)
		if err != nil {
			break
		}
		t.group.Align(images[0], a)
		t.group.Align(images[1], a)
		var along, change, square, stretch float64
		for j := range a {
			ra, rb := images[0][j]-a[j], images[1][j]-b[j]
			along, change = along+rb*(rb-ra), change+(rb-ra)*(rb-ra)
			square, stretch = square+(b[j]-a[j])*(b[j]-a[j]), stretch+(b[j]-a[j])*(images[1][j]-images[0][j])
		}
		size := floats.Norm(b, 2)
		if math.Sqrt(square) > 1e-10*size {
			slope = stretch / square
		}
		if floats.Distance(b, images[1], 2) < 1e-12*size {
			return b, slope < 0
		}
		weight := max(min(along/change, 3), -3)
		for j := range a {
			a[j], b[j] = b[j], images[1][j]+weight*(images[0][j]-images[1][j])
		}
	}
	return nil, false
}

// seed returns a short segment through the fixed point, along its unstable
// direction. The point is rounded, so that what grows from the segment has the
// same bits whichever trajectory led to it.
func (t *tracer) seed(fixed []float64) (spline.Cubic, error) {
	flight := t.returner.Fly(fixed)[0]
	if flight.Err != nil {
		return spline.Cubic{}, flight.Err
	}
	// Each variable has a grain of its own, a power of two well below its range.
	centre, grains := slices.Clone(fixed), make([]float64, len(fixed))
	for j, x := range fixed {
		for state := range slices.Chunk(flight.States, len(fixed)) {
			grains[j] = max(grains[j], math.Abs(state[j]-x))
		}
		if grains[j] > 0 {
			grains[j] = math.Ldexp(1, math.Ilogb(grains[j])-17)
			centre[j] = math.Round(x/grains[j])*grains[j] + 0 // Adding 0 turns −0 into 0.
		}
	}
	length := 64 * floats.Max(grains)
	if i := slices.IndexFunc(t.group.Flip, func(i int) bool { return centre[i] != 0 }); t.group.Folds() && i >= 0 && centre[t.group.Flip[i]] < 0 {
		t.group.Reflect(centre)
	}
	t.resolution = 4e-15 * max(floats.Norm(centre, 2), 1024*length)

	// Of the steps along the axes, the one whose image is longest gives the direction.
	starts := [][]float64{centre}
	for j := range centre {
		starts = append(starts, slices.Clone(centre))
		starts[j+1][j] += grains[j]
	}
	images, err := t.fly(starts...)
	if err != nil {
		return spline.Cubic{}, err
	}
	for _, image := range images {
		t.group.Align(image, centre)
	}
	direction := slices.MaxFunc(images, func(a, b []float64) int {
		return cmp.Compare(floats.Distance(a, images[0], 2), floats.Distance(b, images[0], 2))
	})
	floats.Sub(direction, images[0])
	floats.Scale(length/floats.Norm(direction, 2), direction)
	return spline.Through([][]float64{
		floats.SubTo(make([]float64, len(centre)), centre, direction),
		floats.AddTo(make([]float64, len(centre)), centre, direction),
	}), nil
}

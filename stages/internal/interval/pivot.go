package interval

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A pivot is a point of a short cycle, from which a curve can be grown.
type pivot struct {
	point  []float64
	period int
}

// longestPivot is the length of the longest cycle that is tried as a pivot.
const longestPivot = 12

// pivots yields cycles that the crossings come near. The first is a fixed point that
// reverses orientation, which every chaotic unimodal map has, if only in a gap between
// the attractor's bands. The others lie within the attractor, and come by length.
func (t *tracer) pivots(crossings [][]float64) iter.Seq[pivot] {
	return func(yield func(pivot) bool) {
		extent, seen := Extent(crossings, t.group), [][]float64(nil)
		for round := range longestPivot + 1 {
			period := max(round, 1)
			found := slices.DeleteFunc(t.periodicPoints(crossings, period, round == 0, extent), func(x []float64) bool {
				return slices.ContainsFunc(seen, func(y []float64) bool { return t.group.Distance(x, y) < 1e-6*extent })
			})
			if len(found) == 0 {
				continue
			}
			// The choice among them must not depend on the trajectory.
			point := slices.MinFunc(found, func(a, b []float64) int { return cmp.Compare(t.rank(a), t.rank(b)) })
			if seen = append(seen, found...); !yield(pivot{point, period}) {
				return
			}
		}
	}
}

// rank is an arbitrary function of a point, which its flip shares.
func (t *tracer) rank(x []float64) (rank float64) {
	for j, xj := range x {
		if t.group.Folds() && slices.Contains(t.group.Flip, j) {
			xj = math.Abs(xj)
		}
		rank += xj / math.Sqrt(float64(j+2))
	}
	return rank
}

// Extent returns about the greatest distance between two crossings of an orbit's second half.
func Extent(crossings [][]float64, g symmetry.Group) (extent float64) {
	from := crossings[len(crossings)-1]
	for range 2 {
		start := from
		for _, x := range crossings[len(crossings)/2:] {
			if d := g.Distance(x, start); d > extent {
				extent, from = d, x
			}
		}
	}
	return extent
}

// periodicPoints refines the closest returns after a period, one from each neighbourhood,
// and returns every point of the cycles that they give.
func (t *tracer) periodicPoints(crossings [][]float64, period int, reversing bool, extent float64) (found [][]float64) {
	var candidates []int
	gaps := make([]float64, len(crossings))
	for i := range len(crossings) - 2*period {
		a, b, c := crossings[i], crossings[i+period], crossings[i+2*period]
		gaps[i] = t.group.Distance(a, b)
		turnsBack := t.group.Distance(a, c) < math.Hypot(gaps[i], t.group.Distance(b, c))
		if reversing && turnsBack || !reversing && gaps[i] < extent/20 {
			candidates = append(candidates, i)
		}
	}
	slices.SortStableFunc(candidates, func(i, j int) int { return cmp.Compare(gaps[i], gaps[j]) })
	tries := 0
	for _, i := range candidates {
		if tries == 12 || len(found) > 0 && gaps[i] > extent/20 {
			break
		}
		if slices.ContainsFunc(found, func(x []float64) bool { return t.group.Distance(x, crossings[i]) < extent/20+2*gaps[i] }) {
			continue
		}
		tries++
		point, slope := t.secant(crossings[i], crossings[i+period], period, extent)
		if (slope < 0 || slope > 0 && !reversing && t.surrounded(point, crossings, extent/10)) && !t.atRest(point, extent) {
			found = append(found, point)
			for range period - 1 {
				if next, err := t.fly(1, found[len(found)-1]); err == nil {
					found = append(found, next...)
				}
			}
		}
	}
	return found
}

// atRest reports whether a point is an equilibrium of the reduced flow, which is no cycle
// though it may lie on the section.
func (t *tracer) atRest(point []float64, extent float64) bool {
	flight := t.returner.Fly(point)[0]
	for i, frame := range flight.Frames {
		state := flight.States[i*len(point):][:len(point)]
		if t.slice.Reduce(state, frame); floats.Distance(state, point, 2) > 1e-6*extent {
			return false
		}
	}
	return t.system.Autonomous()
}

// surrounded reports whether crossings lie within a distance on opposite sides of a point.
func (t *tracer) surrounded(point []float64, crossings [][]float64, reach float64) bool {
	var first []float64
	for _, x := range crossings[len(crossings)/4:] {
		if t.group.Distance(x, point) > reach {
			continue
		}
		offset := slices.Clone(x)
		t.group.Align(offset, point)
		if floats.Sub(offset, point); first == nil {
			first = offset
		} else if floats.Dot(offset, first) < 0 {
			return true
		}
	}
	return false
}

// secant solves Pⁿ(x) = x along the line through two points. The map's own contraction
// takes care of the other directions. It returns the slope there, or 0 if it fails.
func (t *tracer) secant(a, b []float64, period int, extent float64) (_ []float64, slope float64) {
	a, b = slices.Clone(a), slices.Clone(b)
	t.group.Align(b, a)
	for range 60 {
		images, err := t.fly(period, a, b)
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
		size := max(floats.Norm(b, 2), extent)
		if math.Sqrt(square) > 1e-10*size {
			slope = stretch / square
		}
		if floats.Distance(b, images[1], 2) < 1e-12*size*max(1, math.Abs(slope)/10) {
			return b, slope
		}
		if change == 0 {
			break
		}
		weight := max(min(along/change, 3), -3)
		for j := range a {
			a[j], b[j] = b[j], images[1][j]+weight*(images[0][j]-images[1][j])
		}
	}
	return nil, 0
}

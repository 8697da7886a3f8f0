package interval

import "math"

// findCusps renames the jumps at which the map turns, and may well be continuous.
func (t *tracer) findCusps(m *Map) {
	for k := range len(m.Branches) - 1 {
		left, right := &m.Branches[k], &m.Branches[k+1]
		if left.Borders[1].Kind != Jump || left.Falls == right.Falls {
			continue
		}
		_, a := left.Tip(1)
		_, b := right.Tip(0)
		doubt := 1e-6*m.Curve.Length() + math.Abs(t.summit(m, left, 1)-a) + math.Abs(t.summit(m, right, 0)-b)
		if m.Curve.Arc(a) == m.Curve.Arc(b) && math.Abs(a-b) <= doubt {
			left.Borders[1].Kind, right.Borders[0].Kind = Cusp, Cusp
		}
	}
}

// summit bounds a branch's height at a cusp or a jump. Where the branch ends as a power
// of the distance, its rises over equal steps in depth make a geometric series.
// Where it diverges, like a logarithm, the bound is infinite.
func (t *tracer) summit(m *Map, b *Branch, side int) float64 {
	const step, margin = 4, 1.5
	if s, height := b.Tip(side); math.Abs(s-b.Borders[side].At) > max(4*t.closest, 1e-6*m.Curve.Length()) {
		// The graph ends short of the border because the map goes no farther out.
		return height
	}
	var heights [3]float64
	for i := range heights {
		value, _ := b.Graph.At(b.Graph.Cubic.Knots[b.knot(side)] + inward(side)*step*float64(i))
		heights[i] = -b.rise() * value
	}
	rise := heights[0] - heights[1]
	ratio := rise / (heights[1] - heights[2])
	if values := b.Graph.Cubic.Values; ratio > 0.7 && math.Abs(rise) > 1e-6*(values[0]-values[len(values)-1]) {
		return math.Copysign(math.Inf(1), rise)
	}
	// A rise that is too small to diverge is noise.
	ratio = min(ratio, 0.7)
	return heights[0] + margin*rise*ratio/(1-ratio)
}

package reduction

// stencil is the number of samples in a local interpolating polynomial.
const stencil = 6

// An Interpolant gives a measured trajectory between two of its samples, by the
// polynomial through the nearest six. It has one lane.
type Interpolant struct {
	times, points []float64
	// The selected interval begins at start, and its stencil at sample first.
	start        float64
	first, count int
	differences  []float64
	// scales is empty, or has the scale on which each variable is interpolated.
	scales []scale
}

// NewInterpolant returns the interpolant of consecutive points at rising times.
func NewInterpolant(times, points []float64) *Interpolant {
	p := &Interpolant{times: times, points: points, count: min(stencil, len(times))}
	p.differences = make([]float64, p.count*p.Dim())
	return p
}

// Dim returns the dimension of the points.
func (p *Interpolant) Dim() int { return len(p.points) / len(p.times) }

// Select prepares the interval from sample i to the next.
func (p *Interpolant) Select(i int) {
	dim := p.Dim()
	p.start, p.first = p.times[i], min(max(i+1-stencil/2, 0), len(p.times)-p.count)
	copy(p.differences, p.points[p.first*dim:])
	for j, s := range p.scales {
		for k := j; k < len(p.differences); k += dim {
			p.differences[k] = s.apply(p.differences[k])
		}
	}
	for order := 1; order < p.count; order++ {
		for k := p.count - 1; k >= order; k-- {
			width := p.times[p.first+k] - p.times[p.first+k-order]
			for j := k * dim; j < (k+1)*dim; j++ {
				p.differences[j] = (p.differences[j] - p.differences[j-dim]) / width
			}
		}
	}
}

// Within gives the state and the velocity at time t into the selected interval.
func (p *Interpolant) Within(_ int, t float64, x, v []float64) {
	for j := range x {
		x[j], v[j] = 0, 0
		for k := p.count - 1; k >= 0; k-- {
			offset := t + (p.start - p.times[p.first+k])
			v[j] = v[j]*offset + x[j]
			x[j] = x[j]*offset + p.differences[k*len(x)+j]
		}
	}
	for j, s := range p.scales {
		x[j], v[j] = s.undo(x[j], v[j])
	}
}

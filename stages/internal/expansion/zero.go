package expansion

import "math"

// moveAboveZeros moves to an s beyond the real part of every zero of every
// representation: there the terms, in absolute value, cannot cancel F's leading 1.
func (p *point) moveAboveZeros() {
	limit := 1.0
	if p.e.logarithmic {
		limit = math.Ln2
	}
	for s := 0.0; ; {
		p.moveTo(s)
		var total, time float64
		for n, terms := range p.terms {
			for i, term := range terms {
				total += math.Abs(term)
				time += math.Abs(term) * p.e.levels[n].period[i]
			}
		}
		if !(total >= limit) {
			return
		}
		// Newton's step on ln(total), which is convex, aimed a little past the limit.
		s += (math.Log(total/limit) + 0.05) * total / time
	}
}

// moveToZero moves to the greatest real zero of the point's highest truncation,
// and reports whether there is one above the level's lowest s.
//
// It walks down from where F is surely positive. No step is longer than Newton's,
// so that it cannot jump over a close pair of zeros, nor than the distance over
// which the fastest term changes by the factor e.
func (p *point) moveToZero() bool {
	const maxSteps = 10_000
	order := len(p.terms) - 1
	l := &p.e.levels[order]
	if l.cycles == 0 {
		return false
	}
	stride := 1 / p.e.longestPeriod(order)
	p.moveAboveZeros()
	f := p.inS()
	for range maxSteps {
		step := stride
		if f.first > 0 {
			step = min(step, f.value/f.first)
		}
		if step <= 4*epsilon*(stride+math.Abs(p.s)) {
			return true
		}
		above := p.s
		if above <= l.lowest {
			return false
		}
		p.moveTo(max(above-step, l.lowest))
		f = p.inS()
		if f.value <= 0 {
			return p.polish(f, above, stride)
		}
	}
	return false
}

// polish finds the zero between the point, where F is f, and above, by Newton's
// method with bisection wherever that would leave the bracket.
func (p *point) polish(f jet[float64], above, scale float64) bool {
	const maxSteps = 100
	below := p.s
	for range maxSteps {
		next := p.s - f.value/f.first
		if !(next >= below && next <= above) {
			next = (below + above) / 2
		}
		// Newton's error squares, so a step this short ends at rounding.
		done := math.Abs(next-p.s) <= 1e-10*scale
		p.moveTo(next)
		f = p.inS()
		if done {
			return f.first > 0
		}
		if f.value > 0 {
			above = next
		} else {
			below = next
		}
	}
	return false
}

package symmetry

import (
	"math"
	"math/cmplx"
	"slices"
)

// A Matcher finds the element of a group that brings one point nearest to another.
// It is for one goroutine.
type Matcher struct {
	group Group
	moved []float64
	// overlaps holds, at m−1, the coefficient of exp(imθ) in ⟨D(θ)·x, y⟩, but for
	// taking the real part.
	overlaps []complex128
	heights  []float64
}

// NewMatcher returns a matcher for points of a dimension.
func (g Group) NewMatcher(dim int) *Matcher {
	highest := 0
	for _, p := range g.Planes {
		highest = max(highest, p.Mode, -p.Mode)
	}
	return &Matcher{group: g, moved: make([]float64, dim), overlaps: make([]complex128, highest)}
}

// Nearest returns the element e for which e·x is nearest to y, and the square of
// that distance. An angle counts the short way round, in radians.
func (m *Matcher) Nearest(x, y []float64) (best Element, square float64) {
	best, square = m.nearest(x, y, false)
	if len(m.group.Flip) > 0 {
		if e, other := m.nearest(x, y, true); other < square {
			return e, other
		}
	}
	return best, square
}

func (m *Matcher) nearest(x, y []float64, flipped bool) (e Element, square float64) {
	moved := m.moved[:copy(m.moved, x)]
	if e.Flipped = flipped; flipped {
		m.group.Reflect(moved)
	}
	if m.group.Continuous() {
		turn := m.bestTurn(moved, y)
		e.Phase = cmplx.Phase(turn)
		m.group.rotate(moved, turn)
	}
	for _, a := range m.group.Angles {
		gap := moved[a.Index] - y[a.Index]
		moved[a.Index] = y[a.Index] + (gap/a.Period-a.Turns(gap))*2*math.Pi
	}
	for i, coordinate := range moved {
		square += (coordinate - y[i]) * (coordinate - y[i])
	}
	return e, square
}

// bestTurn returns the unit number exp(iθ) at which the overlap of D(θ)·x with y
// is highest. It tries a grid of phases, and climbs from every peak there that
// may be the highest.
func (m *Matcher) bestTurn(x, y []float64) (best complex128) {
	clear(m.overlaps)
	for _, p := range m.group.Planes {
		if z := complex(x[p.X], x[p.Y]) * complex(y[p.X], -y[p.Y]); p.Mode > 0 {
			m.overlaps[p.Mode-1] += z
		} else {
			m.overlaps[-p.Mode-1] += conjugate(z)
		}
	}
	size := func(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
	var total, bend, dropped float64
	for k, z := range m.overlaps {
		total, bend = total+size(z), bend+size(z)*float64((k+1)*(k+1))
	}
	// The grid resolves the modes that hold all but a fiftieth of the overlap.
	modes := len(m.overlaps)
	for ; modes > 1 && dropped+size(m.overlaps[modes-1]) < total/50; modes-- {
		dropped += size(m.overlaps[modes-1])
	}
	points := 6 * modes
	spacing := 2 * math.Pi / float64(points)
	step, turn := cmplx.Rect(1, spacing), complex(1, 0)
	m.heights = m.heights[:0]
	for range points {
		var sum complex128
		for k := modes - 1; k >= 0; k-- {
			sum = (sum + m.overlaps[k]) * turn
		}
		m.heights, turn = append(m.heights, real(sum)), turn*step
	}
	floor, highest := slices.Max(m.heights)-bend*spacing*spacing/8-2*dropped, math.Inf(-1)
	best = 1
	for i, height := range m.heights {
		if height >= floor && height > m.heights[(i+points-1)%points] && height >= m.heights[(i+1)%points] {
			if turn, height := m.climb(float64(i)*spacing, spacing); height > highest {
				best, highest = turn, height
			}
		}
	}
	return best
}

// climb runs Newton's method toward a peak of the overlap, in steps no longer than reach.
func (m *Matcher) climb(phase, reach float64) (turn complex128, height float64) {
	for range 8 {
		var slope, curvature float64
		turn, height = cmplx.Rect(1, phase), 0
		power := turn
		for k, z := range m.overlaps {
			term, mode := z*power, float64(k+1)
			height, slope, curvature, power = height+real(term), slope-mode*imag(term), curvature-mode*mode*real(term), power*turn
		}
		step := min(max(-slope/curvature, -reach), reach)
		if !(curvature < 0) {
			break
		}
		if phase += step; math.Abs(step) < 1e-6 {
			return cmplx.Rect(1, phase), height
		}
	}
	return turn, height
}

// Sketch stores in dst numbers that the group leaves unchanged, one for each
// coordinate. The distance between two sketches is at most that which Nearest gives.
func (g Group) Sketch(dst, x []float64) {
	copy(dst, x)
	for _, a := range g.Angles {
		dst[a.Index] = math.Cos(2 * math.Pi * x[a.Index] / a.Period)
	}
	for _, i := range g.Flip {
		dst[i] = math.Abs(dst[i])
	}
	for _, p := range g.Planes {
		dst[p.X], dst[p.Y] = math.Sqrt(x[p.X]*x[p.X]+x[p.Y]*x[p.Y]), 0
	}
}

// Features stores in dst smooth functions of x that the group leaves unchanged, one
// for each coordinate. Unlike a sketch, they tell apart the signs that the flip
// does not change together.
func (g Group) Features(dst, x []float64) {
	copy(dst, x)
	for _, a := range g.Angles {
		sin, cos := math.Sincos(2 * math.Pi * x[a.Index] / a.Period)
		// A flipped angle needs a function that is odd in it; the others may have any.
		if dst[a.Index] = sin + cos/2; slices.Contains(g.Flip, a.Index) {
			dst[a.Index] = sin * (1 + cos/2)
		}
	}
	for _, p := range g.Planes {
		dst[p.X], dst[p.Y] = 0, 0
	}
	odd := 0.0
	for k, i := range g.Flip {
		odd += dst[i] / float64(k+1)
	}
	for _, i := range g.Flip {
		dst[i] *= odd
	}
	for _, p := range g.Planes {
		dst[p.X] = x[p.X]*x[p.X] + x[p.Y]*x[p.Y]
	}
}

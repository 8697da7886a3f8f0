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
	// steps holds, at n, the unit number that is one n-th of the way round.
	steps []complex128
}

// pointsPerMode is the number of phases tried in a period of the highest mode.
const pointsPerMode = 6

// NewMatcher returns a matcher for points of a dimension.
func (g Group) NewMatcher(dim int) *Matcher {
	highest := 0
	for _, p := range g.Planes {
		highest = max(highest, p.Mode, -p.Mode)
	}
	return &Matcher{group: g, moved: make([]float64, dim), overlaps: make([]complex128, highest), steps: make([]complex128, pointsPerMode*highest+1)}
}

// Nearest returns the element e for which e·x is nearest to y, and the square of
// that distance. An angle counts the short way round, in radians.
func (m *Matcher) Nearest(x, y []float64) (best Element, square float64) {
	turn, square := m.nearest(x, y, false)
	if len(m.group.Flip) > 0 {
		if mirrored, other := m.nearest(x, y, true); other < square {
			return Element{cmplx.Phase(mirrored), true}, other
		}
	}
	return Element{Phase: cmplx.Phase(turn)}, square
}

// Mirror returns the element with the flip that moves x least, and the square of that distance.
func (m *Matcher) Mirror(x []float64) (Element, float64) {
	turn, square := m.nearest(x, x, true)
	return Element{cmplx.Phase(turn), true}, square
}

// Square is Nearest without the element.
func (m *Matcher) Square(x, y []float64) float64 {
	_, square := m.nearest(x, y, false)
	if len(m.group.Flip) > 0 {
		_, other := m.nearest(x, y, true)
		return min(square, other)
	}
	return square
}

func (m *Matcher) nearest(x, y []float64, flipped bool) (turn complex128, square float64) {
	moved := m.moved[:copy(m.moved, x)]
	if turn = 1; flipped {
		m.group.Reflect(moved)
	}
	if m.group.Continuous() {
		turn = m.bestTurn(moved, y)
		m.group.rotate(moved, turn)
	}
	for _, a := range m.group.Angles {
		gap := moved[a.Index] - y[a.Index]
		moved[a.Index] = y[a.Index] + (gap/a.Period-a.Turns(gap))*2*math.Pi
	}
	for i, coordinate := range moved {
		square += (coordinate - y[i]) * (coordinate - y[i])
	}
	return turn, square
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
	points := pointsPerMode * modes
	spacing := 2 * math.Pi / float64(points)
	if m.steps[points] == 0 {
		m.steps[points] = cmplx.Rect(1, spacing)
	}
	step, turn := m.steps[points], complex(1, 0)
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
			if turn, height := m.climb(power(step, i+points), spacing); height > highest {
				best, highest = turn, height
			}
		}
	}
	return best
}

// climb runs Newton's method toward a peak of the overlap, in steps no longer than reach.
func (m *Matcher) climb(turn complex128, reach float64) (_ complex128, height float64) {
	for range 8 {
		var slope, curvature float64
		power := turn
		height = 0
		for k, z := range m.overlaps {
			term, mode := z*power, float64(k+1)
			height, slope, curvature, power = height+real(term), slope-mode*imag(term), curvature-mode*mode*real(term), power*turn
		}
		if !(curvature < 0) {
			break
		}
		// This unit number has very nearly the angle step, and needs no sine.
		step := min(max(-slope/curvature, -reach), reach)
		length := 1 + step*step/4
		if turn *= complex((2-length)/length, step/length); math.Abs(step) < 1e-3 {
			return turn, height + slope*step/2
		}
	}
	return turn, height
}

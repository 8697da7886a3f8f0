package interval

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// borders returns the ends of arc k and, between them, the points where its image
// turns back or is torn. Those of the second sort, and sharp ones of the first, are
// all called jumps as yet. It also returns the image, as far as it had to be traced.
func (l lens) borders(k int) ([]Border, polyline, error) {
	low, high := l.curve.Span(k)
	floor := max(1e-9*l.curve.Length(), min(100*l.closest, 1e-5*l.curve.Length()), l.closest)
	line, err := l.trace(floats.Span(make([]float64, chords+1), low, high), 1e-3, func(a, b float64) float64 {
		if b-a < floor {
			return math.NaN()
		}
		return (a + b) / 2
	})
	borders := []Border{{low, End}}
	for i := 0; i < len(line)-1 && err == nil; i++ {
		// The chords from first to i meet at corners, or are stuck.
		first, torn := i, line[i].stuck
		for ; i < len(line)-2 && (line.bend(i+1) < corner || line[i].stuck || line[i+1].stuck); i++ {
			torn = torn || line[i+1].stuck
		}
		var border Border
		switch {
		case torn:
			for !line[first].stuck && !line[first+1].stuck {
				first++
			}
			last := i
			for !line[last].stuck && !line[last-1].stuck {
				last--
			}
			border.Kind = Jump
			border.At, err = l.tear(line[first].s, line[last+1].s)
		case i > first && line.cosine(first, i) < 0:
			border, err = l.fold(line[first].s, line[i+1].s)
		default:
			continue
		}
		l.steep = l.steep || border.Kind == Jump
		// A branch that is narrower than this could not be traced.
		if min(border.At-borders[len(borders)-1].At, high-border.At) > 4*floor {
			borders = append(borders, border)
		}
		if len(borders) > symbolic.MaxBranches {
			err = errTangled
		}
	}
	return append(borders, Border{high, End}), line, err
}

// fold locates the turning point between two arclengths, and tells whether it is smooth.
func (l lens) fold(low, high float64) (Border, error) {
	c, err := l.apex(low, high)
	if err != nil {
		return Border{}, err
	}
	near := max(1e-7*l.curve.Length(), l.closest)
	line, err := l.sample(c-2*near, c-near, c+near, c+2*near)
	if err != nil {
		return Border{}, err
	}
	// A smooth fold still has some width after one return, so its tip moves a little.
	if g := l.symmetry(); max(g.Distance(line[0].image, line[1].image), g.Distance(line[2].image, line[3].image)) > 0.2*near {
		return Border{c, Jump}, nil
	}
	return Border{c, Smooth}, nil
}

// apex returns the point between two arclengths whose image lies farthest out. It
// needs no derivative, so it serves a cusp as well.
func (l lens) apex(low, high float64) (float64, error) {
	g := l.symmetry()
	return l.narrow(low, high, func(line polyline) (from, to int) {
		best, farthest := 1, -1.0
		for i := 1; i < len(line)-1; i++ {
			if d := g.Distance(line[i].image, line[0].image) + g.Distance(line[i].image, line[len(line)-1].image); d > farthest {
				best, farthest = i, d
			}
		}
		if farthest < l.resolution/10 {
			return best, best
		}
		return best - 1, best + 1
	})
}

// tear returns the point between two arclengths at which the image jumps, or is
// stretched without bound.
func (l lens) tear(low, high float64) (float64, error) {
	g := l.symmetry()
	return l.narrow(low, high, func(line polyline) (from, to int) {
		best, longest := 0, -1.0
		for i := range len(line) - 1 {
			if d := g.Distance(line[i].image, line[i+1].image); d > longest {
				best, longest = i, d
			}
		}
		// The chord across a cusp may be short, but then it is beside the longest.
		return max(best-1, 0), min(best+2, len(line)-1)
	})
}

// narrow closes in on a point between two arclengths, down to rounding error. Of some
// evenly spaced samples, choose returns the two between which it lies.
func (l lens) narrow(low, high float64, choose func(polyline) (from, to int)) (float64, error) {
	const inner = 8
	ends, err := l.sample(low, high)
	for err == nil && high-low > max(l.resolution/50, 4e-16*math.Abs(high)) {
		arclengths := floats.Span(make([]float64, inner+2), low, high)[1 : inner+1]
		var line polyline
		if line, err = l.sample(arclengths...); err != nil {
			// A cusp that reaches out of the basin is located by the flight that is lost.
			if lost := (lostFlight{}); errors.As(err, &lost) {
				return arclengths[lost.index], nil
			}
			break
		}
		line = append(append(polyline{ends[0]}, line...), ends[1])
		from, to := choose(line)
		ends = polyline{line[from], line[to]}
		if width := high - low; ends[1].s-ends[0].s >= width {
			break
		}
		low, high = ends[0].s, ends[1].s
	}
	return (low + high) / 2, err
}

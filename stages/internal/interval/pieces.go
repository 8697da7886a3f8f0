package interval

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// mostEndless is the number of pieces that an image may have if it is endless. The cycles of
// more could not be listed to any useful length.
const mostEndless = 7

// pieces returns the image of the curve, cut at the borders on each arc. The image
// of the stretch that holds a point comes first, and the others by falling length.
func (l lens) pieces(all [][]Border, point []float64) ([]spline.Cubic, error) {
	var first, others []spline.Cubic
	centre, _ := l.curve.Project(l.group, point)
	for _, borders := range all {
		for i := range len(borders) - 1 {
			line, err := l.piece([2]Border(borders[i:]))
			if err != nil {
				return nil, err
			}
			if borders[i].At <= centre && centre < borders[i+1].At {
				first = l.parts(line)
			} else {
				others = append(others, l.parts(line)...)
			}
		}
	}
	slices.SortStableFunc(others, func(a, b spline.Cubic) int { return cmp.Compare(b.End(), a.End()) })
	switch pieces := append(first, others...); {
	case len(pieces) == 0:
		return nil, errors.New("the curve through a cycle shrinks to a point")
	case l.endless && len(pieces) > mostEndless:
		return nil, errEndless
	case len(pieces) > symbolic.MaxBranches:
		return nil, errTangled
	default:
		return pieces, nil
	}
}

// piece traces the image of the stretch between two borders.
func (l lens) piece(borders [2]Border) (polyline, error) {
	width := borders[1].At - borders[0].At
	arclengths := floats.Span(make([]float64, chords+1), borders[0].At, borders[1].At)
	for side, border := range borders {
		if border.Kind == Jump {
			arclengths[side*chords] += inward(side) * min(l.closest, width/chords/2)
			for distance := width / chords / 8; distance > 4*l.closest; distance /= 8 {
				arclengths = append(arclengths, border.At+inward(side)*distance)
			}
		}
	}
	line, err := l.trace(arclengths, 1e-4, func(a, b float64) float64 {
		if b-a < 2*l.closest {
			return math.NaN()
		}
		for side, border := range borders {
			if c := border.At; border.Kind == Jump && (borders[1-side].Kind != Jump || math.Abs(a-c) < width/4) {
				return c + inward(side)*math.Sqrt((a-c)*(b-c))
			}
		}
		return (a + b) / 2
	})
	if err != nil {
		return nil, err
	}
	// The tip of a smooth fold is hooked, unless the section is a line. The piece stops short of the hook.
	hook := line.length() / 1000
	for _, border := range borders {
		tip := line[0].image
		// A power of the distance has all but reached its limit so deep down; a logarithm has not.
		if i := slices.IndexFunc(line, func(p sample) bool { return math.Abs(p.s-border.At) > 100*l.closest }); border.Kind == Jump && i > 0 {
			l.endless = l.endless || l.group.Distance(tip, line[i].image) > 50*hook
		}
		for border.Kind == Smooth && len(tip) > 1 && len(line) > 2 && l.group.Distance(tip, line[1].image) < hook {
			line = line[1:]
		}
		slices.Reverse(line)
	}
	return line, nil
}

// parts returns the arcs of a traced line. That is one, unless the line has leaps that lay
// too near a border to be told from it, or passes through a point that is its own flip,
// beyond which it only repeats itself. What is no longer than rounding error is left out.
func (t *tracer) parts(line polyline) (arcs []spline.Cubic) {
	var points [][]float64
	leap := line.length() / 10
	for i, p := range line {
		points = append(points, p.image)
		var mirror [][]float64
		if i < len(line)-1 && !(p.stuck && line.chord(i) > leap) {
			if mirror = t.mirrorPoint(p.image, line[i+1].image); mirror == nil {
				continue
			}
		}
		if points = append(points, mirror...); len(points) > 3 && floats.Distance(points[0], points[len(points)-1], 2) > 1e4*t.resolution {
			arcs = append(arcs, through(points))
		}
		points = mirror
	}
	return arcs
}

// mirrorPoint returns the point between two others that the flip leaves alone, if there is one.
func (t *tracer) mirrorPoint(a, b []float64) [][]float64 {
	if !t.group.Folds() {
		return nil
	}
	var aa, ab, bb float64
	for _, j := range t.group.Flip {
		aa, ab, bb = aa+a[j]*a[j], ab+a[j]*b[j], bb+b[j]*b[j]
	}
	if bb == 0 || ab > -(1-1e-9)*math.Sqrt(aa*bb) {
		return nil
	}
	point := floats.SubTo(make([]float64, len(a)), b, a)
	return [][]float64{floats.AddScaledTo(point, a, math.Sqrt(aa)/(math.Sqrt(aa)+math.Sqrt(bb)), point)}
}

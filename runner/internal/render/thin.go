package render

import "math"

const (
	// tolerance is how far a thinned line may stray: under half a pixel at 300 dpi.
	tolerance = 0.08
	// crowd is the number of points from which a line is checked for overdrawing.
	crowd = 4000
)

// simplify drops the points that a line does not need (Douglas and Peucker).
func simplify(line []point) []point {
	const window = 256 // bounds the worst case, which is quadratic
	kept := []point{line[0]}
	var refine func(first, last int)
	refine = func(first, last int) {
		chord := line[last].minus(line[first])
		inverse := 1 / max(chord.dot(chord), 1e-18)
		worst, farthest := 0, tolerance*tolerance
		for i := first + 1; i < last; i++ {
			p := line[i].minus(line[first])
			p = p.minus(chord.times(max(0, min(1, p.dot(chord)*inverse))))
			if d := p.dot(p); d > farthest {
				worst, farthest = i, d
			}
		}
		if worst == 0 {
			kept = append(kept, line[last])
			return
		}
		refine(first, worst)
		refine(worst, last)
	}
	for first := 0; first < len(line)-1; first += window {
		refine(first, min(first+window, len(line)-1))
	}
	return kept
}

// A coverage counts how often each small square of a region has been drawn on.
type coverage struct {
	origin        point
	side          float64
	columns, rows int
	counts        []uint8
}

func newCoverage(region rect, side float64) *coverage {
	const mostSquares = 2000 // along each side
	side = max(side, region.width()/mostSquares, region.height()/mostSquares)
	c := &coverage{origin: region.min, side: side, columns: int(region.width()/side) + 1, rows: int(region.height()/side) + 1}
	c.counts = make([]uint8, c.columns*c.rows)
	return c
}

func (c *coverage) square(p point) (column, row int) {
	return max(0, min(c.columns-1, int((p.x-c.origin.x)/c.side))), max(0, min(c.rows-1, int((p.y-c.origin.y)/c.side)))
}

// add draws a segment, and reports whether any of its squares had been drawn on
// fewer than enough times.
func (c *coverage) add(from, to point, enough uint8) (seen bool) {
	span := to.minus(from)
	steps := max(1, int(math.Ceil(max(math.Abs(span.x), math.Abs(span.y))/c.side)))
	step := span.times(1 / float64(steps))
	for range steps {
		from = from.plus(step)
		column, row := c.square(from)
		if count := &c.counts[row*c.columns+column]; *count < enough {
			*count++
			seen = true
		}
	}
	return seen
}

// count returns the number of squares in a rectangle that have been drawn on.
func (c *coverage) count(r rect) int {
	left, top := c.square(r.min)
	right, bottom := c.square(r.max)
	n := 0
	for row := top; row <= bottom; row++ {
		for _, count := range c.counts[row*c.columns+left : row*c.columns+right+1] {
			n += int(min(count, 1))
		}
	}
	return n
}

// thinLines simplifies lines, and drops the segments of a crowded one that run
// wholly where it has already been drawn enough times to look no different.
func thinLines(lines [][]point, region rect, enough uint8) [][]point {
	total := 0
	for i, line := range lines {
		lines[i] = simplify(line)
		total += len(lines[i])
	}
	if total < crowd {
		return lines
	}
	covered := newCoverage(region, 0.5)
	var kept [][]point
	for _, line := range lines {
		if len(line) == 1 {
			kept = append(kept, line)
		}
		start := 0
		for i := 1; i <= len(line); i++ {
			if i < len(line) && covered.add(line[i-1], line[i], enough) {
				continue
			}
			if i-start > 1 {
				kept = append(kept, line[start:i])
			}
			start = i
		}
	}
	return kept
}

// thinPoints keeps one point in each square of this side.
func thinPoints(points []point, region rect, side float64) []point {
	covered := newCoverage(region, side)
	kept := points[:0]
	for _, p := range points {
		if covered.add(p, p, 1) {
			kept = append(kept, p)
		}
	}
	return kept
}

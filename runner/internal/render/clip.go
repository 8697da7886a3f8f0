package render

import "math"

// slack lets a point on the edge of a panel count as inside it.
const slack = 1e-9

func (v vector) known() bool { return !math.IsNaN(v[0] + v[1] + v[2]) }

func (v vector) inside() bool {
	return v.known() && min(v[0], v[1], v[2]) >= -slack && max(v[0], v[1], v[2]) <= 1+slack
}

func (v vector) towards(w vector, t float64) vector {
	return vector{v[0] + t*(w[0]-v[0]), v[1] + t*(w[1]-v[1]), v[2] + t*(w[2]-v[2])}
}

// A projection places a position of a panel on the page.
type projection func(vector) point

// lines returns the parts of a line that lie in the panel. A point with a break
// on both sides is a line of its own.
func (project projection) lines(positions []vector) [][]point {
	var lines [][]point
	for i, to := range positions {
		if !to.known() {
			continue
		}
		if i == 0 || !positions[i-1].known() {
			if to.inside() {
				lines = append(lines, []point{project(to)})
			}
			continue
		}
		from := positions[i-1]
		enter, leave := 0.0, 1.0
		if !from.inside() || !to.inside() {
			enter, leave = passage(from, to)
		}
		if enter > leave {
			continue
		}
		if !from.inside() {
			lines = append(lines, []point{project(from.towards(to, enter))})
		}
		lines[len(lines)-1] = append(lines[len(lines)-1], project(from.towards(to, leave)))
	}
	return lines
}

// passage returns the fractions of a segment at which it enters and leaves the
// unit cube (Liang and Barsky). If it misses, it leaves before it enters.
func passage(from, to vector) (enter, leave float64) {
	leave = 1
	for k := range from {
		if step := to[k] - from[k]; step != 0 {
			a, b := (-slack-from[k])/step, (1+slack-from[k])/step
			enter, leave = max(enter, min(a, b)), min(leave, max(a, b))
		} else if from[k] < -slack || from[k] > 1+slack {
			return 1, 0
		}
	}
	return enter, leave
}

// points returns the positions that lie in the panel.
func (project projection) points(positions []vector) []point {
	var points []point
	for _, v := range positions {
		if v.inside() {
			points = append(points, project(v))
		}
	}
	return points
}

// polygons cuts each polygon down to the panel (Sutherland and Hodgman).
func (project projection) polygons(positions []vector) [][]point {
	var polygons [][]point
	start := 0
	for end := range len(positions) + 1 {
		if end < len(positions) && positions[end].known() {
			continue
		}
		corners := positions[start:end]
		for k := range 3 {
			corners = cut(corners, func(v vector) float64 { return v[k] })
			corners = cut(corners, func(v vector) float64 { return 1 - v[k] })
		}
		if start = end + 1; len(corners) > 2 {
			polygon := make([]point, len(corners))
			for i, v := range corners {
				polygon[i] = project(v)
			}
			polygons = append(polygons, polygon)
		}
	}
	return polygons
}

// cut keeps the part of a polygon where height is not negative.
func cut(corners []vector, height func(vector) float64) []vector {
	var kept []vector
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		a, b := height(from), height(to)
		if a >= 0 {
			kept = append(kept, from)
		}
		if (a >= 0) != (b >= 0) {
			kept = append(kept, from.towards(to, a/(a-b)))
		}
	}
	return kept
}

package interval

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// fitCurve returns a smooth curve through points that come in no order, and need
// not be a graph over any coordinate.
func fitCurve(points [][]float64, g symmetry.Group) (spline.Cubic, error) {
	backbone := longestPath(centres(landmarks(points, g), points, g), g)
	if len(backbone) < 3 {
		return spline.Cubic{}, errors.New("the crossings fall on one or two points")
	}
	for i := 1; i < len(backbone); i++ {
		g.Align(backbone[i], backbone[i-1])
	}
	curve := spline.Through(backbone)
	parameters, aligned := make([]float64, len(points)), make([][]float64, len(points))
	for range 2 {
		for i, point := range points {
			parameters[i], _ = project(curve, g, point)
			aligned[i] = slices.Clone(point)
			g.Align(aligned[i], pointAt(curve, parameters[i]))
		}
		var err error
		if curve, err = spline.Smooth(parameters, aligned, min(max(len(points)/10, 1), 16)); err != nil {
			return spline.Cubic{}, err
		}
	}
	return curve, nil
}

// landmarks picks points one by one, each the farthest from those before it.
func landmarks(points [][]float64, g symmetry.Group) (picked [][]float64) {
	const most = 24
	distances := make([]float64, len(points))
	floats.AddConst(math.Inf(1), distances)
	for next := len(points) - 1; len(picked) < most && distances[next] > 0; next = floats.MaxIdx(distances) {
		picked = append(picked, slices.Clone(points[next]))
		for i, point := range points {
			distances[i] = min(distances[i], g.Distance(point, points[next]))
		}
	}
	return picked
}

// centres moves each landmark to the mean of the points nearest to it. Landmarks
// are the noisiest points, and a curve through them would end in hooks.
func centres(landmarks, points [][]float64, g symmetry.Group) [][]float64 {
	means, counts := make([][]float64, len(landmarks)), make([]float64, len(landmarks))
	for k := range means {
		means[k] = make([]float64, len(points[0]))
	}
	distances, aligned := make([]float64, len(landmarks)), make([]float64, len(points[0]))
	for _, point := range points {
		for k, landmark := range landmarks {
			distances[k] = g.Distance(point, landmark)
		}
		k := floats.MinIdx(distances)
		copy(aligned, point)
		g.Align(aligned, landmarks[k])
		floats.Add(means[k], aligned)
		counts[k]++
	}
	for k, count := range counts {
		floats.Scale(1/count, means[k])
	}
	return means
}

// longestPath returns the longest path in the points' minimum spanning tree.
func longestPath(points [][]float64, g symmetry.Group) [][]float64 {
	// Prim's algorithm gives the tree as seen from a root. The node farthest from
	// any root is one end of the path, and the node farthest from that the other.
	var parents []int
	end := 0
	for range 2 {
		var depths []float64
		parents, depths = spanningTree(points, g, end)
		end = floats.MaxIdx(depths)
	}
	var path [][]float64
	for ; end >= 0; end = parents[end] {
		path = append(path, points[end])
	}
	return path
}

func spanningTree(points [][]float64, g symmetry.Group, root int) (parents []int, depths []float64) {
	parents, depths = make([]int, len(points)), make([]float64, len(points))
	links, joined := make([]float64, len(points)), make([]bool, len(points))
	floats.AddConst(math.Inf(1), links)
	parents[root] = -1
	for next := root; !joined[next]; next = floats.MinIdx(links) {
		joined[next], links[next] = true, math.Inf(1)
		for i, point := range points {
			if d := g.Distance(point, points[next]); !joined[i] && d < links[i] {
				links[i], parents[i], depths[i] = d, next, depths[next]+d
			}
		}
	}
	return parents, depths
}

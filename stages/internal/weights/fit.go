package weights

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/list"
)

// Fit returns the weights, none negative and adding up to 1, for which the weighted
// sum of some orbits' kernel means is nearest to a target.
//
// That sum is the point of the orbits' convex hull nearest to the target, and Wolfe's
// algorithm finds it (Mathematical Programming 11, 128, 1976). It keeps a few orbits,
// adds the one that lies furthest toward the target, and drops those whose weight
// falls to 0 on the way to the nearest point of the plane through the orbits kept.
func Fit(orbits [][]float64, target []float64) []float64 {
	offsets := list.Make(len(orbits), func(p int) []float64 { return floats.SubTo(make([]float64, len(target)), orbits[p], target) })
	squares := list.Make(len(orbits), func(p int) float64 { return floats.Dot(offsets[p], offsets[p]) })
	// Each orbit is also set off along an axis of its own. This ridge makes the
	// weights unique, and shares them between orbits that the kernels cannot tell apart.
	ridge := 1e-7*stat.Mean(squares, nil) + 1e-300
	weights, kept := make([]float64, len(orbits)), []int{floats.MinIdx(squares)}
	weights[kept[0]] = 1
	gram := func(p, q int) float64 {
		if p == q {
			return squares[p] + ridge
		}
		return floats.Dot(offsets[p], offsets[q])
	}
	for range 4 * min(len(orbits), len(target)) {
		point := Mix(offsets, weights)
		slopes := list.Make(len(orbits), func(p int) float64 { return floats.Dot(offsets[p], point) + ridge*weights[p] })
		next := floats.MinIdx(slopes)
		if slopes[next] > (1-1e-4)*floats.Dot(slopes, weights) || slices.Contains(kept, next) {
			break
		}
		for kept = append(kept, next); !approach(weights, kept, nearestOfPlane(kept, gram)); {
			kept = slices.DeleteFunc(kept, func(p int) bool { return weights[p] == 0 })
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// nearestOfPlane returns the weights, of any sign and adding up to 1, of the point
// nearest to the origin, given the products of the kept orbits.
func nearestOfPlane(kept []int, gram func(p, q int) float64) []float64 {
	products := mat.NewSymDense(len(kept), nil)
	for i, p := range kept {
		for j, q := range kept[:i+1] {
			products.SetSym(i, j, gram(p, q))
		}
	}
	ones := slices.Repeat([]float64{1}, len(kept))
	var cholesky mat.Cholesky
	if solution := mat.NewVecDense(len(kept), ones); cholesky.Factorize(products) {
		_ = cholesky.SolveVecTo(solution, solution) // The ridge bounds the condition.
	}
	floats.Scale(1/floats.Sum(ones), ones)
	return ones
}

// approach moves the kept orbits' weights toward a goal until one is 0, and reports
// whether they arrived.
func approach(weights []float64, kept []int, goal []float64) bool {
	fraction, blocking := 1.0, -1
	for i, p := range kept {
		if goal[i] < 0 && weights[p]/(weights[p]-goal[i]) < fraction {
			fraction, blocking = weights[p]/(weights[p]-goal[i]), p
		}
	}
	for i, p := range kept {
		if weights[p] = max(weights[p]+fraction*(goal[i]-weights[p]), 0); p == blocking {
			weights[p] = 0
		}
	}
	return blocking < 0
}

// Mix returns the weighted sum of the first vectors, as many as there are weights.
func Mix(vectors [][]float64, weights []float64) []float64 {
	sum := make([]float64, len(vectors[0]))
	for p, weight := range weights {
		floats.AddScaled(sum, weight, vectors[p])
	}
	return sum
}

package spline

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Smooth fits a curve to scattered points, given a rough parameter for each, and
// returns it by arclength. It is a least-squares cubic B-spline on equal
// intervals, with a penalty on second differences that carries it straight across
// gaps (Eilers and Marx, Statistical Science 11, 89, 1996). Schwarz's criterion
// sets the penalty, since a curve that follows noise has too long an arc.
func Smooth(parameters []float64, points [][]float64, intervals int) (Cubic, error) {
	low, high := floats.Min(parameters), floats.Max(parameters)
	size, dim, n := intervals+3, len(points[0]), float64(len(points))
	normal, roughness, right := mat.NewSymDense(size, nil), mat.NewSymDense(size, nil), mat.NewDense(size, dim, nil)
	for i, point := range points {
		first, row := basis((parameters[i]-low)/(high-low), intervals)
		addSquare(normal, first, row[:])
		for a, weight := range row {
			floats.AddScaled(right.RawRowView(first+a), weight, point)
		}
	}
	for first := range size - 2 {
		addSquare(roughness, first, []float64{1, -2, 1})
	}

	var best *mat.Dense
	least, on := math.Inf(1), make([]float64, dim)
	for penalty := 1e-3; penalty < 1e4*n; penalty *= 4 {
		var system mat.SymDense
		var factors mat.Cholesky
		var controls, influence mat.Dense
		system.ScaleSym(penalty, roughness)
		system.AddSym(&system, normal)
		if !factors.Factorize(&system) || factors.SolveTo(&controls, right) != nil || factors.SolveTo(&influence, normal) != nil {
			continue
		}
		squares := 0.0
		for i, point := range points {
			evaluate(on, &controls, (parameters[i]-low)/(high-low))
			distance := floats.Distance(on, point, 2)
			squares += distance * distance
		}
		if criterion := n*math.Log(squares) + math.Log(n)*mat.Trace(&influence); criterion < least {
			best, least = &controls, criterion
		}
	}
	if best == nil {
		return Cubic{}, errors.New("the points do not determine a curve")
	}

	through := make([][]float64, 4*intervals+1)
	for i := range through {
		through[i] = make([]float64, dim)
		evaluate(through[i], best, float64(i)/float64(len(through)-1))
	}
	return Through(through), nil
}

// addSquare adds the outer product of a row that is zero before column first.
func addSquare(m *mat.SymDense, first int, row []float64) {
	for a := range row {
		for b := a; b < len(row); b++ {
			m.SetSym(first+a, first+b, m.At(first+a, first+b)+row[a]*row[b])
		}
	}
}

// evaluate stores the point at 0 ≤ t ≤ 1 of the B-spline with some control points.
func evaluate(point []float64, controls *mat.Dense, t float64) {
	size, _ := controls.Dims()
	first, row := basis(t, size-3)
	clear(point)
	for a, weight := range row {
		floats.AddScaled(point, weight, controls.RawRowView(first+a))
	}
}

// basis returns the four B-splines that are not zero at 0 ≤ t ≤ 1, and the
// number of the first.
func basis(t float64, intervals int) (int, [4]float64) {
	first := min(max(int(t*float64(intervals)), 0), intervals-1)
	u := t*float64(intervals) - float64(first)
	v := 1 - u
	return first, [4]float64{v * v * v / 6, (4 - 3*u*u*(1+v)) / 6, (4 - 3*v*v*(1+u)) / 6, u * u * u / 6}
}

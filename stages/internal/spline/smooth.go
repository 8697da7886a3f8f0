package spline

import (
	"errors"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Smooth fits a curve to scattered points, given a rough parameter for each, and
// returns it by arclength. It is a least-squares cubic B-spline on equal
// intervals, with a slight penalty on second differences that carries it
// straight across gaps (Eilers and Marx, Statistical Science 11, 89, 1996).
func Smooth(parameters []float64, points [][]float64, intervals int) (Cubic, error) {
	const penalty = 1e-3
	low, high := floats.Min(parameters), floats.Max(parameters)
	size, dim := intervals+3, len(points[0])
	normal, right := mat.NewSymDense(size, nil), mat.NewDense(size, dim, nil)
	accumulate := func(first int, row []float64, weight float64) {
		for a := range row {
			for b := a; b < len(row); b++ {
				normal.SetSym(first+a, first+b, normal.At(first+a, first+b)+weight*row[a]*row[b])
			}
		}
	}
	for i, point := range points {
		first, row := basis((parameters[i]-low)/(high-low), intervals)
		accumulate(first, row[:], 1)
		for a, weight := range row {
			floats.AddScaled(right.RawRowView(first+a), weight, point)
		}
	}
	for first := range size - 2 {
		accumulate(first, []float64{1, -2, 1}, penalty)
	}
	var factors mat.Cholesky
	var controls mat.Dense
	if !factors.Factorize(normal) || factors.SolveTo(&controls, right) != nil {
		return Cubic{}, errors.New("the points do not determine a curve")
	}

	through := make([][]float64, 4*intervals+1)
	for i := range through {
		through[i] = make([]float64, dim)
		first, row := basis(float64(i)/float64(len(through)-1), intervals)
		for a, weight := range row {
			floats.AddScaled(through[i], weight, controls.RawRowView(first+a))
		}
	}
	return Through(through), nil
}

// basis returns the four B-splines that are not zero at 0 ≤ t ≤ 1, and the
// number of the first.
func basis(t float64, intervals int) (int, [4]float64) {
	first := min(max(int(t*float64(intervals)), 0), intervals-1)
	u := t*float64(intervals) - float64(first)
	v := 1 - u
	return first, [4]float64{v * v * v / 6, (4 - 3*u*u*(1+v)) / 6, (4 - 3*v*v*(1+u)) / 6, u * u * u / 6}
}

package shooting

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func requireSolved(t *testing.T, g []float64, m int, random *rand.Rand) {
	t.Helper()
	n := len(g) / (m * m)
	want, e := make([]float64, n*m), make([]float64, n*m)
	for i := range want {
		want[i] = random.NormFloat64()
	}
	for i := range n {
		for r := range m {
			e[i*m+r] = want[(i+1)%n*m+r] - dot(want[i*m:][:m], g[(i*m+r)*m:])
		}
	}
	new(cyclicSolver).solve(g, m*m, e, m)
	if !floats.EqualApprox(e, want, 1e-10) {
		t.Errorf("%d blocks of size %d: the error is %v", n, m, floats.Distance(e, want, 2))
	}
}

func TestCyclicSolver(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for m := 1; m <= 5; m++ {
		for _, n := range []int{1, 2, 3, 50} {
			g := make([]float64, n*m*m)
			for i := range g {
				g[i] = random.NormFloat64()
			}
			requireSolved(t, g, m, random)
		}
	}
}

// Wright's example, on which Gaussian elimination with pivoting loses every digit.
func TestCyclicSolverIsStable(t *testing.T) {
	var g []float64
	for range 2000 {
		g = append(g, 0.994, 0.290, 0.290, 0.994)
	}
	requireSolved(t, g, 2, rand.New(rand.NewPCG(3, 4)))
}

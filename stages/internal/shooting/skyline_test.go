package shooting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestDampedStepSolvesItsNormalEquations(t *testing.T) {
	const damping = 0.3
	random := rand.New(rand.NewPCG(3, 4))
	for m := 1; m <= 10; m += 3 {
		for n := 1; n <= 5; n++ {
			g, e := make([]float64, n*m*m), make([]float64, n*m)
			for _, numbers := range [][]float64{g, e} {
				for i := range numbers {
					numbers[i] = random.NormFloat64()
				}
			}
			jacobian := mat.NewDense(n*m, n*m, nil)
			for k, entry := range g {
				jacobian.Set(k/m, k/(m*m)*m+k%m, -entry)
			}
			for r := range n * m {
				jacobian.Set(r, (r+m)%(n*m), jacobian.At(r, (r+m)%(n*m))+1)
			}
			step := slices.Clone(e)
			var solver dampedSolver
			solver.factorise(g, m*m, n, m, damping)
			solver.solve(g, m*m, step, m)

			// At the least of |J·ξ − e|² + λ·|ξ|², the gradient Jᵀ·(J·ξ − e) + λ·ξ vanishes.
			var residual, gradient mat.VecDense
			residual.MulVec(jacobian, mat.NewVecDense(n*m, step))
			residual.SubVec(&residual, mat.NewVecDense(n*m, e))
			gradient.MulVec(jacobian.T(), &residual)
			gradient.AddScaledVec(&gradient, damping, mat.NewVecDense(n*m, step))
			if size := gradient.Norm(2); !(size < 1e-12) {
				t.Errorf("%d blocks of size %d: the gradient is %v", n, m, size)
			}
		}
	}
}

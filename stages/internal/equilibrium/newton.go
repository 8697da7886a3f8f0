// Package equilibrium finds equilibria and relative equilibria, the solutions of
// v(x) = c·T·x, and their stability.
package equilibrium

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Velocity is a system's, in one goroutine.
type Velocity interface {
	// Evaluate stores the velocity at x in dst, and then its Jacobian by rows.
	Evaluate(dst, x []float64)
	// Magnitudes stores the size of the terms that made each component of the last velocity.
	Magnitudes(dst []float64)
}

// A Solver works on one system, in one goroutine.
type Solver struct {
	velocity Velocity
	group    symmetry.Group
	dim      int
	// fixed lists the coordinates that keep their values.
	fixed []int

	values, tangent []float64
	matrix          *mat.Dense
	right, step     *mat.VecDense
	factors         mat.LU
}

// NewSolver returns a solver for a velocity.
func NewSolver(velocity Velocity, dim int, g symmetry.Group) *Solver {
	return &Solver{
		velocity: velocity, group: g, dim: dim,
		values: make([]float64, dim+dim*dim), tangent: make([]float64, dim),
		matrix: mat.NewDense(dim+1, dim+1, nil), right: mat.NewVecDense(dim+1, nil), step: mat.NewVecDense(dim+1, nil),
	}
}

// A Root is a point whose velocity is PhaseVelocity times its group tangent.
type Root struct {
	Point         []float64
	PhaseVelocity float64
}

// linearise sets up Newton's equations at x, with the phase velocity that fits
// best there and the condition that the step is across the group orbit. It
// returns that phase velocity and the size of the residual.
func (s *Solver) linearise(x []float64) (c, residual float64) {
	dim := s.dim
	s.velocity.Evaluate(s.values, x)
	s.group.Tangent(s.tangent, x)
	speed := floats.Norm(s.tangent, 2)
	s.matrix.Zero()
	if speed > 0 {
		floats.Scale(1/speed, s.tangent)
		c = floats.Dot(s.values[:dim], s.tangent) / speed
	} else {
		s.matrix.Set(dim, dim, 1)
	}
	for i := range dim {
		row := s.matrix.RawRowView(i)
		copy(row, s.values[dim+i*dim:][:dim])
		row[dim] = -s.tangent[i]
		s.matrix.Set(dim, i, s.tangent[i])
		s.right.SetVec(i, c*speed*s.tangent[i]-s.values[i])
	}
	for _, p := range s.group.Planes {
		s.matrix.RawRowView(p.X)[p.Y] += c * float64(p.Mode)
		s.matrix.RawRowView(p.Y)[p.X] -= c * float64(p.Mode)
	}
	for _, i := range s.fixed {
		for j := range dim + 1 {
			s.matrix.Set(i, j, 0)
			s.matrix.Set(j, i, 0)
		}
		s.matrix.Set(i, i, 1)
		s.right.SetVec(i, 0)
	}
	return c, floats.Norm(s.right.RawVector().Data, 2)
}

// Solve runs a damped Newton's method from a guess.
func (s *Solver) Solve(guess []float64) (Root, error) { return s.solve(guess, true) }

// solve takes full steps, apart from a bound on their length, unless damped is
// set: a search covers more ground when it may climb out of a valley.
func (s *Solver) solve(guess []float64, damped bool) (Root, error) {
	x, scale := slices.Clone(guess), floats.Norm(guess, 2)
	trial := make([]float64, s.dim)
	_, residual := s.linearise(x)
	for range 60 {
		if residual == 0 {
			return s.polish(x, scale)
		}
		if !(residual < math.Inf(1)) {
			break
		}
		s.factors.Factorize(s.matrix)
		// An ill-conditioned step is still worth trying: the residual judges it.
		_ = s.factors.SolveVecTo(s.step, false, s.right)
		step := s.step.RawVector().Data[:s.dim]
		length, size := floats.Norm(step, 2), floats.Norm(x, 2)
		if length <= 1e-12*max(size, 1e-6*scale) {
			floats.Add(x, step)
			return s.polish(x, scale)
		}
		damping := 1.0
		if size > 0 {
			damping = min(1, 2*max(size, scale)/length)
		}
		for ; ; damping /= 2 {
			floats.AddScaledTo(trial, x, damping, step)
			if _, next := s.linearise(trial); !damped || next < residual || damping < 1e-3 {
				residual = next
				break
			}
		}
		copy(x, trial)
	}
	return Root{}, fmt.Errorf("no equilibrium is found near the guess: Newton's method ends at %s, where the residual is %.1e", flow.Describe(x), residual)
}

// polish sets to zero what is only rounding error, so that a root in an invariant
// subspace lies in it exactly, and checks the root.
func (s *Solver) polish(x []float64, scale float64) (Root, error) {
	floor := max(1e-13*floats.Norm(x, 2), 1e-17*scale)
	for i := range x {
		if math.Abs(x[i]) < floor {
			x[i] = 0
		}
	}
	c, residual := s.linearise(x)
	sizes := make([]float64, len(s.values))
	s.velocity.Magnitudes(sizes)
	if !(residual <= 1e-10*floats.Max(sizes[:s.dim])) {
		return Root{}, fmt.Errorf("no equilibrium is found near the guess: Newton's method stalls at %s, where the residual is %.1e", flow.Describe(x), residual)
	}
	return Root{x, c}, nil
}

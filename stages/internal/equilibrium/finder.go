package equilibrium

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Finder finds the roots of one system, in one goroutine. They come reduced.
type Finder interface {
	// Near returns the root that a guess leads to.
	Near(guess []float64) (Root, error)
	// Attempt tries start number i of a fixed pseudo-random sequence, with sizes up
	// to a radius. If that is 0, the finder chooses.
	Attempt(i int, radius float64) (Root, bool)
	// Certain reports whether a root is itself a start, and so cannot be missed.
	Certain(Root) bool
	// Same reports whether two roots lie on one group orbit.
	Same(a, b Root) bool
	// Modes returns the eigensystem, the least stable first.
	Modes(Root) ([]Mode, error)
}

type plainFinder struct {
	*Solver
	discrete bool
}

// NewFinder returns a finder for a velocity, given with its Jacobian by rows. That of a map is its displacement.
func NewFinder(program *expression.Program, dim int, g symmetry.Group, discrete bool) Finder {
	return plainFinder{NewSolver(program.Clone(), dim, g), discrete}
}

func (f plainFinder) Near(guess []float64) (Root, error) {
	root, err := f.Solve(guess)
	if err == nil {
		f.Reduce(root)
	}
	return root, err
}

func (f plainFinder) Attempt(i int, radius float64) (Root, bool) {
	const usualRadius = 100
	root, ok := f.Solver.Attempt(i, cmp.Or(radius, usualRadius))
	if ok {
		f.Reduce(root)
	}
	return root, ok
}

func (f plainFinder) Certain(r Root) bool { return floats.Norm(r.Point, 2) == 0 }

func (f plainFinder) Modes(r Root) ([]Mode, error) {
	modes, err := f.Solver.Modes(r)
	if f.discrete {
		ofMap(modes)
	}
	return modes, err
}

package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/spectral"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Fields is a partial differential equation, with its symmetry at any number of modes.
type Fields struct {
	*spectral.Equation
	Group func(modes int) symmetry.Group
}

// A fieldFinder works with as few modes as each root needs, so that its cost does
// not depend on how many more the system has.
type fieldFinder struct {
	Fields
	solvers map[resolution]*Solver
	bases   []base
}

// A resolution is a number of modes. With shifts, translations are divided out if
// the equations allow it, although the system does not declare them.
type resolution struct {
	modes  int
	shifts bool
}

// NewFinder returns a finder of the fields' equilibria and traveling waves.
func (f Fields) NewFinder() Finder { return &fieldFinder{Fields: f, solvers: map[resolution]*Solver{}} }

func (f *fieldFinder) solver(r resolution) *Solver {
	if f.solvers[r] == nil {
		d, g := f.WithModes(r.modes), f.Group(r.modes)
		if r.shifts && f.Homogeneous() {
			g.Planes = d.Planes()
		}
		f.solvers[r] = NewSolver(&fieldVelocity{Lineariser: f.NewLineariser(r.modes)}, d.Coefficients(), g)
		f.solvers[r].fixed = f.Fixed(r.modes)
	}
	return f.solvers[r]
}

// A fieldVelocity judges the sizes of its terms by its Jacobian.
type fieldVelocity struct {
	*spectral.Lineariser
	values, x []float64
}

func (v *fieldVelocity) Evaluate(dst, x []float64) {
	v.Lineariser.Evaluate(dst, x)
	v.values, v.x = dst, x
}

func (v *fieldVelocity) Magnitudes(dst []float64) {
	dim, size := len(v.x), floats.Norm(v.x, 2)
	for i := range dim {
		dst[i] = size * floats.Norm(v.values[dim+i*dim:][:dim], 1)
	}
}

// modesOf returns the number of modes that hold all of a full state but for rounding error.
func (f *fieldFinder) modesOf(x []float64) int {
	const fewest, negligible = 16, 1e-12
	modes := min(fewest, f.Equation.Modes)
	for modes < f.Equation.Modes && f.Tail(x, modes) > negligible {
		modes = min(2*modes, f.Equation.Modes)
	}
	return modes
}

// refine adds modes to a full state, and solves again, until it needs no more.
func (f *fieldFinder) refine(x []float64, modes int) (root Root, err error) {
	for {
		if root, err = f.solver(resolution{modes, true}).Solve(f.Resample(x, modes)); err != nil {
			return root, err
		}
		x = f.WithModes(modes).Resample(root.Point, f.Equation.Modes)
		if f.modesOf(x) <= modes {
			break
		}
		modes = f.modesOf(x)
	}
	// A wave that would take ages to go round is at rest, but for rounding error.
	s := f.solver(resolution{modes, true})
	if !(math.Abs(root.PhaseVelocity) > 1e-13*floats.Norm(s.values[s.dim:], math.Inf(1))) {
		root.PhaseVelocity = 0
	}
	if root.Point = x; root.PhaseVelocity != 0 && !f.Group(1).Continuous() {
		return root, errTraveling
	}
	return root, nil
}

func (f *fieldFinder) Near(guess []float64) (Root, error) {
	const mostAtFirst = 128
	root, err := f.refine(guess, min(f.modesOf(guess), mostAtFirst))
	if err == nil {
		reducer(f.Group(f.Equation.Modes), len(guess)).Reduce(root)
	}
	return root, err
}

// reducer returns a solver that can only move and compare roots.
func reducer(g symmetry.Group, dim int) *Solver { return &Solver{group: g, dim: dim} }

func (f *fieldFinder) fullReducer() *Solver {
	g := f.Group(f.Equation.Modes)
	if f.Homogeneous() {
		g.Planes = f.Planes()
	}
	return reducer(g, f.Coefficients())
}

// mirrored returns a root's image under the reflection, if there is one.
func mirrored(s *Solver, r Root) Root {
	if len(s.group.Flip) == 0 {
		return r
	}
	r = Root{slices.Clone(r.Point), -r.PhaseVelocity}
	s.group.Reflect(r.Point)
	return r
}

func (f *fieldFinder) Same(a, b Root) bool {
	if size := floats.Norm(b.Point, 2); math.Abs(floats.Norm(a.Point, 2)-size) > 1e-7*size {
		return false
	}
	s := f.fullReducer()
	a, b = Root{Point: slices.Clone(a.Point)}, Root{Point: slices.Clone(b.Point)}
	s.Reduce(b)
	return slices.ContainsFunc([]Root{a, mirrored(s, a)}, func(r Root) bool {
		s.Reduce(r)
		return s.Same(r, b)
	})
}

// leadingModes is the number of a field's eigenvalues that are kept. The rest tell
// more of the grid than of the equations.
const leadingModes = 16

func (f *fieldFinder) Modes(r Root) ([]Mode, error) {
	// An eigenvector may have shorter waves than the root: it must be resolved as well.
	for modes := min(2*f.modesOf(r.Point), f.Equation.Modes); ; modes = min(2*modes, f.Equation.Modes) {
		d := f.WithModes(modes)
		all, err := f.solver(resolution{modes: modes}).Modes(Root{f.Resample(r.Point, modes), r.PhaseVelocity})
		if err != nil {
			return nil, err
		}
		count, tail := min(leadingModes, len(all)), 0.0
		if count < len(all) && all[count-1].Frequency > 0 {
			count++
		}
		for i, m := range all[:count] {
			all[i].Real, all[i].Imag = d.Resample(m.Real, f.Equation.Modes), d.Resample(m.Imag, f.Equation.Modes)
			tail = max(tail, d.Tail(m.Real, modes))
		}
		if modes == f.Equation.Modes || tail < 1e-8 && !f.GrowsBeyond(modes) {
			return all[:count], nil
		}
	}
}

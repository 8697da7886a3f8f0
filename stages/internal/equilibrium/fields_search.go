package equilibrium

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var errTraveling = errors.New("the guess leads to a traveling wave, which is an equilibrium only under the symmetry translation; declare that")

// A base is a state around which the search scatters its starts: a root with no
// more than one mode, such as a uniform one, or else 0.
type base struct {
	// point has modes, and the starts differ from it in the first active of them.
	point         []float64
	modes, active int
}

// findBases tries uniform states of all sizes, since the fields may be in any units.
func (f *fieldFinder) findBases() {
	const tries, most, decades = 96, 8, 8
	s, d := f.solver(resolution{1, true}), f.WithModes(1)
	random, points := rand.New(rand.NewPCG(0, 1)), [][]float64(nil)
	for i := 0; i < tries && len(points) < most; i++ {
		x := make([]float64, s.dim)
		size := math.Pow(10, decades*math.Pow(2*random.Float64()-1, 3))
		for field, conserved := range f.Conserved {
			if i > 0 && !conserved {
				x[d.Index(field, 0)] = size * random.NormFloat64()
			}
		}
		root, err := s.Solve(x)
		if err == nil && !slices.ContainsFunc(points, func(p []float64) bool { return s.Same(Root{Point: p}, root) }) {
			points = append(points, root.Point)
		}
	}
	if len(points) == 0 {
		points = append(points, make([]float64, s.dim))
	}
	for _, point := range points {
		active := min(f.lastUnstable(d.Resample(point, f.Equation.Modes))+1, f.Equation.Modes)
		modes := min(max(4*active, 16), f.Equation.Modes)
		f.bases = append(f.bases, base{d.Resample(point, modes), modes, min(max(active, 3), modes)})
	}
}

// lastUnstable returns the last mode that grows around a state that is about uniform.
func (f *fieldFinder) lastUnstable(x []float64) (last int) {
	const most = 128
	d := f.WithModes(min(f.Equation.Modes, most))
	s, n := f.solver(resolution{d.Modes, true}), 2*d.Fields
	s.velocity.Evaluate(s.values, f.Resample(x, d.Modes))
	block := mat.NewDense(n, n, nil)
	for mode := 1; mode <= d.Modes; mode++ {
		block.Apply(func(i, j int, _ float64) float64 {
			return s.values[s.dim+(d.Index(i/2, mode)+i%2)*s.dim+d.Index(j/2, mode)+j%2]
		}, block)
		var eigen mat.Eigen
		norm := mat.Norm(block, 1)
		if norm < math.Inf(1) && eigen.Factorize(block, mat.EigenNone) &&
			slices.ContainsFunc(eigen.Values(nil), func(z complex128) bool { return real(z) > 1e-9*norm }) {
			last = mode
		}
	}
	return last
}

// balance returns the multiple of a shape, added to a point, at which the nonlinear
// terms are as large as the linear ones. That is the size of patterns, in any units.
func (s *Solver) balance(point, shape []float64) float64 {
	s.velocity.Evaluate(s.values, point)
	rest, linear, x := slices.Clone(s.values[:s.dim]), make([]float64, s.dim), make([]float64, s.dim)
	for i := range linear {
		linear[i] = floats.Dot(s.values[s.dim+i*s.dim:][:s.dim], shape)
	}
	low, high := max(1e-30, 1e-8*floats.Norm(point, 2)), 1e30
	for high > 1.5*low {
		size := math.Sqrt(low * high)
		s.velocity.Evaluate(s.values, floats.AddScaledTo(x, point, size, shape))
		if floats.Distance(s.values[:s.dim], floats.AddScaledTo(x, rest, size, linear), 2) < 0.7*size*floats.Norm(linear, 2) {
			low = size
		} else {
			high = size
		}
	}
	if high == 1e30 { // The equations are linear.
		return 1
	}
	return low
}

// Attempt starts from each base, and then from random patterns around them. Half of
// these are their own mirror images, and some have only every second or third mode.
func (f *fieldFinder) Attempt(i int, radius float64) (Root, bool) {
	if f.bases == nil {
		f.findBases()
	}
	b, random := f.bases[i%len(f.bases)], rand.New(rand.NewPCG(uint64(i), 0))
	s, d := f.solver(resolution{b.modes, true}), f.WithModes(b.modes)
	shape, every := make([]float64, s.dim), 1
	if random.IntN(4) == 0 {
		every += random.IntN(b.active)
	}
	for field := range d.Fields {
		size := math.Pow(10, -random.Float64())
		for mode := 0; mode <= b.active; mode += every {
			size := size * math.Pow(10, -random.Float64())
			shape[d.Index(field, mode)], shape[d.Index(field, mode)+1] = size*random.NormFloat64(), size*random.NormFloat64()
		}
	}
	for _, j := range s.fixed {
		shape[j] = 0
	}
	if random.IntN(2) == 0 {
		for _, j := range s.group.Flip {
			shape[j] = 0
		}
	}
	x := slices.Clone(b.point)
	if norm := floats.Norm(shape, 2); i >= len(f.bases) && norm > 0 {
		floats.Scale(1/norm, shape)
		size := radius * math.Pow(10, -4*random.Float64())
		if radius == 0 {
			size = s.balance(x, shape) * math.Pow(10, 1.2-1.2*random.Float64())
		}
		floats.AddScaled(x, size, shape)
	}
	root, err := s.solve(x, false)
	// What lives in the last modes is a root only of the truncation.
	if err != nil || d.Tail(root.Point, d.Modes) > 0.1 && b.active < d.Modes/2 {
		return root, false
	}
	if root, err = f.refine(d.Resample(root.Point, f.Equation.Modes), b.modes); err != nil {
		return root, false
	}
	reducer := f.fullReducer()
	if root.PhaseVelocity < 0 {
		root = mirrored(reducer, root)
	}
	reducer.Reduce(root)
	return root, true
}

func (f *fieldFinder) Certain(r Root) bool {
	if f.bases == nil {
		f.findBases()
	}
	return slices.ContainsFunc(f.bases, func(b base) bool {
		return f.Same(Root{Point: f.WithModes(b.modes).Resample(b.point, f.Equation.Modes)}, r)
	})
}

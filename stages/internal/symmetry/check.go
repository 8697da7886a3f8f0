package symmetry

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// ErrUndefined says that functions could not be tested.
var ErrUndefined = errors.New("it has no finite value at any of the points where the symmetry is tested")

// A trial holds some functions' values at a point x, at D(θ)·x and at D(−θ)·x.
type trial struct {
	phase               float64
	here, ahead, behind []float64
	// sizes bound the terms that make each value.
	sizes []float64
}

func (t trial) differ(a, b float64, functions ...int) bool {
	const tolerance = 1e-11
	size := 0.0
	for _, i := range functions {
		size += t.sizes[i]
	}
	return math.Abs(a-b) > tolerance*size
}

// trials evaluates a program at fixed pseudo-random points of many sizes.
func (g Group) trials(p *expression.Program, dim, outputs int) ([]trial, error) {
	random := rand.New(rand.NewPCG(1, 1))
	var trials []trial
	for attempt := 0; attempt < 200 && len(trials) < 12; attempt++ {
		t := trial{phase: math.Pi, sizes: make([]float64, outputs)}
		if g.Continuous() {
			t.phase = 0.3 + 2*random.Float64()
		}
		x := make([]float64, dim)
		for i := range x {
			x[i] = random.NormFloat64() * math.Pow(10, float64(attempt%4-2))
		}
		evaluate := func(phase float64) []float64 {
			moved, values, sizes := slices.Clone(x), make([]float64, outputs), make([]float64, outputs)
			g.Act(moved, dim, phase)
			p.Evaluate(values, moved)
			p.Magnitudes(sizes)
			for i := range sizes {
				t.sizes[i] = max(t.sizes[i], sizes[i])
			}
			return values
		}
		t.here, t.ahead, t.behind = evaluate(0), evaluate(t.phase), evaluate(-t.phase)
		if size := slices.Max(t.sizes); size < math.Inf(1) {
			trials = append(trials, t)
		}
	}
	if len(trials) == 0 {
		return nil, ErrUndefined
	}
	return trials, nil
}

// factors returns the rotation and the flip, those that there are, each as a group.
func (g Group) factors() (factors []Group) {
	if g.Continuous() {
		factors = append(factors, Group{Planes: g.Planes})
	}
	if len(g.Flip) > 0 {
		factors = append(factors, Group{Flip: g.Flip})
	}
	return factors
}

// Leaves reports whether the rotation and the flip leave a program's one output unchanged.
func (g Group) Leaves(p *expression.Program, dim int) (bool, error) {
	for _, factor := range g.factors() {
		trials, err := factor.trials(p, dim, 1)
		if err != nil || slices.ContainsFunc(trials, func(t trial) bool { return t.differ(t.here[0], t.ahead[0], 0) }) {
			return false, err
		}
	}
	return true, nil
}

// Breakers returns the outputs of a program that change when the angle turns by
// its period. The change of output i does not count if it is whole turns of an
// angle i that is among modulo.
func (a Angle) Breakers(p *expression.Program, dim, outputs int, modulo []Angle) (breakers []int) {
	random := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, dim)
	for attempt := range 96 {
		for i := range x {
			x[i] = random.NormFloat64() * math.Pow(10, float64(attempt%4-2))
			if attempt%3 == 0 {
				x[i] = math.Abs(x[i]) // Roots and logarithms have values there.
			}
		}
		// Most trials lie in the first periods, and some far out, where a ramp may begin.
		x[a.Index] = a.Period * random.Float64() * math.Ldexp(1, max(attempt/8-5, 0))
		t := trial{here: make([]float64, outputs), ahead: make([]float64, outputs), sizes: make([]float64, outputs)}
		p.Evaluate(t.here, x)
		x[a.Index] += a.Period
		p.Evaluate(t.ahead, x)
		p.Magnitudes(t.sizes)
		Group{Angles: modulo}.Unwind(t.ahead, t.here)
		for i := range outputs {
			if t.differ(t.here[i], t.ahead[i], i) && !slices.Contains(breakers, i) {
				breakers = append(breakers, i)
			}
		}
	}
	slices.Sort(breakers)
	return breakers
}

// Breakers returns the components of a velocity that break v(D·x) = D·v(x). Of
// a plane's two, it names one alone if that one is not a harmonic of the right mode.
func (g Group) Breakers(velocity *expression.Program, dim int) ([]int, error) {
	for _, factor := range g.factors() {
		if breakers, err := factor.breakers(velocity, dim); err != nil || len(breakers) > 0 {
			return breakers, err
		}
	}
	return nil, nil
}

func (g Group) breakers(velocity *expression.Program, dim int) ([]int, error) {
	trials, err := g.trials(velocity, dim, dim)
	var impure, unequal []int
	for _, t := range trials {
		moved := slices.Clone(t.here)
		g.Act(moved, dim, t.phase)
		for i := range dim {
			partners := []int{i}
			if k := slices.IndexFunc(g.Planes, func(p Plane) bool { return p.X == i || p.Y == i }); k >= 0 {
				p := g.Planes[k]
				partners = []int{p.X, p.Y}
				if t.differ(t.ahead[i]+t.behind[i], 2*math.Cos(float64(p.Mode)*t.phase)*t.here[i], partners...) {
					impure = append(impure, i)
				}
			}
			if t.differ(t.ahead[i], moved[i], partners...) {
				unequal = append(unequal, i)
			}
		}
	}
	if len(impure) > 0 {
		unequal = impure
	}
	slices.Sort(unequal)
	return slices.Compact(unequal), err
}

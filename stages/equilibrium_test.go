package stages

import (
	"fmt"
	"math"
	"testing"
)

func TestTravelingWave(t *testing.T) {
	// The guess is off the slice.
	r := runText(t, "system: two-mode\nstages: {wave: {kind: equilibrium, guess: [0, 0.44, 0.39, -0.07]}}")
	wave, vectors := r.table(t, "wave"), r.table(t, "wave.eigenvectors")
	for column, want := range map[string]float64{"x1": 0.439965579736716, "y1": 0, "x2": -0.386267059529428, "y2": 0.070204400683695} {
		requireWithin(t, column, wave.at(1, column), want, 1e-14)
	}
	for column, want := range map[string]float64{
		"phase_velocity": -0.5440841053, "eigenvalue_1_re": 0.05072751, "eigenvalue_1_im": 2.45274863,
		"eigenvalue_2_im": -2.45274863, "eigenvalue_3_re": -5.50552473, "winding_time": 2 * math.Pi / 2.45274863,
	} {
		requireWithin(t, column, wave.at(1, column), want, 1e-8)
	}
	requireWithin(t, "x1 of the imaginary part", vectors.at(2, "x1"), 0, 0)
}

type twoModeFamily struct{ mu1, mu2, e1, e2, a1, a2, b1, b2, c1, c2 float64 }

// roots returns the solutions with u, v > 0 of the paper's polynomial conditions,
//
//	f = c2·u·A1 − c1·v·A2 = 0,   g = (A1² − c1²·v)·(c2·u + 2·c1·v)² + c1²·(2·e1 − e2)²·v² = 0.
//
// On a ray v = k·u, f is linear in u, which leaves one equation in k to bisect.
func (p twoModeFamily) roots() (roots [][2]float64) {
	g := func(logK float64) (value float64, root [2]float64) {
		k := math.Exp(logK)
		u := (p.c1*k*p.mu2 - p.c2*p.mu1) / (p.c2*(p.a1+p.b1*k) - p.c1*k*(p.a2+p.b2*k))
		a, v := p.mu1+p.a1*u+p.b1*k*u, k*u
		if u <= 0 {
			return math.NaN(), root
		}
		coupling, detuning := p.c2*u+2*p.c1*v, p.c1*(2*p.e1-p.e2)*v
		return (a*a-p.c1*p.c1*v)*coupling*coupling + detuning*detuning, [2]float64{u, v}
	}
	const step = 1e-4
	for x := -12.0; x < 12; x += step {
		low, high := x, x+step
		atLow, root := g(low)
		if atHigh, _ := g(high); atLow*atHigh < 0 {
			for range 50 {
				var value float64
				value, root = g((low + high) / 2)
				if value*atLow > 0 {
					low = (low + high) / 2
				} else {
					high = (low + high) / 2
				}
			}
			roots = append(roots, root)
		}
	}
	return roots
}

func TestAllRelativeEquilibria(t *testing.T) {
	most := 0
	for _, p := range []twoModeFamily{
		{-2.8, 1, 0, 1, -1, -2.66, 0, 0, -7.75, 1},
		{-2.8, 1, 0, 1, -1, -2.66, 0, -0.3, -7.75, 1},
		{-2.8, 1, 0.2, 1, -1, -2.66, 0.4, 0.5, -7.75, 1},
		{1, 2, 0, 0.1, -1, -1, -1.5, -1, -1, 1},
		{0.3, 0.2, 0.01, 0.05, -0.4, -6, 1.6, -0.5, -1, 1},
		{2, -1, 0, 0.5, -1, 0.5, -0.2, -1, 1, 1},
	} {
		r := runText(t, fmt.Sprintf(`
system: {model: two-mode, parameters: {mu1: %v, mu2: %v, e1: %v, e2: %v, a1: %v, a2: %v, b1: %v, b2: %v, c1: %v, c2: %v}}
stages: {all: {kind: equilibrium}}`, p.mu1, p.mu2, p.e1, p.e2, p.a1, p.a2, p.b1, p.b2, p.c1, p.c2))
		r.expect(t, 0, "!Warning")
		got, want := r.table(t, "all"), append(p.roots(), [2]float64{})
		most = max(most, len(want)-1)
		if p.b2*p.mu2 < 0 {
			want = append(want, [2]float64{0, -p.mu2 / p.b2})
		}
		if len(got)-1 != len(want) {
			t.Errorf("%v: got %v, want %v", p, got, want)
		}
		for _, root := range want {
			row := 1
			for row < len(got) && math.Hypot(got.at(row, "u")-root[0], got.at(row, "v")-root[1]) > 1e-8 {
				row++
			}
			if row == len(got) {
				t.Errorf("%v: the root %v is not found", p, root)
			} else if root[0] == 0 && root[1] > 0 {
				requireWithin(t, "the phase velocity in the plane z1 = 0", got.at(row, "phase_velocity"), -p.e2/2, 1e-13)
			}
		}
	}
	if most < 3 {
		t.Errorf("no parameter set has more than %d mixed waves", most)
	}
}

func TestEquilibriaUnderAFlip(t *testing.T) {
	got := runText(t, "system: lorenz\nstages: {all: {kind: equilibrium}}").table(t, "all")
	if len(got) != 3 {
		t.Fatalf("got %v, want the origin and one of the pair", got)
	}
	requireWithin(t, "the origin's instability", got.at(1, "eigenvalue_1_re"), (math.Sqrt(1201)-11)/2, 1e-13)
	requireWithin(t, "x", math.Abs(got.at(2, "x")), math.Sqrt(72), 1e-13)
}

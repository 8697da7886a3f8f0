package stages

import (
	"fmt"
	"math"
	"testing"
)

const henonHeiles = "{variables: [x, y, px, py], equations: {x: px, y: py, px: -x - 2*x*y, py: -y - x^2 + y^2}}"

func lorenzAt(rho float64) string {
	return fmt.Sprintf("{variables: [x, y, z], equations: {x: 10*(y - x), y: %g*x - y - x*z, z: x*y - 8/3*z}}", rho)
}

// The dimensions of the Lorenz and Hénon attractors follow from their exponents,
// 0.906 and 0.4192, and their constant divergences.
func TestOrdinaryOrbitsHaveADimensionAndPassTheChecks(t *testing.T) {
	const vanDerPol = "x: y, y: (1 - x^2)*y - x"
	for _, c := range []struct {
		name, system, start, settings, note string
		dimension, within                   float64
	}{
		{"chaos", lorenzAt(28), "[1, 1, 20]", "time: 200", "", 2 + 0.906/(0.906+41.0/3), 0.002},
		{"a map", "henon", "[0, 0]", "time: 5000", "", 1 + 0.4192/(0.4192-math.Log(0.3)), 0.004},
		{"intermittency", "{variables: [x], map: {x: 3.8284*x*(1 - x)}}", "[0.3]", "time: 2000", "", 1, 0},
		{"a cycle", "{variables: [x, y], equations: {" + vanDerPol + "}}", "[1, 0]", "time: 200", "", 1, 0},
		{"a torus", "{variables: [x, y, u, v], equations: {" + vanDerPol + ", u: v, v: (1 - u^2)*v - 2.3*u + x/20}}", "[1, 0, 1, 1]", "time: 500", "", 2, 0},
		{"a clock and a drift", "{variables: [x, y, s, a], equations: {" + vanDerPol + ", s: 1, a: 1e4 + x}}", "[1, 0, 0, 0]", "time: 200", "", 3, 0},
		{"Hamiltonian chaos", henonHeiles, "[0, -0.15, 0.55, 0]", "time: 2000", "", 4, 0},
		{"an equilibrium", lorenzAt(10), "[1, 1, 1]", "time: 100", "settled on an equilibrium", 0, 0},
		{"too few exponents", lorenzAt(28), "[1, 1, 20]", "time: 50, exponents: 2", "do not determine kaplan_yorke_dimension", math.NaN(), 0},
		// The jumps of this clock's escapement add to the exponents what the divergence does not show.
		{"jumps", "{variables: [x, y], equations: {x: y, y: sign(y) - x - y}}", "[0, 1]", "time: 200", "not checked against the divergence", 1, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := runLyapunov(t, c.system, c.start, c.settings)
			r.expect(t, 0, "!Warning", c.note)
			table := r.table(t, "direct")
			if got := table.last("mean"); !math.IsNaN(got) || !math.IsNaN(c.dimension) {
				requireWithin(t, table.text(len(table)-1, "quantity"), got, c.dimension, c.within)
			}
		})
	}
}

func TestTheBiasOfARegularOrbitIsCovered(t *testing.T) {
	r := runLyapunov(t, henonHeiles, "[0, 0.1, 0.3, 0]", "time: 2000")
	r.expect(t, 0, "is no sign of chaos", "bias")
	table := r.table(t, "direct")
	for k := 1; k <= 4; k++ {
		requireWithin(t, "an exponent", table.at(k, "mean"), 0, min(table.at(k, "standard_error"), 0.002))
	}
}

func TestMixturesAreWarnedOf(t *testing.T) {
	// The only attractors here are two equilibria. The trajectory is too short to fall on one.
	runText(t, "system: "+lorenzAt(23.5)+`
stages:
  trajectory: {kind: integrate, start: [-9.7869288, -15.03852, 20.533978], time: 20}
  direct: {kind: lyapunov, needs: [trajectory], trajectories: 32, time: 900}`).
		expect(t, 0, "members end on a regular orbit", "transient", "do not cover")
	// Members start on both sides of x = 1, which divides two basins.
	runLyapunov(t, "{variables: [x], equations: {x: (x - 1)*x*(2 - x)}}", "[1]", "time: 200").expect(t, 0, "different attractors", "x stays at or below")
	runLyapunov(t, "{variables: [x], equations: {x: (x - 1)*x*(4 - x)}}", "[1]", "time: 200").
		expect(t, 0, "different attractors", "exponent_1 is at most -12 for", "at least -4 for")
}

func TestEscapesNameTheirVariable(t *testing.T) {
	const (
		whirl   = "{variables: [s, u, v, w], equations: {s: 1, u: w*v, v: -w*u, w: w/100}}"
		hyperLu = "{variables: [x, y, z, w], equations: {x: 36*(y - x) + w, y: 20*y - x*z, z: x*y - 3*z, w: 1.3*w + x*z}}"
		saddle  = "{variables: [x, y], equations: {x: -x, y: y/4}}"
	)
	runLyapunov(t, whirl, "[0, 1, 0, 1e-2]", "time: 5000").expect(t, 1, "a member of the ensemble fails: w grows without bound")
	// Rounding decides whether the trajectory or a member is the first to leave the chaotic set.
	runLyapunov(t, hyperLu, "[8.11348619, 10.55664382, 18.44590719, -28.38151717]", "time: 4000").expect(t, 1, "w grows without bound: it has reached")
	runLyapunov(t, "{variables: [x, y], equations: {x: 1, y: y^2}}", "[0, 1]", "time: 10").expect(t, 1, "y grows without bound")
	runLyapunov(t, saddle, "[1, 1]", "time: 100").expect(t, 0, "y seems to grow without bound: it reaches", "no exponent is near 0")
	runLyapunov(t, saddle, "[1, 1]", "time: 5000").expect(t, 1, "y grows without bound")
	// Steps that shrink as a clock advances, and growth that levels off, are no escape.
	runLyapunov(t, "{variables: [s, x], equations: {s: 1, x: sin(s^2) - x}}", "[0, 0]", "time: 1").expect(t, 0, "!without bound")
	runLyapunov(t, "{variables: [x], equations: {x: x*(1 - x/1e12)}}", "[1]", "time: 100").expect(t, 0, "!without bound")
}

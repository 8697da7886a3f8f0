package stages

import (
	"fmt"
	"testing"
)

// Except where they are exact, the values in this file are from SciPy's quad and
// DOP853, and the exponents from a Runge–Kutta method with QR steps in NumPy.

func TestStepsPassOverNoSwitchOrPulse(t *testing.T) {
	for _, c := range []struct {
		name, system, run, column string
		want, tolerance           float64
	}{
		{"pulse", "variables: [x, s], equations: {x: -0.1*x + exp(-(s-50)^2), s: 1}", "start: [0, 0], time: 60, interval: 20", "x", 0.65368149, 1e-8},
		{"pulse in time", "variables: [x], equations: {x: -0.1*x + exp(-(t-50)^2)}", "start: [0], time: 60", "x", 0.65368149, 1e-8},
		{"switch", "variables: [x, y], equations: {x: 1, y: tanh(20*x)}", "start: [-1, 0], time: 3", "y", 1, 1e-14},
		{"friction", "variables: [x, v], equations: {x: v, v: -x - 0.1*tanh(20*v)}", "start: [2, 0], time: 10, interval: 5", "x", -1.18981112, 1e-8},
		{"square wave", "variables: [x], equations: {x: sign(sin(pi*t))}", "start: [0], time: 1000.25", "x", 0.25, 1e-10},
	} {
		r := runText(t, fmt.Sprintf("system: {%s}\nstages: {trajectory: {kind: integrate, %s}}", c.system, c.run))
		r.expect(t, 0)
		requireWithin(t, c.name, r.table(t, "trajectory").last(c.column), c.want, c.tolerance)
	}
}

func requireExponents(t *testing.T, r userRun, tolerance float64, want ...float64) {
	t.Helper()
	r.expect(t, 0)
	table := r.table(t, "direct")
	for i, exponent := range want {
		name := fmt.Sprint("exponent_", i+1)
		requireWithin(t, name, table.at(table.find("quantity", name), "mean"), exponent, tolerance)
	}
}

func TestRemovableSingularityIsNoBlowUp(t *testing.T) {
	requireExponents(t, runText(t, `
system:
  variables: [x, y, z]
  equations: {x: y, y: -x, z: x/(1 - exp(-x)) - z}
stages:
  trajectory: {kind: integrate, start: [1, 0, 0], time: 1000}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 8}
`), 1e-3, 0, 0, -1)
}

func TestTangentsFollowARoundedKink(t *testing.T) {
	requireExponents(t, runText(t, `
system:
  variables: [x, y, z]
  equations: {x: y, y: z, z: -0.6*z - y + sqrt(x^2+1e-12) - 1}
stages:
  trajectory: {kind: integrate, start: [0.1, 0, 0], time: 3000}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 16}
`), 0.006, 0.036, 0, -0.636)
}

func TestChua(t *testing.T) {
	dir := t.TempDir()
	requireExponents(t, runShipped(t, dir, "chua"), 0.025, 0.43, 0, -4.23)

	r := runText(t, `
system:
  variables: [x, y, z]
  parameters: {m0: -8/7, m1: -5/7}
  define: {g: m1*x + (m0 - m1)/2*(sqrt((x+1)^2) - sqrt((x-1)^2))}
  equations: {x: 15.6*(y - x - g), y: x - y + z, z: -28*y}
stages:
  trajectory: {kind: integrate, start: [0.7, 0, 0], time: 200, interval: 2}
  direct:     {kind: lyapunov, needs: [trajectory], trajectories: 32, time: 500}
`)
	requireExponents(t, r, 0.03, 0.43, 0, -4.23)
	requireWithin(t, "x at time 2", r.table(t, "trajectory").at(2, "x"), 2.13127718, 1e-8)
}

func TestSlidingIsRefusedByName(t *testing.T) {
	runText(t, `
system:
  variables: [x, v]
  equations: {x: v, v: -x - 0.3*sign(v)}
stages:
  trajectory: {kind: integrate, start: [2, 0], time: 20}
`).expect(t, 1, "slide along the jump of sign(v)", "at time 9.424778", "!blows up")
}

package stages

import (
	"fmt"
	"math"
	"testing"
)

// runLyapunov measures the exponents of a system, along a trajectory from a start.
func runLyapunov(t *testing.T, system, start, settings string) userRun {
	t.Helper()
	return runText(t, fmt.Sprintf(`
system: %s
stages:
  trajectory: {kind: integrate, start: %s, time: 200}
  direct: {kind: lyapunov, needs: [trajectory], trajectories: 8, %s}`, system, start, settings))
}

func TestExponentsOfEverySort(t *testing.T) {
	for _, c := range []struct {
		system, start, settings string
		want                    []float64
		within                  float64
	}{
		{"{variables: [x, y], equations: {x: cos(t) - x, y: x - 40*y}}", "[0, 0]", "time: 200", []float64{-1, -40}, 40 * 1e-8},
		{"henon", "[0, 0]", "time: 20007", []float64{0.4192, math.Log(0.3) - 0.4192}, 0.004},
		{"{variables: [x], map: {x: 4*x*(1 - x)}}", "[0.3]", "time: 5000", []float64{math.Ln2}, 0.002},
		{"{variables: [x, y], map: {x: x/2, y: 1e-200*y}}", "[1, 1]", "time: 7, transient: 3", []float64{-math.Ln2, -200 * math.Ln10}, 1e-9},
		{"{variables: [x, y], map: {x: 4*x*(1 - x), y: 1}}", "[0.3, 1]", "time: 5000", []float64{math.Ln2, math.Inf(-1)}, 0.002},
		{"lorenz", "[1, 1, 20]", "time: 300, exponents: 1", []float64{0.906}, 0.02},
	} {
		r := runLyapunov(t, c.system, c.start, c.settings)
		r.expect(t, 0, "!Warning")
		table := r.table(t, "direct")
		for k, want := range c.want {
			if got := table.at(k+1, "mean"); got != want {
				requireWithin(t, fmt.Sprint(c.system, ": exponent ", k+1), got, want, c.within)
			}
		}
		if next := table.text(len(c.want)+1, "quantity"); next != "phase_velocity" {
			t.Errorf("%s has a row %s", c.system, next)
		}
	}
	runLyapunov(t, "henon", "[0, 0]", "exponents: 3").expect(t, 2, "has 2 exponents")
	runLyapunov(t, "henon", "[0, 0]", "time: 10.5").expect(t, 2, "counts iterations")
}

func TestMembersStayInABasinThatTheAttractorFills(t *testing.T) {
	// The last sample is 1 − 4e-8, and any point past 1 escapes.
	runText(t, `
system: {variables: [x], map: {x: 4*x*(1 - x)}}
stages:
  trajectory: {kind: integrate, start: [0.5001], time: 1}
  direct: {kind: lyapunov, needs: [trajectory], trajectories: 16, time: 500}`).expect(t, 0)
}

package stages

import (
	"fmt"
	"math"
	"testing"
)

func guessed(system, guesses string) string {
	return fmt.Sprintf(`
system: %s
stages:
  cycles: {kind: newton, guesses: %s}
  stability: {kind: floquet, needs: [cycles]}
`, system, guesses)
}

func TestGuessOfAStableCycle(t *testing.T) {
	// Van der Pol's period at μ = 1, and Liouville's formula for the multiplier.
	text := guessed(inline("x, y", "x: y, y: (1 - x^2)*y - x"), "[{point: [2.3, 0], period: 6}, {point: [0, 2], period: 13}]")
	r := runText(t, text+"  series: {kind: trace_cycle, needs: [stability], repeats: 2, interval: 0.001}")
	r.expect(t, 0, "guess 2 leads to T6.663-")
	cycle, series := r.table(t, "stability"), r.table(t, "series")
	requireWithin(t, "the period", cycle.last("period"), 6.663286859323130, 1e-12)
	divergence := 0.0
	for row := 2; row < len(series); row++ {
		before, after := series.at(row-1, "x"), series.at(row, "x")
		divergence += (1 - (before*before+after*after)/2) * (series.at(row, "time") - series.at(row-1, "time")) / series.last("time")
	}
	requireWithin(t, "the exponent", cycle.last("exponent"), divergence, 1e-8)
	requireWithin(t, "x after two periods", series.last("x"), series.at(1, "x"), 1e-12)
}

// The orbit is that of Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I.
func TestGuessOfArenstorfsOrbit(t *testing.T) {
	const system = `
  variables: [x, y, u, v]
  parameters: {m: 0.012277471}
  define: {a: ((x + m)^2 + y^2)^1.5, b: ((x - 1 + m)^2 + y^2)^1.5}
  equations: {x: u, y: v, u: x + 2*v - (1 - m)*(x + m)/a - m*(x - 1 + m)/b, v: y - 2*u - (1 - m)*y/a - m*y/b}`
	for _, c := range []struct {
		speed, period string
		tolerance     float64
	}{{"-2.00158510637908252", "17", 1e-9}, {"-2.0015851", "17.0652", 1e-5}, {"-2.0016", "17.065", 0.01}} {
		r := runText(t, guessed(system, fmt.Sprintf("[{point: [0.994, 0, 0, %s], period: %s}]", c.speed, c.period)))
		r.expect(t, 0)
		cycle := r.table(t, "stability")
		requireWithin(t, "the period from "+c.speed, cycle.last("period"), 17.0652165601579625, c.tolerance)
		requireWithin(t, "the product of the multipliers", cycle.last("log_multiplier_1")+cycle.last("log_multiplier_4"), 0, 1e-7)
		requireWithin(t, "the energy's multiplier", cycle.last("log_multiplier_2"), 0, 1e-6)
	}
}

func TestGuessesOfOtherSorts(t *testing.T) {
	// The logistic map's 2-cycle has the multiplier 4 + 2r − r².
	logistic := runText(t, guessed("{model: logistic, parameters: {r: 3.2}}", "[{point: [0.5], period: 2}, {point: [0.7], period: 1}]")).table(t, "stability")
	requireWithin(t, "the 2-cycle's multiplier", logistic.at(1, "multiplier"), 0.16, 1e-13)
	requireWithin(t, "the fixed point's", logistic.at(2, "multiplier"), -1.2, 1e-13)

	forced := runText(t, guessed("{variables: [x], equations: {x: cos(t) - x}, forcing_period: 2*pi}", "[{point: [0], period: 6.28}]"))
	requireWithin(t, "the forced response at t = 0", forced.table(t, "cycles").last("x"), 0.5, 1e-14)
	requireWithin(t, "its exponent", forced.table(t, "stability").last("exponent"), -1, 1e-13)

	// Each half turn of this relay's spiral, about x = ∓1, is damped by the same factor.
	relay := runText(t, guessed(inline("x, v", "x: v, v: sign(v) - x - 0.2*v"), "[{point: [6, 0.5], period: 6.3}]")).table(t, "stability")
	requireWithin(t, "the relay's period", relay.last("period"), 2*math.Pi/math.Sqrt(0.99), 1e-12)
	requireWithin(t, "its exponent", relay.last("exponent"), -0.1, 1e-11)

	lorenz := runText(t, guessed("lorenz", "[{point: [-13.76, -19.58, 27], period: 1.56}]")).table(t, "stability")
	requireWithin(t, "Viswanath's period", lorenz.last("full_period"), 1.558652210716, 1e-11)
	requireWithin(t, "reflected", lorenz.last("reflected"), 1, 0)
}

func TestBadGuesses(t *testing.T) {
	for _, c := range []struct {
		text   string
		status int
		phrase string
	}{
		{guessed("lorenz", "[{point: [1, 2], period: 1}]"), 2, "the point has 2 numbers"},
		{guessed("duffing", "[{point: [1, 2], period: 9}]"), 2, "multiple of 6.283185"},
		{guessed("lorenz", "[]"), 2, "nothing to refine"},
		{guessed("lorenz", "[{point: [0, 0, 0], period: 1}]"), 1, "guess 1: the point is at rest"},
		{guessed(inline("x, y", "x: y, y: -x - y/10"), "[{point: [1, 0], period: 6.3}]"), 1, "shrinks onto an equilibrium"},
	} {
		runText(t, c.text).expect(t, c.status, c.phrase)
	}
}

func TestALooseToleranceIsHonoured(t *testing.T) {
	flags := append(set("trajectory.time=200", "words.max_length=6", "cycles.max_iterations=1", "cycles.tolerance=1e-4"), "--variant", "golden-mean")
	runShipped(t, t.TempDir(), "two-mode", flags...).expect(t, 0, "!not found")
}

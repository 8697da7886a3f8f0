package stages

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// The logistic map at r = 4 has every binary word for a cycle, with |Λ| = 2ⁿ but at 0.
func TestSearchOfAMapFarFromTheOrigin(t *testing.T) {
	for _, offset := range []float64{0, 1e6} {
		system := fmt.Sprintf("{variables: [x], parameters: {c: %g}, map: {x: c + 4*(x - c)*(1 - (x - c))}}", offset)
		found := runText(t, searched(system, fmt.Sprintf("start: [%g + 0.123], time: 3000", offset), "max_period: 8, effort: 0.5")).table(t, "spectra")
		for n, want := range []float64{2, 1, 2, 3, 6, 9, 18, 30} {
			rows := found.rows("length", func(length float64) bool { return length == float64(n+1) })
			requireWithin(t, fmt.Sprint("the cycles of length ", n+1, " at the offset ", offset), float64(len(rows)), want, 0)
		}
	}
}

func TestStatesThatTheFlipLeavesInPlace(t *testing.T) {
	const system = `{variables: [x, y], equations: {x: y, y: -0.1*y - (1 + 2*cos(2*t))*sin(x)}, forcing_period: pi, angles: [x], symmetry: {flip: [x, y]}}`
	plain := runText(t, guessed(strings.Replace(system, "{flip: [x, y]}", "{}", 1), "[{point: [0, 0], period: pi}, {point: [pi, 0], period: pi}]"))
	flipped := runText(t, guessed(system, "[{point: [0.01, 0], period: pi}, {point: [pi, 0], period: pi}, {point: [-3.14, 0], period: pi}]"))
	flipped.expect(t, 0, "guess 3 leads to", "!guess 2")
	cycles := flipped.table(t, "stability")
	requireSame(t, "hanging and inverted", cycles, plain.table(t, "stability"), 1e-9, "multiplier", "winding_x")
	requireWithin(t, "reflected", cycles.at(1, "reflected")+cycles.at(2, "reflected"), 0, 0)
	requireWithin(t, "the winding of a state at π", cycles.at(2, "winding_x"), 0, 0)
}

func TestWindingThroughHalfATurn(t *testing.T) {
	r := runText(t, guessed("{variables: [x], map: {x: x + pi + 0.9*sin(x)}, angles: [x]}", "[{point: [0.01], period: 2}]"))
	requireWithin(t, "the winding", r.table(t, "cycles").last("winding_x"), 1, 0)
}

func TestGuessesThatDifferInASmallVariable(t *testing.T) {
	system := inline("x, y, z", "x: x*(1 - x^2 - y^2) - y, y: y*(1 - x^2 - y^2) + x, z: z - 1e18*z^3")
	cycles := runText(t, guessed(system, "[{point: [1, 0, 1e-9], period: 6}, {point: [1, 0, -1e-9], period: 6}]")).table(t, "cycles")
	requireWithin(t, "the difference in z", cycles.at(1, "z")-cycles.at(2, "z"), 2e-9, 1e-20)
}

func TestGuessBesideAPeriodDoubling(t *testing.T) {
	const r = 3.0000001
	run := runText(t, guessed(fmt.Sprintf("{model: logistic, parameters: {r: %v}}", r), "[{point: [0.6666], period: 2}]"))
	run.expect(t, 0, "at a bifurcation")
	requireWithin(t, "the point", run.table(t, "cycles").last("x"), (r+1-math.Sqrt((r-3)*(r+1)))/(2*r), 1e-8)
}

func TestATrajectoryThatRoundingHasStopped(t *testing.T) {
	runText(t, searched("{variables: [x], map: {x: 1 - abs(2*x - 1)}}", "start: [0.123], time: 3000", "effort: 0.1")).expect(t, 1, "repeats a few points exactly")
	settled := runText(t, searched("{model: logistic, parameters: {r: 3.2}}", "start: [0.123], time: 3000", "effort: 0.1")).table(t, "spectra")
	requireWithin(t, "the stable cycle's multiplier", settled.last("multiplier"), 0.16, 1e-13)
}

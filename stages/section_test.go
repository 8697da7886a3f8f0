package stages

import (
	"fmt"
	"math"
	"testing"
)

// runSection cuts the trajectory of a system, given the settings of both stages.
func runSection(t *testing.T, system, trajectory, section string, more ...string) userRun {
	t.Helper()
	text := fmt.Sprintf(`
system: %s
stages:
  trajectory: {kind: integrate, %s}
  cut: {kind: section, needs: [trajectory], %s}`, system, trajectory, section)
	for _, stage := range more {
		text += "\n  " + stage
	}
	return runText(t, text)
}

const (
	// From [0, 1], x is sin(t) and y is cos(t).
	oscillator       = "{variables: [x, y], equations: {x: y, y: -x}}"
	forcedRelaxation = "{variables: [x], equations: {x: cos(20*pi*t) - x}, forcing_period: 0.1}"
)

func TestEveryCrossingWithItsDirection(t *testing.T) {
	const cubic, line = "{variables: [s, y], equations: {s: 1, y: 3*s^2 + 12*s - 4}}", "{variables: [s], equations: {s: 1}}"
	pulse, root := 1e-6*math.Sqrt(math.Ln2), math.Acos(math.Pow(0.5, 1e-4))
	for _, c := range []struct {
		system, trajectory, section string
		// times are negative for falling crossings.
		times   []float64
		warning string
	}{
		{cubic, "start: [-8, -120], time: 12", "surface: y", []float64{2, 10}, ""},
		{cubic, "start: [-8, -120], time: 12", "surface: y, direction: falling", []float64{-6}, ""},
		{cubic, "start: [-8, -120], time: 12", "surface: y, direction: both", []float64{2, -6, 10}, ""},
		// y = s²(1 − s)² is flat at both ends of its only step.
		{"{variables: [s, y], equations: {s: 1, y: 2*s*(1 - s)*(1 - 2*s)}}", "start: [0, 0], time: 1", "surface: y - 9/256, direction: both", []float64{0.25, -0.75}, ""},
		{line, "start: [0], time: 100", "surface: exp(-1e12*(s - 7)^2) - 0.5, direction: both", []float64{7 - pulse, -7 - pulse}, ""},
		{line, "start: [0], time: 100", "surface: abs(t - 7) - 1e-7, direction: both", []float64{-7 + 1e-7, 7 + 1e-7}, ""},
		{line, "start: [0], time: 9", "surface: sign(s - 7)*sqrt(abs(s - 7))", []float64{7}, ""},
		{oscillator, "start: [0, 1], time: 4", "surface: y^10000 - 0.5", []float64{math.Pi - root}, ""},
		{oscillator, "start: [0, 1], time: 7", "surface: x, direction: both", []float64{-math.Pi, 2 * math.Pi}, ""},
		{oscillator, "start: [0, 1], time: 7", "surface: x/y, direction: both", []float64{math.Pi, 2 * math.Pi}, "through a pole, 2 times"},
		{oscillator, "start: [0, 1], time: 7", `surface: "atan2(x, y)", direction: both`, []float64{2 * math.Pi}, "through a pole, once"},
		{oscillator, "start: [0, 1], time: 7", "surface: sqrt(x) - 0.5", []float64{math.Asin(0.25), 2*math.Pi + math.Asin(0.25)}, ""},
		{forcedRelaxation, "start: [0], time: 1", "surface: sin(7*t), direction: both", []float64{-math.Pi / 7, 2 * math.Pi / 7}, ""},
	} {
		r := runSection(t, c.system, c.trajectory, c.section)
		if c.warning == "" {
			c.warning = "!by a jump"
		}
		r.expect(t, 0, c.warning)
		table := r.table(t, "cut")
		requireWithin(t, c.section+": the count", float64(len(table)-1), float64(len(c.times)), 0)
		for i, want := range c.times {
			requireWithin(t, c.section, table.at(i+1, "time")*table.at(i+1, "direction"), want, 1e-11)
		}
	}
}

func TestFastStrobes(t *testing.T) {
	const pendulum = "{variables: [q, w, s], equations: {q: w, w: -98*sin(q), s: 1}}"
	for _, surface := range []string{"sin(2*pi*s/0.03)", "sin(2*pi*t/0.03)"} {
		table := runSection(t, pendulum, "start: [0.1, 0, 0], time: 50", "surface: "+surface).table(t, "cut")
		requireWithin(t, "crossings of "+surface, float64(len(table)-1), 1666, 0)
		for k := 1; k < len(table); k++ {
			requireWithin(t, "a time", table.at(k, "time"), 0.03*float64(k), 1e-12)
		}
	}
	table := runSection(t, forcedRelaxation, "start: [0], time: 30", "").table(t, "cut")
	requireWithin(t, "crossings of the strobe", float64(len(table)-1), 300, 0)
	for k := 1; k < len(table); k++ {
		requireWithin(t, "a time of the strobe", table.at(k, "time"), 0.1*float64(k), 0)
	}
}

func TestSectionsWithoutCrossings(t *testing.T) {
	for section, phrase := range map[string]string{
		"surface: x - 2":                     "x - 2 ranges from -3 to -1, and never",
		"surface: x - 2, direction: falling": "x - 2 ranges from -3 to -1, and never",
		"surface: exp(-1e8*(x - 0.3)^2) - 2": "ranges from -2 to -1,",
		"surface: 5 - t":                     "from -15 to 5, but is never rising through 0; try direction: falling",
		"surface: sign(y)":                   "only by a jump or through a pole, 3 times",
		"surface: 1/y":                       "from -Inf to +Inf, but passes 0 only by a jump or through a pole",
		"surface: log(x - 2)":                "undefined all along",
	} {
		runSection(t, oscillator, "start: [0, 1], time: 20", section).expect(t, 1, "never crossed", phrase)
	}
	runSection(t, forcedRelaxation, "start: [0], time: 0.05", "").expect(t, 1, "next multiple of 0.1")
}

func TestSectionsWithoutAReturnMap(t *testing.T) {
	const fit, start = "map: {kind: fit_spline, needs: [cut]}", "start: [1, 1, 0], time: 50"
	runSection(t, "rossler", start, "surface: x, direction: both", fit).expect(t, 1, "has direction: both")
	runSection(t, "rossler", start, "surface: sin(t)", fit).expect(t, 1, "moves with the time t")
	runSection(t, forcedRelaxation, "start: [0], time: 50", "surface: sin(t)", fit).expect(t, 1, "moves with the time t")
}

func TestOnlyAnEquilibriumIsCalledOne(t *testing.T) {
	const withRelaxing = "{variables: [x, y, z], equations: {x: y, y: -x, z: 1e9 - z}}"
	runSection(t, "{variables: [x, y], equations: {x: y, y: -x - y}}", "start: [0, 1], time: 100", "surface: x").expect(t, 1, "settles on the equilibrium")
	runSection(t, withRelaxing, "start: [0, 1, 0], time: 100", "surface: x").expect(t, 0)
	runSection(t, oscillator, "start: [1, 1], time: 20*pi, interval: 2*pi", "surface: x").expect(t, 0)
	runSection(t, "{variables: [x], equations: {x: cos(t) - x}, forcing_period: 2*pi}", "start: [0], time: 100", "").expect(t, 0)
	r := runSection(t, "{variables: [x], map: {x: 2.5*x*(1 - x)}}", "start: [0.3], time: 200", "")
	requireWithin(t, "the fixed point", r.table(t, "cut").last("x"), 0.6, 1e-15)
}

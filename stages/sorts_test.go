package stages

import (
	"math"
	"strings"
	"testing"
)

func TestTimeInTheEquations(t *testing.T) {
	r := runText(t, `
system: {variables: [x], define: {push: cos(t)}, equations: {x: push - x}}
stages:
  trajectory: {kind: integrate, start: [0.5], time: 7, max_step: 0.25}`)
	table := r.table(t, "trajectory")
	requireWithin(t, "x", table.last("x"), (math.Cos(7)+math.Sin(7))/2, 1e-14)
	if len(table) != 30 || len(table[0]) != 2 {
		t.Errorf("want 29 rows of time and x, got %d of %v", len(table)-1, table[0])
	}

	declared := runText(t, `
system: {variables: [x], parameters: {t: 3}, equations: {x: t}}
stages: {trajectory: {kind: integrate, start: [0], time: 2}}`)
	requireWithin(t, "x with a parameter called t", declared.table(t, "trajectory").last("x"), 6, 1e-14)
}

func TestAnglesAreWrappedAndStrobed(t *testing.T) {
	r := runText(t, `
system: {variables: [a, y], equations: {a: 2, y: sin(a) + cos(3*t) - y}, angles: [a], forcing_period: 2*pi/3}
stages:
  trajectory: {kind: integrate, start: [0, 0], time: 100}
  strobe: {kind: section, needs: [trajectory]}`)
	path, strobe := r.table(t, "trajectory"), r.table(t, "strobe")
	requireWithin(t, "a", path.last("a"), 200-64*math.Pi, 1e-12)
	requireWithin(t, "winding_a", path.last("winding_a"), 32, 0)
	requireWithin(t, "crossings", float64(len(strobe)-1), 47, 0)
	requireWithin(t, "the last crossing", strobe.last("time"), 47*2*math.Pi/3, 1e-12)
	requireWithin(t, "its angle", strobe.last("a"), 2*math.Pi/3, 1e-11)
}

func TestMapsAreIterated(t *testing.T) {
	r := runText(t, `
system: henon
stages:
  points: {kind: equilibrium}
  trajectory: {kind: integrate, start: [0, 0], time: 3}
  iterates: {kind: section, needs: [trajectory]}`)
	requireWithin(t, "the third iterate", r.table(t, "trajectory").last("x"), 1.076, 1e-15)
	requireWithin(t, "the second crossing", r.table(t, "iterates").at(2, "x"), -0.4, 1e-15)
	points := r.table(t, "points")
	x := (math.Sqrt(0.49+5.6) - 0.7) / 2.8
	requireWithin(t, "the fixed point", points.at(1, "x"), x, 1e-14)
	requireWithin(t, "its multiplier", points.at(1, "eigenvalue_1_re"), -1.4*x-math.Sqrt(1.96*x*x+0.3), 1e-13)
	if got := points.text(1, "stability"); got != "unstable" {
		t.Errorf("the fixed point is called %s", got)
	}
}

func TestARingIsItsEquationsWrittenOut(t *testing.T) {
	const stages = "\nstages: {trajectory: {kind: integrate, start: [1, 2, 3, 4], time: 1, interval: 0.5}}"
	ring := runText(t, `system: {variables: [x], ring: 4, define: {flux: "x[1] - x[-2]"}, equations: {x: "flux*x[-1] - x + flux[2]/9"}}`+stages)
	plain := runText(t, `
system:
  variables: [x_1, x_2, x_3, x_4]
  equations:
    x_1: (x_2 - x_3)*x_4 - x_1 + (x_4 - x_1)/9
    x_2: (x_3 - x_4)*x_1 - x_2 + (x_1 - x_2)/9
    x_3: (x_4 - x_1)*x_2 - x_3 + (x_2 - x_3)/9
    x_4: (x_1 - x_2)*x_3 - x_4 + (x_3 - x_4)/9`+stages)
	requireSame(t, "the ring", ring.table(t, "trajectory"), plain.table(t, "trajectory"), 1e-13, "x_1", "x_2", "x_3", "x_4")
}

func TestRefusalsOfSorts(t *testing.T) {
	const forced = `
system:
  variables: [a, v]
  equations: {a: v, v: cos(2*t) - sin(a) - v}
  forcing_period: pi
  angles: [a]
stages:
  orbit: {kind: integrate, start: [0, 1], time: 10}
`
	for _, c := range [][3]string{
		{"period: pi", "period: 3.14159", "does not repeat after a time of 3.14159"},
		{"period: pi", "period: v", "positive number"},
		{"cos(2*t)", "cos(2*t) + t/1000", "does not repeat"},
		{"cos(2*t)", "1", "not forced"},
		{"sin(a)", "sin(a/2)", "equation for v changes when it grows by 2π"},
		{"angles: [a]", "angles: [b]", `"b" is not a variable`},
		{"{a: v,", `{a: "v[1]",`, "has no ring"},
		{"  angles", "  map: {a: a, v: v}\n  angles", "equations or a map, not both"},
		{"equations:", "map:", "whole number of iterations"},
		{"10}", "10}\n  rest: {kind: equilibrium}", "no equilibria"},
		{"10}", "10}\n  cut: {kind: section, needs: [orbit], surface: a}", "use sin(a) or cos(a)"},
	} {
		if !strings.Contains(forced, c[0]) {
			t.Fatalf("nothing to replace: %q", c[0])
		}
		runText(t, strings.Replace(forced, c[0], c[1], 1)).expect(t, 2, c[2])
	}
	runText(t, "system: logistic\nstages: {orbit: {kind: integrate, start: [0.3], time: 2.5}}").expect(t, 2, "counts iterations")
}

package stages

import (
	"strings"
	"testing"
)

const rotating = `system:
  variables: [x, y, n, on]
  parameters: {e: 8/3}
  define: {θ: x^2 + y^2}
  equations:
    x: (e - θ)*x - y
    y: (e - θ)*y + x
    n: θ - n
    on: n - on
  symmetry: {rotation: [{plane: [x, y]}]}
  invariants: {u: θ}
stages:
  wave: {kind: equilibrium, guess: [1, 0, 1, 1]}
  orbit: {kind: integrate, needs: [wave], time: 1}
`

func TestOddNamesAreVariables(t *testing.T) {
	wave := runText(t, rotating).table(t, "wave")
	for _, column := range []string{"u", "n", "on"} {
		requireWithin(t, column, wave.at(1, column), 8.0/3, 1e-14)
	}
	requireWithin(t, "phase_velocity", wave.at(1, "phase_velocity"), 1, 1e-14)

	clashing := runText(t, strings.ReplaceAll(rotating, "u: θ", "phase_velocity: θ")).table(t, "wave")
	requireWithin(t, "an invariant named like a column", clashing.at(1, "phase_velocity_")-clashing.at(1, "phase_velocity"), 5.0/3, 1e-14)
}

func TestRefusals(t *testing.T) {
	const section = "time: 1}\n  cut: {kind: section, needs: [orbit, wave], "
	const plot = "time: 1}\n  figure: {kind: plot, needs: [orbit], panels: "
	for _, c := range [][3]string{
		{"n: θ - n", "n: 2θ - n", "test.yaml:8:9: |an operator is missing"},
		{"n: θ - n", "n: θ - (n", "test.yaml:8:12: |never closed"},
		{"n: θ - n", "n: θ - nn", "test.yaml:8:12: |did you mean"},
		{"n: θ - n", "n: θ - foo(n)", `"foo" is not a function`},
		{"n: θ - n", "n: θ - n/(e - 8/3)", "test.yaml:8:13: |not finite"},
		{"    n: θ - n\n", "", `test.yaml:2:21: |"n" has no equation`},
		{"    on: n", "    oon: n", `"oon", which is not a variable; did you mean "on"?`},
		{"{θ: x^2 + y^2}", "{θ: a, a: 1 + θ}", "test.yaml:4:|is defined by itself: a → θ → a"},
		{"{e: 8/3}", "{e: 8/3, x: 1}", `"x" is used twice`},
		{"{e: 8/3}", "{e: 8/3, pi: 3}", "meaning of its own"},
		{"{e: 8/3}", "{e: 8/x}", `test.yaml:3:21: |"x" is not a number`},
		{"*y + x", "*y + x + 1e-6*x^2", "test.yaml:7:|broken by the equation for y;"},
		{"*y + x", "*y + 2*x", "broken by the equation for x and by that for y"},
		{"n: θ - n", "n: x - n", "test.yaml:8:|broken by the equation for n;"},
		{"rotation: [{plane: [x, y]}]", "flip: [x]", "broken by the equation for x"},
		{"[x, y]}]", "[x, z]}]", `"z" is not a variable`},
		{"[x, y]}]", "[x]}]", "two variables, not 1"},
		{"[x, y]}]", "[x, y], mode: 0}]", "mode 0"},
		{"{u: θ}", "{u: x}", "test.yaml:11:|the symmetry changes x"},
		{"[1, 0, 1, 1]", "[1, 0, 1]", "guess has 3 numbers"},
		{"needs: [wave], ", "", "nowhere to begin"},
		{"time: 1}", "time: 1e6, interval: 1e-3}", "past the limit"},
		{"time: 1}", "time: 1, template: [0, 0, 1, 0]}", "rotation symmetry moves"},
		{"time: 1}", "time: 1, rescale_time: true}", "method: reduced"},
		{"time: 1}", section + "span: [n]}", "spanned by 2 directions"},
		{"time: 1}", section + "span: [n, n]}", "listed twice"},
		{"time: 1}", section + "span: [n, unstable_img]}", `did you mean "unstable_imag"?`},
		{"time: 1}", section + "surface: x - m}", `"m" is not a variable`},
		{"time: 1}", plot + "{show: exponents}}", "needs a floquet stage"},
		{"time: 1}", plot + "{axes: [x, z]}}", `"z" is not a variable`},
	} {
		if !strings.Contains(rotating, c[0]) {
			t.Fatalf("nothing to replace: %q", c[0])
		}
		runText(t, strings.Replace(rotating, c[0], c[1], 1)).expect(t, 2, strings.Split(c[2], "|")...)
	}
	runShipped(t, t.TempDir(), "lorenz", "--set", "crossings.surface=x").expect(t, 2, "the symmetry changes x")
}

func TestSpellingOfAFormulaKeepsTheCache(t *testing.T) {
	dir := t.TempDir()
	run := func(surface string) userRun {
		return runShipped(t, dir, "rossler", set("direct.time=1", "words.max_length=3", "trajectory.time=100", "crossings.surface="+surface)...)
	}
	run("x + 0.5*z^2").expect(t, 0, "ran stage=crossings")
	run("(x)+5e-1 * z**2.0").expect(t, 0, "!ran stage=")
}

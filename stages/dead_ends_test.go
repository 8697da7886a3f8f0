package stages

import (
	"os"
	"path/filepath"
	"testing"
)

func TestDeadEnds(t *testing.T) {
	rossler := pipeline("rossler", "[1, 1, 0]", "x")
	for _, c := range []struct {
		name, text         string
		overrides, phrases []string
		picture            bool
	}{
		{name: "blow-up", text: pipeline(inline("x, y", "x: x^2, y: -y"), "[1, 1]", "y"),
			phrases: []string{"trajectory: failed", "blows up", "at time 1, near the point"}},
		{name: "outside the domain", text: pipeline(inline("x, y", "x: sqrt(x - 2), y: -y"), "[1, 1]", "y"),
			phrases: []string{"sqrt(x - 2) is outside its domain", "at time 0"}},
		{name: "too many samples", text: rossler, overrides: []string{"trajectory.time=1e7"}, phrases: []string{"past the limit of"}},
		{name: "equilibrium", text: pipeline("lorenz", "[1, 1, 1]", "z - 9"), overrides: []string{"system.parameters.r=10"},
			phrases: []string{"not chaotic", "settles on the equilibrium", "4.89898 9]"}},
		{name: "slow spiral", text: pipeline("lorenz", "[7, 7, 22]", "x*y - b*z"), overrides: []string{"system.parameters.r=24.5"},
			phrases: []string{"not chaotic", "spirals into the equilibrium"}},
		{name: "stable cycle", text: rossler, overrides: []string{"system.parameters.c=3.5"},
			phrases: []string{"map: failed", "not chaotic", "length 2, with period 11.545"}, picture: true},
		{name: "periodic window", text: rossler, overrides: []string{"system.parameters.c=5.3"}, phrases: []string{"length 3, with period 17.44"}},
		{name: "never crossed", text: rossler, overrides: []string{"crossings.surface=x - 100", "crossings.direction=falling"},
			phrases: []string{"never crossed", "x - 100 ranges from -109."}},
		{name: "samples too far apart", text: pipeline("lorenz", "[1, 1, 1]", "z - 27"), overrides: []string{"trajectory.interval=100"},
			phrases: []string{"cannot be retraced", "shorter interval"}},
		{name: "a symbol too many", text: rossler, overrides: []string{"words.forbid=[12]"}, phrases: []string{"12 has the symbol 2", "the symbols 0 to 1"}},
		{name: "thick", text: pipeline(inline("x, y, z, w", "x: -y - z, y: x + 0.25*y + w, z: 3 + x*z, w: -0.5*z + 0.05*w"), "[-10, -6, 0, 10]", "x + 20"),
			phrases: []string{"not a thin curve", "thickness is 0."}, picture: true},
		{name: "starts on the border", text: pipeline("two-mode", "[0, 0, 1, 0]", "x1"), phrases: []string{"slice border at time 0,", "choose a template"}},
		{name: "crosses the border", text: pipeline("complex-lorenz", "[1, 0, 1, 0, 1]", "z - 27"), overrides: []string{"system.parameters.e=0"},
			phrases: []string{"slice border at time 0.", "choose a template"}},
		{name: "reduced flow crosses the border", text: pipeline("complex-lorenz", "[1, 0, 1, 0, 1]", "z - 27"),
			overrides: []string{"system.parameters.e=0", "trajectory.method=reduced"}, phrases: []string{"slice border at time 0."}},
		{name: "no cycle left", text: rossler, overrides: []string{"words.forbid=[1]"}, phrases: []string{"no cycle is left"}},
		{name: "too many cycles", text: rossler, overrides: []string{"words.max_length=40"}, phrases: []string{"words: failed", "1000000"}},
		{name: "singular observable", text: rossler, overrides: []string{"averages.observables={a: log(x)}"}, phrases: []string{"not smooth and finite along cycle 1"}},
		{name: "no equilibrium", text: "system: " + inline("x", "x: 1 + x^2") + "\nstages: {wave: {kind: equilibrium, guess: [1]}}",
			phrases: []string{"no equilibrium is found near the guess"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := runText(t, c.text, set(c.overrides...)...)
			r.expect(t, 1, c.phrases...)
			if _, err := os.Stat(filepath.Join(r.out, "figures", "base", "map.svg")); c.picture && err != nil {
				t.Errorf("the failure has no picture: %v", err)
			}
		})
	}
}

func TestMissingCycles(t *testing.T) {
	// One Newton step reaches this tolerance for some of the cycles only.
	dir, flags := t.TempDir(), append(set("trajectory.time=200", "words.max_length=9", "cycles.max_iterations=1"), "--variant", "golden-mean")
	runShipped(t, dir, "two-mode", flags...).expect(t, 1, "of 25 admissible cycles were not found", "allow_missing")

	r := runShipped(t, dir, "two-mode", append(flags, "--set", "cycles.allow_missing=true", "--set", "averages.max_order=1")...)
	found, missing := r.table(t, "cycles"), r.table(t, "cycles.missing")
	if len(found)+len(missing) != 25+2 {
		t.Errorf("%d cycles are found and %d missing, out of 25", len(found)-1, len(missing)-1)
	}
	r.expect(t, 0, "incomplete", "stage=cycles variant=golden-mean computed=0")
	for _, stage := range []string{"cycles", "stability", "averages"} {
		requireWithin(t, stage+"'s mark", r.table(t, stage).last("missing_cycles"), float64(len(missing)-1), 0)
	}
}

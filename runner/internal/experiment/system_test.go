package experiment

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const oneStage = "stages: {path: {kind: integrate}}\n"

func TestHowASystemIsSplitDoesNotMatter(t *testing.T) {
	want := settingsOf(mustCase(t, mustLoad(t, "system: toy-flow\n"+oneStage, Options{}), 0))
	other := strings.NewReplacer("-2.8", "7", "x + b*y", "0", "flip: [x, y]", "rotation: {plane: [x, y]}").Replace(toyModel)
	flat := strings.NewReplacer("system:\n  ", "", "\n  ", "\n").Replace(toyModel)
	for name, system := range map[string]string{
		"path":            "models/m.yaml",
		"keys at the top": "{model: flat.yml}",
		"changed back":    "{model: other.yaml, parameters: {a: -2.8}, equations: {y: x + b*y}, symmetry: {flip: [x, y]}}",
		"nulls":           "{model: toy-flow, parameters: {a: null}, equations: null}",
	} {
		e := mustLoad(t, "system: "+system+"\n"+oneStage, Options{}, "models/m.yaml", toyModel, "flat.yml", flat, "other.yaml", other)
		if got := settingsOf(mustCase(t, e, 0)); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	wantSettings(t, mustCase(t, mustLoad(t, "system: {model: toy-flow, symmetry: null}\n"+oneStage, Options{}), 0), "system.symmetry=null")
}

func TestFaultsPointIntoExpressions(t *testing.T) {
	for _, equation := range []string{
		"a*x + $",
		`"a*x + $"`,
		"'it''s $'",
		`"\u03b8\t+ \"\x41 $"`,
		"θ\u00a0− $",
		"&anchor !!str a + $",
		"“a + $”",
		"a*x\n      + b\n      + $ + c",
		"\"a*x \\\n      + $\"",
		">- # folded\n      a*x\n\n      + $",
		"|\n      a*x\n        + $\n",
	} {
		// The compiler finds a $, and the expression's own parser a ?.
		for _, mark := range []string{"$", "?"} {
			model := "system:\n  variables: [x]\n  equations:\n    x: " + strings.Replace(equation, "$", mark, 1)
			before, _, _ := strings.Cut(model, mark)
			lines := strings.Split(before, "\n")
			_, err := load(t, "system: sub/m.yaml\n"+oneStage, Options{}, "sub/m.yaml", strings.ReplaceAll(model, "\n", "\r\n"))
			wantFaults(t, err, fmt.Sprintf("sub/m.yaml:%d:%d: …%s", len(lines), len([]rune(lines[len(lines)-1]))+1, mark))
		}
	}
}

func TestFaultsPointToTheFileThatHasThem(t *testing.T) {
	model := strings.Replace(toyModel, "[x, y]", "[x, y, z]", 1)
	_, err := load(t, "system:\n  model: m.yaml\n  equations: {y: 1 + $}\n"+oneStage, sets("system.parameters.b=13"), "m.yaml", model)
	wantFaults(t, err, "--set system.parameters.b=13: 13 breaks", "e.yaml:3:22: unknown name $", "m.yaml:3:21: z has no equation")

	for model, want := range map[string]string{
		"":                        "m.yaml:1:1: the file is empty",
		"system: {model: m.yaml}": "m.yaml:1:10: a model cannot name another",
		toyModel + "stages: {}":   `m.yaml:9:1: a model file has no key "stages"`,
		toyModel + "  symetry: ~": `m.yaml:9:3: the system has no key "symetry"; did you mean "symmetry"?`,
	} {
		_, err := load(t, "system: m.yaml\n"+oneStage, Options{}, "m.yaml", model)
		wantFaults(t, err, want)
	}
}

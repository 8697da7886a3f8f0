package experiment

import (
	"slices"
	"testing"
)

const withVariants = clean + `    observables: {u: x, v: y}
variants:
  short: {words.max_length: 4, system.parameters.a: 2}
  nested: {words: {max_length: 5}, system: {parameters: {b: 3}}}
  restored: {words.max_length: ~, words.tip: null, system.parameters.a: null, words.observables.u: null}
  entry: {words.observables.w: 1, words.observables: {z: 2}}
  braces: {}
  blank:
`

func TestVariants(t *testing.T) {
	e := mustLoad(t, withVariants, Options{})
	wantSettings(t, mustCase(t, e, 0), "words.max_length=4", "system.parameters.a=2")
	wantSettings(t, mustCase(t, e, 1), "words.max_length=5", "system.parameters.a=-2.66", "system.parameters.b=3")
	wantSettings(t, mustCase(t, e, 2), "words.max_length=10", "words.tip=null", "system.parameters.a=-2.8", "words.observables.v=y")
	wantSettings(t, mustCase(t, e, 3), "words.observables.w=1", "words.observables.z=2")
	for i, want := range []bool{true, true, false, false, true, true} {
		if c := mustCase(t, e, i); slices.Contains(settingsOf(c), "words.observables.u=x") != want {
			t.Errorf("variant %s: the observable u should be there: %t", c.Variant, want)
		}
	}
	if _, err := e.Case(e.Len()); err == nil {
		t.Error("there is a case past the last")
	}
}

func TestOptions(t *testing.T) {
	e := mustLoad(t, withVariants, Options{
		Variants: []string{"blank", "short", "short"},
		Sets:     []string{"words.max_length=7", "words.tip=001", "words.max_length = 8"},
	})
	if want := []string{"short", "blank"}; !slices.Equal(e.Variants, want) {
		t.Errorf("got the variants %q, want %q", e.Variants, want)
	}
	wantSettings(t, mustCase(t, e, 0), "words.max_length=8", "words.tip=001", "system.parameters.a=2")
	if got := mustLoad(t, clean, Options{Variants: []string{"base"}}).Variants; !slices.Equal(got, []string{"base"}) {
		t.Errorf("got the variants %q, want base", got)
	}
	_, err := load(t, withVariants, Options{Variants: []string{"shrot"}})
	wantFaults(t, err, `--variant: e.yaml has no variant "shrot"; did you mean "short"?`)
}

func TestBadSets(t *testing.T) {
	for set, want := range map[string]string{
		"words.max_lenght=3":       `stage "words" has no parameter "max_lenght"; did you mean "max_length"?`,
		"max_length=3":             `there is no stage "max_length"; did you mean "words.max_length"?`,
		"system.parameters.c=3":    `the system has no parameter "c"`,
		"system.variables=[x]":     `"system.variables" cannot be overridden`,
		"words.kind=plot":          "words.kind cannot be overridden",
		"words=3":                  `"words" is not a whole path`,
		"words.tip.x=1":            "words.tip has no entry",
		"words.observables.w=null": `words.observables has no entry "w"`,
		"words.tip":                "an override must be PATH=VALUE",
		"words.tip=":               "there is no value",
		"words.forbid=[00":         "this [ is not closed",
		"system.parameters.a=2,66": "…decimal comma",
	} {
		_, err := load(t, clean, sets(set))
		wantFaults(t, err, "--set "+set+": "+want)
	}
	testRefusals(t, []refusal{{clean + "variants: {v: {words.tip: 1, words: {tip: 0}}}", "13:38: words.tip is already set at e.yaml:13:16"}})
}

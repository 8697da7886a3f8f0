package experiment

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var cleanSettings = []string{
	"path.direction=rising", `path.label=""`, "path.reduce=true", "path.seed=0", "path.time=5000",
	"system.equations.x=a*x-y", "system.equations.y=x+b*y", "system.parameters.a=-2.66", "system.parameters.b=1",
	"system.symmetry.flip=[x, y]", "system.symmetry.rotation=[]", "system.variables=[x, y]",
	"wave.guess=[0.5, -1]", "wave.guesses=[]",
	"words.forbid=[00]", "words.max_length=12", "words.tip=011",
}

func TestSpellingsOfOneExperiment(t *testing.T) {
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, text := range map[string]string{
		"clean":                clean,
		"unquoted words":       edit(t, `["00"]`, "[00]", `"011"`, "011"),
		"one word for a list":  edit(t, `["00"]`, "00", "[path]", "path"),
		"leading zero":         edit(t, "12", "012"),
		"integral decimal":     edit(t, "12", "12.0"),
		"integral quotient":    edit(t, "12", "36/3"),
		"exponent":             edit(t, "5000", "5e3"),
		"underscore":           edit(t, "5000", "5_000"),
		"Fortran exponent":     edit(t, "5000", "5d3"),
		"quoted number":        edit(t, "5000", `"5000"`),
		"plus and bare point":  edit(t, "5000", "+5000.", "0.5", ".5"),
		"Unicode minus":        edit(t, "-2.66", "−2.66", "toy-flow", "toy−flow"),
		"en dash":              edit(t, "-2.66", "–2.66"),
		"no-break spaces":      strings.ReplaceAll(clean, " ", "\u00a0"),
		"curly quotes":         edit(t, `"00"`, "“00”", `"011"`, "‘011’"),
		"curly around a colon": edit(t, `"00"`, "„00“") + "description: “Note: a toy”\n",
		"curly within quotes":  edit(t, `"00"`, "“00”") + "description: \"the “golden”, mean\"\n",
		"kind in capitals":     edit(t, "integrate", "Integrate"),
		"kind with a hyphen":   edit(t, "find_cycles", "find-cycles"),
		"kind with a space":    edit(t, "find_cycles", "Find cycles"),
		"defaults written out": edit(t, "5000", "5000, reduce: Yes, direction: Rising, seed: 0, label: ''", "-1]", "-1], guesses: []"),
		"nulls":                edit(t, "5000", "5000, reduce: ~", "    tip", "    observables:\n    tip") + "variants:\nsweep:\n",
		"tags":                 edit(t, `"011"`, "!!str 011"),
		"block scalar":         edit(t, `"011"`, "|\n      011"),
		"byte-order mark":      "\ufeff" + clean,
		"UTF-16LE":             encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "# θ\r\n"+clean),
		"UTF-16BE, unmarked":   encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":               encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
		"Windows-1252":         encode(charmap.Windows1252, "# Poincaré… tip: 1\n"+clean),
		"tabs on idle lines":   edit(t, "stages:\n", "stages:\n\t\n\t# note\n"),
		"document markers":     "---\n" + clean + "---\n# nothing\n",
		"version directive":    "%YAML 1.2\n---\n" + clean + "...\n",
		"anchors":              edit(t, "  wave:", "  &w wave:", "[wave]", "[*w]"),
		"merge keys":           edit(t, "    max_length: 12\n", "    <<: [{max_length: 12, tip: 1}, {max_length: 3}]\n"),
		"inline system": edit(t, "  model: toy-flow\n  parameters: {a: -2.66}\n",
			"  symmetry: {flip: [x, y]}\n  equations: {y: x+b*y, x: a * x – y}\n  parameters: {b: 1, a: -2.66}\n  variables: [x, y]\n"),
	} {
		t.Run(name, func(t *testing.T) {
			if got := settingsOf(mustCase(t, mustLoad(t, text, Options{}), 0)); !slices.Equal(got, cleanSettings) {
				t.Errorf("got %q\nwant %q", got, cleanSettings)
			}
		})
	}
}

func TestValues(t *testing.T) {
	for set, want := range map[string]string{
		"system.parameters.b=8/3":          "system.parameters.b=2.6666666666666665",
		"system.parameters.b=pi":           "system.parameters.b=3.141592653589793",
		"system.parameters.b=5e-324":       "system.parameters.b=5e-324",
		"path.seed=9007199254740993":       "path.seed=9007199254740993",
		"path.time=1e6":                    "path.time=1000000",
		"path.reduce=off":                  "path.reduce=false",
		"path.label=no":                    "path.label=no",
		`path.label="null"`:                `path.label="null"`,
		"path.label=Kuramoto–Sivashinsky":  "path.label=Kuramoto–Sivashinsky",
		"words.tip=null":                   "words.tip=null",
		"words.forbid=[00,101, 1]":         "words.forbid=[00, 101, 1]",
		"wave.guess=[1,2]":                 "wave.guess=[1, 2]",
		"wave.guesses=[1, 2]":              "wave.guesses=[[1, 2]]",
		"wave.guesses=[[1], [2]]":          "wave.guesses=[[1], [2]]",
		"words.observables={a.b: 'x, y'}":  `words.observables."a.b"="x,y"`,
		"words.observables.energy=x^2 + y": "words.observables.energy=x^2+y",
	} {
		t.Run(set, func(t *testing.T) { wantSettings(t, mustCase(t, mustLoad(t, clean, sets(set)), 0), want) })
	}
}

func TestNamesThatYAMLTakesForOtherThings(t *testing.T) {
	e := mustLoad(t, `system:
  variables: [y, n, on, e, θ]
  equations: {y: n, n: on, on: e, e: θ, θ: 1}
  symmetry: {rotation: {plane: [y, n]}}
stages: {no: {kind: integrate}, 011: {kind: plot, needs: no}}
`, Options{})
	wantSettings(t, mustCase(t, e, 0), "system.variables=[y, n, on, e, θ]", "system.equations.on=e", "system.equations.θ=1",
		"system.symmetry.rotation=[{plane: [y, n], mode: 1}]", "no.time=1000")
}

func TestProseStaysAsWritten(t *testing.T) {
	for written, want := range map[string]string{
		`"the “golden” mean, <script> $(x) 5%"`: "the “golden” mean, <script> $(x) 5%",
		"'Lorenz’s flow'":                       "Lorenz’s flow",
		"“Golden” mean":                         "“Golden” mean",
		"“a # b”":                               "a # b",
	} {
		e := mustLoad(t, clean+"name: =1+1 <b>'%_\ndescription: "+written, Options{})
		if e.Description != want || e.Name != "=1+1 <b>'%_" {
			t.Errorf("got %q and %q, want %q", e.Name, e.Description, want)
		}
	}
}

package schema

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/param"
)

type word string

func (w *word) UnmarshalText(text []byte) error {
	*w = word(text)
	return nil
}

func (w word) MarshalText() ([]byte, error) { return []byte(w), nil }

type spec struct {
	Variables  []string             `yaml:"variables" required:"true"`
	Parameters param.Named[float64] `yaml:"parameters"`
	Rotation   []struct {
		Mode int `yaml:"mode" required:"true"`
	} `yaml:"rotation"`
}

type parameters struct {
	Length    int         `yaml:"length" default:"10" min:"1" max:"40"`
	Time      float64     `yaml:"time" above:"0"`
	Forbid    []word      `yaml:"forbid"`
	Tip       *word       `yaml:"tip"`
	Guesses   [][]float64 `yaml:"guesses"`
	Direction string      `yaml:"direction" enum:"rising,falling"`
	Vectors   bool        `yaml:"vectors"`
}

const model = `{"description": "A toy.", "system": {"variables": ["x"], "parameters": {"a": 1}}}`

func registry() *kind.Registry {
	type none struct{}
	type inputs struct{ Others []none }
	return &kind.Registry{
		Number:  func(string) (float64, error) { return 3, nil },
		Shipped: fstest.MapFS{"models/toy.yaml": {Data: []byte(model)}},
		System: kind.System{Spec: reflect.TypeFor[spec](),
			Compile: func(spec reflect.Value) (reflect.Value, []param.Problem) { return spec, nil }},
		Kinds: []*kind.Kind{{
			Name: "find_cycles", Params: reflect.TypeFor[parameters](), Inputs: reflect.TypeFor[inputs](), Output: reflect.TypeFor[none](),
			Check: func(_, _, _ reflect.Value) []param.Problem { return nil },
		}},
	}
}

// validator checks a JSON text, which is YAML too.
func validator(t *testing.T) func(text string) error {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	generated, err := Generate(registry())
	must(err)
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(generated))
	must(err)
	compiler := jsonschema.NewCompiler()
	must(compiler.AddResource("schema.json", document))
	compiled, err := compiler.Compile("schema.json")
	must(err)
	return func(text string) error {
		instance, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		must(err)
		return compiled.Validate(instance)
	}
}

func TestSchemaAgreesWithTheLoader(t *testing.T) {
	const stages = `"stages": {"a": {"kind": "find_cycles"}}`
	top := func(keys string) string { return `{` + stages + `, ` + keys + `}` }
	stage := func(keys string) string {
		return `{"system": "toy", "stages": {"1": {"kind": "find_cycles"}, "b": {"kind": "Find-Cycles", ` + keys + `}}}`
	}
	validate, file := validator(t), filepath.Join(t.TempDir(), "e.yaml")
	for text, valid := range map[string]bool{
		stage(`"length": 12.0, "time": "9/3", "forbid": [0, "00"], "tip": 11, "needs": 1`):    true,
		stage(`"length": null, "forbid": 11, "guesses": [1, 2], "needs": [1]`):                true,
		stage(`"direction": "Rising", "vectors": "yes", "guesses": [[1], ["pi"]]`):            true,
		top(`"system": {"model": "toy", "parameters": {"a": null}}, "variants": {"v": null}`): true,
		top(`"system": {"variables": "x", "rotation": {"mode": 2}}, "name": 2015`):            true,
		top(`"system": "toy", "sweep": {"a.time": {"from": 1, "to": "pi", "count": 3}}`):      true,
		top(`"system": "toy", "sweep": {"a": {"time": [1, 2]}}`):                              true,

		stage(`"lenght": 12`):         false,
		stage(`"length": 2.7`):        false,
		stage(`"length": 41`):         false,
		stage(`"time": 0`):            false,
		stage(`"direction": "up"`):    false,
		stage(`"vectors": "perhaps"`): false,
		stage(`"forbid": [1, null]`):  false,
		stage(`"tip": [1]`):           false,

		top(`"system": {"variables": "x", "rotation": [{}]}`):                false,
		top(`"system": {"modle": "toy"}`):                                    false,
		top(`"system": "toy", "variant": {}`):                                false,
		top(`"system": "toy", "sweep": {"a.time": {"from": 1, "count": 3}}`): false,
		`{"system": "toy", "stages": {"a": {"kind": "find"}}}`:               false,
		`{"system": "toy", "stages": {"a": {}}}`:                             false,
		`{"system": "toy", "name": "x"}`:                                     false,
	} {
		if err := os.WriteFile(file, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		_, loaded := experiment.Load(registry(), file, experiment.Options{})
		if validated := validate(text); (validated == nil) != valid || (loaded == nil) != valid {
			t.Errorf("%s\nshould be valid: %t\nschema: %v\nloader: %v", text, valid, validated, loaded)
		}
	}
}

func TestModelFiles(t *testing.T) {
	validate := validator(t)
	for text, valid := range map[string]bool{
		model: true,
		`{"description": "A toy.", "variables": ["x"]}`: true,
		`{"system": {"variable": ["x"]}}`:               false,
		`{"system": {"model": "toy"}}`:                  false,
	} {
		if err := validate(text); (err == nil) != valid {
			t.Errorf("%s should be valid: %t; got %v", text, valid, err)
		}
	}
}

package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"
)

// An editor reads a file with an ordinary YAML library, so this test does too.
func TestTheSchemaAcceptsTheShippedFiles(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("schemas/experiment.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text string) error {
		var document any
		if err := yaml.Unmarshal([]byte(text), &document); err != nil {
			t.Fatal(err)
		}
		return schema.Validate(document)
	}
	for _, pattern := range []string{"experiments/*.yaml", "experiments/models/*.yaml"} {
		files, _ := filepath.Glob(pattern)
		if len(files) == 0 {
			t.Errorf("there is no %s", pattern)
		}
		for _, file := range files {
			text := read(t, file)
			if err := validate(text); err != nil {
				t.Errorf("%s: %v", file, err)
			}
			if validate(strings.NewReplacer("needs:", "neds:", "variables:", "varibles:").Replace(text)) == nil {
				t.Errorf("%s passes with a misspelt key", file)
			}
		}
	}
}

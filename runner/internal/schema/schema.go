// Package schema writes the JSON Schema of experiment and model files, for
// editors. It accepts all that the loader does, and finds the faults that can be
// seen in one value; the loader finds the rest.
package schema

import (
	"bytes"
	"encoding/json"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
)

// Generate returns the schema, in draft 7, which editors support best.
func Generate(reg *kind.Registry) ([]byte, error) {
	spec, err := experiment.SystemOf(reg)
	if err != nil {
		return nil, err
	}
	stage, err := stageSchema(reg)
	if err != nil {
		return nil, err
	}
	axisRange, err := shape.Of(reflect.TypeFor[experiment.Range]())
	if err != nil {
		return nil, err
	}
	root := &node{
		Schema: "http://json-schema.org/draft-07/schema#",
		Title:  "An orbitrun experiment or model",
		If:     &node{AnyOf: []*node{having("stages"), having("name"), having("variants"), having("sweep")}},
		Then:   reference("experiment"),
		Else:   reference("model"),
		Definitions: map[string]*node{
			"experiment": experimentSchema(reg, spec),
			"model":      modelSchema(spec),
			"stage":      stage,
			"axis":       {If: &node{Type: []string{"object"}, Required: []string{"count"}}, Then: valueSchema(axisRange)},
		},
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(root)
	return text.Bytes(), err
}

func experimentSchema(reg *kind.Registry, spec *shape.Shape) *node {
	model := &node{Type: []string{"string"}, Examples: experiment.ShippedModels(reg.Shipped),
		Description: "The name of a shipped model, or the path of a model file, relative to this file."}
	system := sectionSchema(spec)
	system.Properties["model"] = model
	system.Type, system.Description = []string{"object", "string", "null"}, "The equations, or a model and changes to it."
	return &node{
		Type: []string{"object"}, Required: []string{"stages"}, Additional: nothing,
		Properties: map[string]*node{
			"name":        text("The name of the output folder. The default is the file's base name."),
			"description": text("What the experiment is for."),
			"system":      system,
			"stages": {Type: []string{"object"}, MinProperties: 1, MaxProperties: experiment.MaxStages, Additional: reference("stage"),
				Description: "The stages, by id, in any order."},
			"variants": {Type: mappingOrNull, MaxProperties: experiment.MaxVariants, Additional: &node{Type: mappingOrNull},
				Description: "For each name, overrides from STAGE.PARAMETER or system.parameters.NAME to a value."},
			"sweep": {Type: mappingOrNull, Additional: reference("axis"),
				Description: "For each path, a list of values or {from, to, count}. Every variant runs at every combination."},
		},
	}
}

func modelSchema(spec *shape.Shape) *node {
	description := text("What the model describes.")
	keys := sectionSchema(spec)
	if spec.Field("description") == nil {
		keys.Properties["description"] = description
	}
	return &node{
		If:   having("system"),
		Then: &node{Type: []string{"object"}, Additional: nothing, Properties: map[string]*node{"description": description, "system": keys}},
		Else: keys,
	}
}

func stageSchema(reg *kind.Registry) (*node, error) {
	stage := &node{
		Type: []string{"object"}, Required: []string{"kind"},
		Properties: map[string]*node{
			"kind": describe(keywordSchema(experiment.KindNames(reg)), "What the stage computes."),
			"needs": {Type: append([]string{"array", "null"}, scalar...), Items: &node{Type: scalar},
				Description: "The ids of the stages whose outputs this one takes."},
		},
	}
	for _, k := range reg.Kinds {
		parameters, err := experiment.ParametersOf(k)
		if err != nil {
			return nil, err
		}
		keys := sectionSchema(parameters)
		keys.Properties["kind"], keys.Properties["needs"] = &node{Description: k.Doc}, &node{}
		ofKind := &node{Required: []string{"kind"}, Properties: map[string]*node{"kind": keywordSchema([]string{k.Name})}}
		stage.AllOf = append(stage.AllOf, &node{If: ofKind, Then: keys})
	}
	return stage, nil
}

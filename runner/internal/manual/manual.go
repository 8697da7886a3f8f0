// Package manual describes the stage kinds and the system's keys, from the same
// structs that the loader reads.
package manual

import (
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
)

// A key is one row of a table of parameters.
type key struct {
	name, takes, doc string
	required         bool
	// fallback is the default as YAML, if there is one.
	fallback string
}

// keysOf lists a struct's keys, each followed by those nested in it.
func keysOf(s *shape.Shape, prefix string) []key {
	var keys []key
	for _, f := range s.Fields {
		takes := f.Shape.Noun()
		if allowed := f.Shape.Range(); f.Shape.Present().Enum != nil {
			takes = allowed
		} else if allowed != "" {
			takes += ", " + allowed
		}
		name := prefix + f.Key
		keys = append(keys, key{name: name, takes: takes, doc: f.Doc, required: f.Required, fallback: f.DefaultText})
		inner := f.Shape
		for ; inner.Elem != nil; inner = inner.Elem {
			switch inner.Class {
			case shape.List:
				name += "[]"
			case shape.Named:
				name += ".NAME"
			}
		}
		keys = append(keys, keysOf(inner, name+".")...)
	}
	return keys
}

// needsOf says what a kind takes under needs, with code around each kind's name.
func needsOf(reg *kind.Registry, k *kind.Kind, code func(string) string) string {
	var parts []string
	for _, in := range experiment.InputsOf(reg, k) {
		count := "at most one "
		if in.Required {
			count = "one "
		} else if in.Repeated {
			count = "any number of "
		}
		names := make([]string, len(in.Kinds))
		for i, name := range in.Kinds {
			names[i] = code(name)
		}
		parts = append(parts, count+strings.Join(names, " or "))
	}
	if len(parts) == 0 {
		return "nothing"
	}
	return strings.Join(parts, "; ")
}

// oneLine undoes the line breaks of a text in Go source.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func firstSentence(text string) string {
	text = oneLine(text)
	if end := strings.Index(text, ". "); end >= 0 {
		return text[:end+1]
	}
	return text
}

// modelKey is the one key of the system that the runner adds.
func modelKey(reg *kind.Registry) key {
	doc := "The path of a model file, relative to the experiment file."
	if shipped := experiment.ShippedModels(reg.Shipped); len(shipped) > 0 {
		doc += " Or the name of a shipped model: " + strings.Join(shipped, ", ") + "."
	}
	return key{name: "model", takes: "name or file path", doc: doc + " The other keys then change that model."}
}

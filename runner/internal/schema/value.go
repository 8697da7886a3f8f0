package schema

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/orbitrun/orbitrun/runner/internal/shape"
)

// sectionSchema describes the keys of a stage or a system. None is required,
// since a model, a variant or --set may give it.
func sectionSchema(s *shape.Shape) *node {
	n := &node{Type: []string{"object"}, Properties: map[string]*node{}, Additional: nothing}
	for _, f := range s.Fields {
		value := valueSchema(f.Shape)
		if f.Shape.Class == shape.Named {
			value.Additional = orNull(valueSchema(f.Shape.Elem)) // A null restores a model's entry.
		}
		description := f.Doc
		if f.Required {
			description += " Required."
		} else if f.Default != nil {
			description += " Default: " + f.DefaultText + "."
		}
		n.Properties[f.Key] = describe(orNull(value), strings.TrimSpace(description))
	}
	return n
}

func valueSchema(s *shape.Shape) *node {
	switch s = s.Present(); s.Class {
	case shape.Bool:
		return &node{Type: []string{"boolean", "string"}, Pattern: keywordPattern([]string{"true", "false", "yes", "no", "on", "off"})}
	case shape.Int:
		return numberSchema("integer", s)
	case shape.Float:
		return numberSchema("number", s)
	case shape.List:
		item := valueSchema(s.Elem)
		return &node{AnyOf: []*node{{Type: []string{"array"}, Items: item}, item}}
	case shape.Named:
		return &node{Type: []string{"object"}, Additional: valueSchema(s.Elem)}
	case shape.Struct:
		n := sectionSchema(s)
		for _, f := range s.Fields {
			if f.Required {
				n.Required = append(n.Required, f.Key)
			}
		}
		return n
	}
	if s.Enum != nil {
		return keywordSchema(s.Enum)
	}
	return &node{Type: scalar}
}

// numberSchema takes any string, for the constant expression that it may be.
func numberSchema(number string, s *shape.Shape) *node {
	return &node{Type: []string{number, "string"}, Minimum: s.Min, ExclusiveMinimum: s.Above, Maximum: s.Max}
}

// keywordSchema has an enum for completion, and a pattern for other spellings.
func keywordSchema(keywords []string) *node {
	return &node{AnyOf: []*node{{Enum: keywords}, {Type: []string{"string"}, Pattern: keywordPattern(keywords)}}}
}

// keywordPattern matches whatever the letter case, for which JSON Schema's
// patterns have no flag, and whatever separates the words.
func keywordPattern(keywords []string) string {
	var pattern strings.Builder
	for i, keyword := range keywords {
		if i > 0 {
			pattern.WriteString("|")
		}
		for _, r := range keyword {
			switch upper, lower := unicode.ToUpper(r), unicode.ToLower(r); {
			case strings.ContainsRune("_ -", r):
				pattern.WriteString("[_ -]?")
			case upper != lower:
				pattern.WriteString(string([]rune{'[', upper, lower, ']'}))
			default:
				pattern.WriteString(regexp.QuoteMeta(string(r)))
			}
		}
	}
	return "^(" + pattern.String() + ")$"
}

func orNull(n *node) *node {
	widened := *n
	if n.AnyOf != nil {
		widened.AnyOf = append(slices.Clone(n.AnyOf), &node{Type: []string{"null"}})
	} else {
		widened.Type = append(slices.Clone(n.Type), "null")
	}
	return &widened
}

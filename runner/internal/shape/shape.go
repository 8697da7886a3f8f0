// Package shape reads a parameter struct's types and tags, once, into the tree
// that decoding, settings, the schema and the manual all follow.
package shape

import (
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// A Class is one of the sorts of type that package param allows.
type Class int

// The classes. Text is a type with its own UnmarshalText, and Optional a pointer.
const (
	Bool Class = iota
	Int
	Float
	String
	Text
	File
	Optional
	List
	Named
	Struct
)

// A Shape describes the values that a parameter takes.
type Shape struct {
	Class Class
	Type  reflect.Type
	// Elem is what an Optional, a List or a Named holds.
	Elem *Shape
	// Fields are a Struct's, in the order declared.
	Fields []Field
	// Min and Max are inclusive bounds on a number, and Above an exclusive one.
	Min, Max, Above *float64
	// Enum lists the values of a String, if they are restricted.
	Enum []string
}

// A Field is one key of a Struct.
type Field struct {
	Key, Doc string
	Shape    *Shape
	// Index is for [reflect.Value.FieldByIndex].
	Index    []int
	Required bool
	// Default is nil if the field has none. DefaultText is its YAML.
	Default     *yamldoc.Node
	DefaultText string
}

// Field returns the field with this key, or nil.
func (s *Shape) Field(key string) *Field {
	for i := range s.Fields {
		if s.Fields[i].Key == key {
			return &s.Fields[i]
		}
	}
	return nil
}

// Keys returns the keys of a Struct.
func (s *Shape) Keys() []string {
	keys := make([]string, len(s.Fields))
	for i, f := range s.Fields {
		keys[i] = f.Key
	}
	return keys
}

// Present returns the shape of a value that is there: s without its pointers.
func (s *Shape) Present() *Shape {
	for s.Class == Optional {
		s = s.Elem
	}
	return s
}

// Numeric reports whether a value is one number.
func (s *Shape) Numeric() bool {
	class := s.Present().Class
	return class == Int || class == Float
}

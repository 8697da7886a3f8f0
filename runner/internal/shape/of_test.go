package shape

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

type Accuracy struct {
	Tolerance float64 `yaml:"tolerance"`
}

type tree struct {
	Children []tree `yaml:"children"`
}

type readOnly string

func (r *readOnly) UnmarshalText(text []byte) error {
	*r = readOnly(text)
	return nil
}

func TestEmbeddedKeysAndInheritedBounds(t *testing.T) {
	s, err := Of(reflect.TypeFor[struct {
		Accuracy
		Times [][]float64 `yaml:"times" above:"0" max:"1e6"`
	}]())
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"tolerance", "times"}; !slices.Equal(s.Keys(), want) {
		t.Errorf("got the keys %q, want %q", s.Keys(), want)
	}
	times := s.Field("times").Shape
	if got, want := times.Noun()+", "+times.Range(), "list of lists of numbers, above 0 and at most 1000000"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// A field that the settings would miss must not pass in silence.
func TestBadDefinitions(t *testing.T) {
	for want, definition := range map[string]reflect.Type{
		"with a yaml tag":       reflect.TypeFor[struct{ A int }](),
		"contains itself":       reflect.TypeFor[tree](),
		"is not a struct":       reflect.TypeFor[int](),
		"cannot be a parameter": field[map[string]int](`yaml:"a"`),
		"no MarshalText":        field[readOnly](`yaml:"a"`),
		"the runner's own":      field[int](`yaml:"kind"`),
		"invalid syntax":        field[int](`yaml:"a" min:"one"`),
		"the default of a":      field[[]int](`yaml:"a" default:"[1"`),
	} {
		if _, err := Of(definition, "kind"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", definition, err, want)
		}
	}
}

func field[T any](tag reflect.StructTag) reflect.Type {
	return reflect.StructOf([]reflect.StructField{{Name: "A", Type: reflect.TypeFor[T](), Tag: tag}})
}

package shape

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
	"github.com/orbitrun/orbitrun/runner/param"
)

// Of describes a parameter struct, which may not use the reserved keys. An error
// is a mistake in the program, not in its input.
func Of(t reflect.Type, reserved ...string) (*Shape, error) {
	s, err := describe(t, "", nil)
	if err != nil {
		return nil, err
	}
	if s.Class != Struct {
		return nil, fmt.Errorf("%v is not a struct of parameters", t)
	}
	for _, key := range reserved {
		if s.Field(key) != nil {
			return nil, fmt.Errorf("%v uses the key %q, which is the runner's own", t, key)
		}
	}
	return s, nil
}

// describe passes a field's tag down to the numbers and strings within it.
func describe(t reflect.Type, tag reflect.StructTag, enclosing []reflect.Type) (*Shape, error) {
	if slices.Contains(enclosing, t) {
		return nil, fmt.Errorf("%v contains itself", t)
	}
	enclosing = append(enclosing, t)
	s := &Shape{Type: t}
	var err error
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[param.File]():
		s.Class = File
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		s.Class = Text
		if !t.Implements(reflect.TypeFor[encoding.TextMarshaler]()) {
			err = fmt.Errorf("%v has no MarshalText on its value", t)
		}
	case kind == reflect.Bool:
		s.Class = Bool
	case kind == reflect.Int, kind == reflect.Int64:
		s.Class, err = Int, s.readBounds(tag)
	case kind == reflect.Float64:
		s.Class, err = Float, s.readBounds(tag)
	case kind == reflect.String:
		s.Class = String
		if enum := tag.Get("enum"); enum != "" {
			s.Enum = strings.Split(enum, ",")
		}
	case kind == reflect.Pointer:
		s.Class = Optional
		s.Elem, err = describe(t.Elem(), tag, enclosing)
	case kind == reflect.Slice && isEntry(t.Elem()):
		s.Class = Named
		s.Elem, err = describe(t.Elem().Field(EntryValue).Type, tag, enclosing)
	case kind == reflect.Slice:
		s.Class = List
		s.Elem, err = describe(t.Elem(), tag, enclosing)
	case kind == reflect.Struct:
		s.Class, err = Struct, s.readFields(t, nil, enclosing)
	default:
		err = fmt.Errorf("%v cannot be a parameter", t)
	}
	return s, err
}

// The indices of the fields of a [param.Entry].
const (
	EntryName = iota
	EntryValue
)

func isEntry(t reflect.Type) bool {
	return t.PkgPath() == reflect.TypeFor[param.Entry[int]]().PkgPath() && strings.HasPrefix(t.Name(), "Entry[")
}

func (s *Shape) readBounds(tag reflect.StructTag) error {
	read := func(name string, bound **float64) error {
		text, ok := tag.Lookup(name)
		if !ok {
			return nil
		}
		x, err := strconv.ParseFloat(text, 64)
		*bound = &x
		return err
	}
	return errors.Join(read("min", &s.Min), read("max", &s.Max), read("above", &s.Above))
}

// readFields takes the fields of an embedded struct for the outer one's own.
func (s *Shape) readFields(t reflect.Type, index []int, enclosing []reflect.Type) error {
	for i := range t.NumField() {
		declared, index := t.Field(i), append(slices.Clone(index), i)
		key, _, _ := strings.Cut(declared.Tag.Get("yaml"), ",")
		var err error
		switch {
		case key == "" && declared.Anonymous && declared.Type.Kind() == reflect.Struct:
			err = s.readFields(declared.Type, index, enclosing)
		case key == "" || !declared.IsExported():
			err = errors.New("it must be exported, with a yaml tag")
		case s.Field(key) != nil:
			err = fmt.Errorf("the key %q is taken", key)
		default:
			err = s.addField(key, declared, index, enclosing)
		}
		if err != nil {
			return fmt.Errorf("field %s of %v: %w", declared.Name, t, err)
		}
	}
	return nil
}

func (s *Shape) addField(key string, declared reflect.StructField, index []int, enclosing []reflect.Type) error {
	tag := declared.Tag
	inner, err := describe(declared.Type, tag, enclosing)
	if err != nil {
		return err
	}
	f := Field{Key: key, Doc: tag.Get("doc"), Shape: inner, Index: index, Required: tag.Get("required") == "true", DefaultText: tag.Get("default")}
	var faults fault.List
	if f.DefaultText != "" {
		f.Default = yamldoc.ParseValue("the default of "+key, f.DefaultText, &faults)
	}
	s.Fields = append(s.Fields, f)
	return faults.Err()
}

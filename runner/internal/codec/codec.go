// Package codec turns values into bytes and back, exactly.
//
// Equal values give equal bytes on every machine, and each value has one
// encoding. A float is its bits, little-endian, so NaN and −0 survive. An
// integer is a varint. A slice is its length plus one, or zero if it is nil,
// and then its elements. A pointer is a byte that says whether a value follows.
// Structs and arrays are their parts in order. Types are not recorded.
package codec

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
)

// ErrMalformed reports bytes that are not the encoding of any value of the type.
var ErrMalformed = errors.New("malformed encoding")

// A Codec encodes the values of one type. It is safe for concurrent use.
type Codec struct {
	// least is the length of the type's shortest encoding. It bounds the number
	// of elements that a slice can claim, and so the memory that a decoder takes.
	least  int
	size   func(v reflect.Value) int
	encode func(dst []byte, v reflect.Value) []byte
	decode func(r *reader, v reflect.Value)
}

var compiled sync.Map // from reflect.Type to *Codec

// For returns the codec of a type, or says why the type cannot be stored.
func For(t reflect.Type) (*Codec, error) {
	if c, ok := compiled.Load(t); ok {
		return c.(*Codec), nil
	}
	c, err := compile(t, nil)
	if err != nil {
		return nil, fmt.Errorf("type %s cannot be stored: %w", t, err)
	}
	compiled.Store(t, c)
	return c, nil
}

// Append appends the encoding of v to dst, which it grows at most once.
func (c *Codec) Append(dst []byte, v reflect.Value) []byte {
	return c.encode(slices.Grow(dst, c.size(v)), v)
}

// Decode sets v, which must be settable, to the value that data encodes. The
// value shares no memory with data.
func (c *Codec) Decode(data []byte, v reflect.Value) error {
	v.SetZero()
	r := reader{rest: data}
	c.decode(&r, v)
	if r.failed || len(r.rest) > 0 {
		v.SetZero()
		return ErrMalformed
	}
	return nil
}

func compile(t reflect.Type, enclosing []reflect.Type) (*Codec, error) {
	if slices.Contains(enclosing, t) {
		return nil, fmt.Errorf("%s contains itself", t)
	}
	enclosing = append(enclosing, t)
	switch t.Kind() {
	case reflect.Struct:
		return structCodec(t, enclosing)
	case reflect.Array, reflect.Slice, reflect.Pointer:
		element, err := compile(t.Elem(), enclosing)
		switch {
		case err != nil:
			return nil, err
		case t.Kind() == reflect.Array:
			return arrayCodec(t.Len(), element), nil
		case t.Kind() == reflect.Pointer:
			return pointerCodec(element), nil
		case element.least == 0:
			return nil, fmt.Errorf("the elements of %s hold nothing", t)
		}
		return sliceCodec(t, element), nil
	}
	if c := scalarCodec(t.Kind()); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("%s is not a boolean, number, string, array, slice, pointer or struct", t)
}

package codec

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"unsafe"
)

func structCodec(t reflect.Type, enclosing []reflect.Type) (*Codec, error) {
	fields := make([]*Codec, t.NumField())
	least := 0
	for i := range fields {
		field := t.Field(i)
		// Skipping a field would make a cached value differ from a fresh one.
		if embedded := field.Anonymous && field.Type.Kind() == reflect.Struct; !field.IsExported() && !embedded {
			return nil, fmt.Errorf("field %s of %s is not exported", field.Name, t)
		}
		var err error
		if fields[i], err = compile(field.Type, enclosing); err != nil {
			return nil, err
		}
		least += fields[i].least
	}
	return &Codec{
		least: least,
		size: func(v reflect.Value) (size int) {
			for i, field := range fields {
				size += field.size(v.Field(i))
			}
			return size
		},
		encode: func(dst []byte, v reflect.Value) []byte {
			for i, field := range fields {
				dst = field.encode(dst, v.Field(i))
			}
			return dst
		},
		decode: func(r *reader, v reflect.Value) {
			for i, field := range fields {
				field.decode(r, v.Field(i))
			}
		},
	}, nil
}

func pointerCodec(element *Codec) *Codec {
	return &Codec{
		least: 1,
		size: func(v reflect.Value) int {
			if v.IsNil() {
				return 1
			}
			return 1 + element.size(v.Elem())
		},
		encode: func(dst []byte, v reflect.Value) []byte {
			if dst = appendFlag(dst, !v.IsNil()); v.IsNil() {
				return dst
			}
			return element.encode(dst, v.Elem())
		},
		decode: func(r *reader, v reflect.Value) {
			if r.flag() {
				v.Set(reflect.New(v.Type().Elem()))
				element.decode(r, v.Elem())
			}
		},
	}
}

// arrayCodec also serves for the elements of a slice, whose length is known by then.
func arrayCodec(length int, element *Codec) *Codec {
	return &Codec{
		least: length * element.least,
		size: func(v reflect.Value) (size int) {
			for i := range v.Len() {
				size += element.size(v.Index(i))
			}
			return size
		},
		encode: func(dst []byte, v reflect.Value) []byte {
			for i := range v.Len() {
				dst = element.encode(dst, v.Index(i))
			}
			return dst
		},
		decode: func(r *reader, v reflect.Value) {
			for i := 0; i < v.Len() && !r.failed; i++ {
				element.decode(r, v.Index(i))
			}
		},
	}
}

func sliceCodec(t reflect.Type, element *Codec) *Codec {
	body := arrayCodec(0, element)
	switch t.Elem().Kind() {
	case reflect.Float64:
		body = floatsCodec
	case reflect.Uint8:
		body = bytesCodec
	}
	return &Codec{
		least: 1,
		size:  func(v reflect.Value) int { return uvarintSize(uint64(v.Len())+1) + body.size(v) },
		encode: func(dst []byte, v reflect.Value) []byte {
			if v.IsNil() {
				return append(dst, 0)
			}
			return body.encode(binary.AppendUvarint(dst, uint64(v.Len())+1), v)
		},
		decode: func(r *reader, v reflect.Value) {
			switch header := r.uvarint(); {
			case header == 0:
			case header == 1:
				v.Set(reflect.MakeSlice(t, 0, 0))
			case header-1 > uint64(len(r.rest)/element.least):
				r.fail()
			default:
				v.Grow(int(header - 1))
				v.SetLen(int(header - 1))
				body.decode(r, v)
			}
		},
	}
}

var floatsCodec = &Codec{
	size: func(v reflect.Value) int { return 8 * v.Len() },
	encode: func(dst []byte, v reflect.Value) []byte {
		for _, x := range floats(v) {
			dst = appendFloat64(dst, x)
		}
		return dst
	},
	decode: func(r *reader, v reflect.Value) {
		values := floats(v)
		data := r.take(8 * uint64(len(values)))
		for i := range len(data) / 8 {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
	},
}

var bytesCodec = &Codec{
	size:   reflect.Value.Len,
	encode: func(dst []byte, v reflect.Value) []byte { return append(dst, v.Bytes()...) },
	decode: func(r *reader, v reflect.Value) { copy(v.Bytes(), r.take(uint64(v.Len()))) },
}

// floats views a slice whose elements are of kind float64, named or not.
func floats(v reflect.Value) []float64 {
	return unsafe.Slice((*float64)(v.UnsafePointer()), v.Len())
}

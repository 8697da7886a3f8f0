package codec

import (
	"encoding/binary"
	"math"
	"reflect"
)

// scalarCodec returns nil for a kind that is not a storable scalar.
func scalarCodec(kind reflect.Kind) *Codec {
	switch kind {
	case reflect.Bool:
		return fixed(1,
			func(dst []byte, v reflect.Value) []byte { return appendFlag(dst, v.Bool()) },
			func(r *reader, v reflect.Value) { v.SetBool(r.flag()) })
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return signedCodec
	case reflect.Uint, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return unsignedCodec
	case reflect.Uint8:
		return fixed(1,
			func(dst []byte, v reflect.Value) []byte { return append(dst, byte(v.Uint())) },
			func(r *reader, v reflect.Value) {
				if b := r.take(1); b != nil {
					v.SetUint(uint64(b[0]))
				}
			})
	case reflect.Float32:
		return fixed(4,
			func(dst []byte, v reflect.Value) []byte { return appendFloat32(dst, v.Float()) },
			func(r *reader, v reflect.Value) { v.SetFloat(r.float32()) })
	case reflect.Float64:
		return fixed(8,
			func(dst []byte, v reflect.Value) []byte { return appendFloat64(dst, v.Float()) },
			func(r *reader, v reflect.Value) { v.SetFloat(r.float64()) })
	case reflect.Complex64:
		return complexCodec(4, appendFloat32, (*reader).float32)
	case reflect.Complex128:
		return complexCodec(8, appendFloat64, (*reader).float64)
	case reflect.String:
		return stringCodec
	}
	return nil
}

func fixed(size int, encode func([]byte, reflect.Value) []byte, decode func(*reader, reflect.Value)) *Codec {
	return &Codec{least: size, size: func(reflect.Value) int { return size }, encode: encode, decode: decode}
}

func complexCodec(partSize int, appendPart func([]byte, float64) []byte, readPart func(*reader) float64) *Codec {
	return fixed(2*partSize,
		func(dst []byte, v reflect.Value) []byte {
			return appendPart(appendPart(dst, real(v.Complex())), imag(v.Complex()))
		},
		func(r *reader, v reflect.Value) { v.SetComplex(complex(readPart(r), readPart(r))) })
}

var signedCodec = &Codec{
	least:  1,
	size:   func(v reflect.Value) int { return uvarintSize(zigzag(v.Int())) },
	encode: func(dst []byte, v reflect.Value) []byte { return binary.AppendUvarint(dst, zigzag(v.Int())) },
	decode: func(r *reader, v reflect.Value) {
		u := r.uvarint()
		x := int64(u>>1) ^ -int64(u&1)
		if v.OverflowInt(x) {
			r.fail()
		}
		v.SetInt(x)
	},
}

var unsignedCodec = &Codec{
	least:  1,
	size:   func(v reflect.Value) int { return uvarintSize(v.Uint()) },
	encode: func(dst []byte, v reflect.Value) []byte { return binary.AppendUvarint(dst, v.Uint()) },
	decode: func(r *reader, v reflect.Value) {
		x := r.uvarint()
		if v.OverflowUint(x) {
			r.fail()
		}
		v.SetUint(x)
	},
}

var stringCodec = &Codec{
	least: 1,
	size:  func(v reflect.Value) int { return uvarintSize(uint64(v.Len())) + v.Len() },
	encode: func(dst []byte, v reflect.Value) []byte {
		return append(binary.AppendUvarint(dst, uint64(v.Len())), v.String()...)
	},
	decode: func(r *reader, v reflect.Value) { v.SetString(string(r.take(r.uvarint()))) },
}

func zigzag(x int64) uint64 { return uint64(x<<1) ^ uint64(x>>63) }

func appendFlag(dst []byte, set bool) []byte {
	if set {
		return append(dst, 1)
	}
	return append(dst, 0)
}

func appendFloat64(dst []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(x))
}

func appendFloat32(dst []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint32(dst, math.Float32bits(float32(x)))
}

func (r *reader) float64() float64 { return math.Float64frombits(r.uint64()) }

// float32 refuses a signalling NaN. Reflection widens every float32, which
// quiets it, so the encoder never writes one.
func (r *reader) float32() float64 {
	const exponentAndQuietBit, exponent, payload = 0x7fc00000, 0x7f800000, 0x003fffff
	bits := r.uint32()
	if bits&exponentAndQuietBit == exponent && bits&payload != 0 {
		r.fail()
	}
	return float64(math.Float32frombits(bits))
}

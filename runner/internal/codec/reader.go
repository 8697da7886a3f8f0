package codec

import (
	"encoding/binary"
	"math/bits"
)

// A reader hands out untrusted bytes. After its first fault it is empty, and
// gives zeros.
type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) fail() { r.rest, r.failed = nil, true }

func (r *reader) take(n uint64) []byte {
	if n > uint64(len(r.rest)) {
		r.fail()
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) uvarint() uint64 {
	x, n := binary.Uvarint(r.rest)
	if n != uvarintSize(x) { // truncated, too large, or padded
		r.fail()
		return 0
	}
	r.rest = r.rest[n:]
	return x
}

func (r *reader) flag() bool {
	x := r.uvarint()
	if x > 1 {
		r.fail()
	}
	return x == 1
}

func (r *reader) uint64() uint64 {
	if b := r.take(8); b != nil {
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}

func (r *reader) uint32() uint32 {
	if b := r.take(4); b != nil {
		return binary.LittleEndian.Uint32(b)
	}
	return 0
}

func uvarintSize(x uint64) int { return (bits.Len64(x|1) + 6) / 7 }

package kernel

import (
	"math"
	"slices"
	"unsafe"
)

// The instructions of a tape, with the words that follow each. A slot is a byte
// offset and a mask; a series is an offset alone; numbers are stored as bits.
// The generator in gen relies on this order.
const (
	opEnd      = iota
	opProduct  // slot, series, series
	opSum      // slot, constant, n, n × (weight, slot)
	opAdvance  // as opSum
	opSquare   // slot, series
	opTangent4 // series, series, n, n × (series, series, series, mask)
	opTangent3
	opTangent2
	opChain // series, series, series, function
)

// A Slot is a place in memory: a series, or one coefficient that each order overwrites.
type Slot struct{ offset, mask int64 }

// Index returns the position of the slot's first vector in memory.
func (s Slot) Index() int { return int(s.offset / vectorBytes) }

// A Term is a multiple of a slot.
type Term struct {
	Weight float64
	Slot   Slot
}

// A Tape is a list of instructions that gives the coefficient of order k of each
// of its series from those of lower order.
type Tape struct {
	code      []int64
	functions []func(float64) float64
}

// A Builder lays out memory and writes a tape.
type Builder struct {
	tape    Tape
	vectors int64
}

// Series makes room for a series, right after the slot before it.
func (b *Builder) Series() Slot {
	b.vectors += Stride
	return Slot{(b.vectors - Stride) * vectorBytes, -1}
}

// Coefficient makes room for a value that only sums read.
func (b *Builder) Coefficient() Slot {
	b.vectors++
	return Slot{(b.vectors - 1) * vectorBytes, 0}
}

// Tape returns the instructions written so far.
func (b *Builder) Tape() Tape {
	return Tape{append(slices.Clone(b.tape.code), opEnd), slices.Clone(b.tape.functions)}
}

// Memory returns zeroed memory for the slots, aligned to the processor's cache lines.
func (b *Builder) Memory() []Vector {
	numbers := make([]float64, (b.vectors+1)*Lanes)
	skip := -uintptr(unsafe.Pointer(&numbers[0])) % vectorBytes / 8
	return unsafe.Slice((*Vector)(numbers[skip:]), b.vectors)
}

func (b *Builder) emit(words ...int64) { b.tape.code = append(b.tape.code, words...) }

func bits(x float64) int64 { return int64(math.Float64bits(x)) }

// Product writes dst = x·y, for series x and y.
func (b *Builder) Product(dst, x, y Slot) {
	if x == y {
		b.emit(opSquare, dst.offset, dst.mask, x.offset)
		return
	}
	b.emit(opProduct, dst.offset, dst.mask, x.offset, y.offset)
}

// Sum writes dst = constant + Σ terms.
func (b *Builder) Sum(dst Slot, constant float64, terms []Term) { b.sum(opSum, dst, constant, terms) }

// Advance writes d(dst)/dt = constant + Σ terms, which gives the coefficient of
// order k+1 of the series dst.
func (b *Builder) Advance(dst Slot, constant float64, terms []Term) {
	b.sum(opAdvance, dst, constant, terms)
}

func (b *Builder) sum(op int64, dst Slot, constant float64, terms []Term) {
	b.emit(op, dst.offset, dst.mask, bits(constant), int64(len(terms)))
	for _, t := range terms {
		b.emit(bits(t.Weight), t.Slot.offset, t.Slot.mask)
	}
}

// Chain writes dst = f(x) by the chain rule, for series dst, x and slope = f′(x).
// It reads slope only below order k, so slope may come later in the tape.
func (b *Builder) Chain(dst, x, slope Slot, f func(float64) float64) {
	b.emit(opChain, dst.offset, x.offset, slope.offset, int64(len(b.tape.functions)))
	b.tape.functions = append(b.tape.functions, f)
}

// A Coupling holds the entries of two rows of a matrix, in one of its columns,
// and the first of the consecutive series that they multiply.
type Coupling struct {
	Upper, Lower, Source Slot
	// Constant says that both entries vanish above order 0.
	Constant bool
}

// Tangent advances two rows of the linear equation dJ/dt = A·J, in 2, 3 or 4
// columns. The columns of a row are consecutive series. Working on such a tile
// loads each number once for several multiplications.
func (b *Builder) Tangent(upper, lower Slot, columns int, couplings []Coupling) {
	b.emit(int64(opTangent4+4-columns), upper.offset, lower.offset, int64(len(couplings)))
	for _, c := range couplings {
		mask := int64(-1)
		if c.Constant {
			mask = 0
		}
		b.emit(c.Upper.offset, c.Lower.offset, c.Source.offset, mask)
	}
}

// Blocks lists groups of series: each is a count and that many offsets, and a
// count of zero ends the list.
type Blocks []int64

// NewBlocks returns the list of the given groups, none of which may be empty.
func NewBlocks(groups ...[]Slot) Blocks {
	var blocks Blocks
	for _, group := range groups {
		blocks = append(blocks, int64(len(group)))
		for _, s := range group {
			blocks = append(blocks, s.offset)
		}
	}
	return append(blocks, 0)
}

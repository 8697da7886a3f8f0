package kernel

import (
	"math"
	"unsafe"
)

// A Slot is a place in memory: a series, or vectors.
type Slot struct {
	// Index is the position of its first vector.
	Index  int
	series bool
}

type opcode int

const (
	opHistory opcode = iota
	opCall
	opLinear
	opCopy
	opHorner
	opMargins
	opLoop
)

type instruction struct {
	op    opcode
	order int
	*operands
}

// operands may be shared by the instructions of one operation at several orders.
type operands struct {
	dst, x, y Slot
	// reciprocals is the builder's.
	reciprocals int
	function    func(float64) float64
	matrix      [][]Entry
	columns     int
	slopes      bool
	// resumes says that a linear equation starts from the sums of its series at the point in y.
	resumes bool
	blocks  [][]Slot
	// A loop runs block for some turns, with its pointers on paths.
	block *Block
	turns int
	paths []Path
}

// A Tape is a list of instructions.
type Tape []instruction

// A Builder lays out memory, and collects the operations that give the
// coefficient of order k of each series from those of lower order.
type Builder struct {
	rules   []rule
	vectors int
	// constants holds the position of each constant, by its bits.
	constants map[uint64]int
	// The vector k places after reciprocals holds 1/k, and that after wholes holds k.
	reciprocals, wholes int
	tables              []Table
	// scratch is the position of scratchSize vectors for the values of blocks.
	scratch, scratchSize int
}

// NewBuilder returns an empty builder.
func NewBuilder() *Builder {
	b := &Builder{constants: map[uint64]int{}}
	b.reciprocals, b.wholes = b.Vectors(Stride).Index, b.Vectors(Stride).Index
	return b
}

// Vectors makes room for consecutive vectors, right after the slot before them.
func (b *Builder) Vectors(n int) Slot {
	b.vectors += n
	return Slot{Index: b.vectors - n}
}

// Series makes room for a series, right after the slot before it.
func (b *Builder) Series() Slot { return Slot{b.Vectors(Stride).Index, true} }

// Constant returns a slot that holds a number in every lane.
func (b *Builder) Constant(c float64) Slot {
	bits := math.Float64bits(c)
	if _, ok := b.constants[bits]; !ok {
		b.constants[bits] = b.Vectors(1).Index
	}
	return Slot{Index: b.constants[bits]}
}

// Memory returns memory for the slots so far, aligned to the processor's cache lines.
func (b *Builder) Memory() []Vector {
	numbers := make([]float64, (b.vectors+1)*Lanes)
	skip := -uintptr(unsafe.Pointer(&numbers[0])) % vectorBytes / 8
	memory := unsafe.Slice((*Vector)(numbers[skip:]), b.vectors)
	for lane := range Lanes {
		for bits, index := range b.constants {
			memory[index][lane] = math.Float64frombits(bits)
		}
		for k := 1; k < Stride; k++ {
			memory[b.reciprocals+k][lane], memory[b.wholes+k][lane] = 1/float64(k), float64(k)
		}
	}
	for _, t := range b.tables {
		copy(numbers[int(skip)+t.position*Lanes:], t.numbers)
	}
	return memory
}

// Start returns the tape that starts consecutive series from consecutive values.
func Start(series, values Slot, count int) Tape {
	return Tape{{op: opCopy, operands: &operands{dst: series, x: values, columns: count}}}
}

// Horner returns the tape that sums consecutive series, up to an order, at the
// point in the slot step, into consecutive values. With slopes, their derivatives
// follow the values.
func Horner(values, series Slot, count, order int, step Slot, slopes bool) Tape {
	return Tape{{opHorner, order, &operands{dst: values, x: series, y: step, columns: count, slopes: slopes}}}
}

// The size of a number is the top 32 bits of its absolute value: a logarithm in
// fixed point. Sizes are kept in the top bits of a vector's elements.
const (
	sizeMask = 0x7fffffff << 32
	// sizeFloor is the least size at order 0, that of 2^-200.
	sizeFloor = (1023 - 200) << 52
	// Infinite is the least size of a number that is not finite.
	Infinite = 0x7ff << 52
)

// Margins returns the tape that compares the first and the last coefficients of
// blocks of series, and the three vectors that it fills. The first two are the
// least, over the blocks, of the size at order 0 minus that at the last order but
// one, and at the last order. The third is the largest size seen. A block's size
// is the largest among its series.
func (b *Builder) Margins(blocks [][]Slot, order int) (Tape, Slot) {
	o := &operands{
		dst: b.Vectors(3), blocks: blocks,
		x: b.Constant(math.Float64frombits(sizeMask)), y: b.Constant(math.Float64frombits(sizeFloor)),
	}
	return Tape{{opMargins, order, o}}, o.dst
}

package kernel

import (
	"fmt"
	"slices"
)

// A Block is straight-line arithmetic on vectors. It is compiled once, and a tape
// may then run it at many places in memory, to which its pointers point:
//
//	k := b.NewBlock()
//	x, y := k.Load(0, 0), k.Load(0, n)
//	w := k.Number(1, 0)
//	k.Store(0, 0, k.MulAdd(w, y, x))
//	k.Store(0, n, k.NegMulAdd(w, y, x))
//	tape := k.Loop(n, Walk(data.Index, 1), weights.Walk(0, 1))
//
// Loads and stores take effect in the order written, so pointers may overlap. The
// arithmetic is in that order too, less what no store depends on. A value stays in
// a register while there is room: there are 32 with AVX-512, 31 with NEON and 16
// with AVX2. So it pays to load a value late, and to store it early.
type Block struct {
	builder *Builder
	steps   []step
	// constants holds the value of each constant, by its position.
	constants map[int]Value
	// sealed is set by the first Loop, after which steps do not change.
	sealed bool
}

// A Value is a vector that a block has loaded or computed.
type Value int32

// A Pointer is the number of one of a block's pointers, below Pointers.
type Pointer int8

const (
	// Pointers is the number of pointers that a block may use.
	Pointers = 6
	// Origin is one more pointer, which stays at position 0. An offset from it is
	// a slot's Index.
	Origin Pointer = Pointers
)

type stepKind byte

const (
	compute stepKind = iota
	loadVector
	loadConstant
	loadNumber
	storeVector
)

// A step is one line of a block. Its index is the Value that it gives.
type step struct {
	kind stepKind
	op   arithmetic
	// The first arity elements of inputs are used.
	arity  int8
	inputs [3]Value
	// offset and pointer say where it loads or stores.
	offset  int
	pointer Pointer

	// Sealing sets the rest. lastUse is the last step that reads the value, or 0
	// if none does. A stable value is a load that can be put off, or repeated,
	// until then. Any other has a vector to itself meanwhile, at position scratch.
	stable  bool
	lastUse Value
	scratch int
}

// needed reports whether a sealed step has an effect.
func (s *step) needed() bool { return s.lastUse > 0 || s.kind == storeVector }

// NewBlock returns an empty block, which works on the builder's memory.
func (b *Builder) NewBlock() *Block { return &Block{builder: b, constants: map[int]Value{}} }

func (k *Block) append(s step) Value {
	if k.sealed {
		panic("kernel: a block cannot grow once it is on a tape")
	}
	if s.pointer < 0 || s.pointer > Origin {
		panic(fmt.Sprint("kernel: a block has no pointer ", s.pointer))
	}
	if len(k.steps) == cap(k.steps) {
		// Doubling leaves less garbage than append's own growth.
		k.steps = slices.Grow(k.steps, max(len(k.steps), 64))
	}
	k.steps = append(k.steps, s)
	return Value(len(k.steps) - 1)
}

// Load returns the vector at an offset from a pointer. The offset may be negative.
func (k *Block) Load(p Pointer, offset int) Value {
	return k.append(step{kind: loadVector, pointer: p, offset: offset})
}

// Store writes a value at an offset from a pointer.
func (k *Block) Store(p Pointer, offset int, x Value) {
	k.append(step{kind: storeVector, pointer: p, offset: offset, arity: 1, inputs: [3]Value{x}})
}

// Number returns, in every lane, the number at an offset from a pointer that walks a Table.
func (k *Block) Number(p Pointer, offset int) Value {
	return k.append(step{kind: loadNumber, pointer: p, offset: offset})
}

// Constant returns c in every lane.
func (k *Block) Constant(c float64) Value {
	position := k.builder.Constant(c).Index
	if _, ok := k.constants[position]; !ok {
		k.constants[position] = k.append(step{kind: loadConstant, pointer: Origin, offset: position})
	}
	return k.constants[position]
}

func (k *Block) apply(op arithmetic, inputs ...Value) Value {
	s := step{op: op, arity: int8(len(inputs))}
	copy(s.inputs[:], inputs)
	return k.append(s)
}

// Add returns x + y.
func (k *Block) Add(x, y Value) Value { return k.apply(add, x, y) }

// Sub returns x − y.
func (k *Block) Sub(x, y Value) Value { return k.apply(subtract, x, y) }

// Mul returns x·y.
func (k *Block) Mul(x, y Value) Value { return k.apply(multiply, x, y) }

// Div returns x/y.
func (k *Block) Div(x, y Value) Value { return k.apply(divide, x, y) }

// Sqrt returns √x.
func (k *Block) Sqrt(x Value) Value { return k.apply(squareRoot, x, x) }

// MulAdd returns x·y + z, rounded once.
func (k *Block) MulAdd(x, y, z Value) Value { return k.apply(mulAdd, x, y, z) }

// MulSub returns x·y − z, rounded once.
func (k *Block) MulSub(x, y, z Value) Value { return k.apply(mulSub, x, y, z) }

// NegMulAdd returns −x·y + z, rounded once.
func (k *Block) NegMulAdd(x, y, z Value) Value { return k.apply(negMulAdd, x, y, z) }

// NegMulSub returns −x·y − z, rounded once.
func (k *Block) NegMulSub(x, y, z Value) Value { return k.apply(negMulSub, x, y, z) }

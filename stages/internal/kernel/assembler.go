package kernel

// An assembler is the back end for one instruction set. The generator decides
// what to compute and in which registers; the assembler only encodes it.
type assembler interface {
	// registers returns the number of vector registers that the generator may use.
	registers() int
	// overwritesFactors reports whether fuseFactor is as cheap as emit.
	overwritesFactors() bool

	load(a register, c operand)
	store(c operand, a register)
	zero(a register)
	// emit encodes a = b op c, or for a fused operation a = ±b·c ± a.
	emit(op arithmetic, a, b register, c operand)
	// fuseFactor encodes a fused operation that overwrites a factor: a = ±a·b ± c.
	fuseFactor(op arithmetic, a, b register, c operand)

	// point makes b the address of an operand.
	point(b base, c operand)
	// repeat encodes a loop around what body encodes. Loops do not nest.
	repeat(count int, body func())
	// subroutine encodes code that calls no other, and routine code that Go
	// enters. Both return the offset at which it starts.
	subroutine(body func()) int
	routine(body func()) int
	call(offset int)

	written() *listing
}

// A listing is machine code, and the number of instructions that it executes.
type listing struct {
	// The code is in pieces, of which the last is open: to grow one slice would copy
	// it many times, and that of a large system has megabytes.
	closed [][]byte
	code   []byte
	// closedBytes is the size of the closed pieces.
	closedBytes int
	// executed counts the instructions so far, each as often as it will run.
	executed int
}

func (l *listing) written() *listing { return l }

// here returns the offset of the next byte.
func (l *listing) here() int { return l.closedBytes + len(l.code) }

// begin makes room in code for one more instruction, and counts it.
func (l *listing) begin() {
	const longestInstruction, smallestPiece, largestPiece = 16, 4 << 10, 256 << 10
	if cap(l.code)-len(l.code) < longestInstruction {
		l.closed, l.closedBytes = append(l.closed, l.code), l.here()
		l.code = make([]byte, 0, min(smallestPiece+l.closedBytes, largestPiece))
	}
	l.executed++
}

// An arithmetic is an operation on each lane of a vector.
type arithmetic byte

const (
	add arithmetic = iota
	subtract
	multiply
	divide
	// squareRoot ignores its first operand.
	squareRoot
	bitwiseAnd
	// These three work on signed 32-bit integers.
	difference32
	larger32
	smaller32
	// The fused operations round once. With the factors x and y, and the addend z:
	mulAdd    // x·y + z
	mulSub    // x·y − z
	negMulAdd // −x·y + z
	negMulSub // −x·y − z
)

func (op arithmetic) fused() bool { return op >= mulAdd }

// A register is the number of a vector register.
type register byte

// A base is a general register that holds an address.
type base byte

const (
	// A block's pointers are the first bases. Series use them too.
	xBase base = iota
	yBase
	resultBase
	oppositeBase
)

const (
	// memoryBase holds the address of the first vector's first lane in work. A
	// register narrower than a vector takes several passes, each a few lanes on.
	memoryBase base = Pointers + iota
	// tableBase holds the address of the first vector, in every pass.
	tableBase
)

// An operand is a register, or what lies some bytes from a base.
type operand struct {
	register register
	inMemory bool
	// scalar marks one number, which load copies to every lane. Only load takes one.
	scalar bool
	base   base
	bytes  int
}

func reg(r register) operand { return operand{register: r} }

// from returns the vector at a position from a base.
func from(b base, position int) operand {
	return operand{inMemory: true, base: b, bytes: position * vectorBytes}
}

func mem(position int) operand { return from(memoryBase, position) }

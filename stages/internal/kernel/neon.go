package kernel

import "encoding/binary"

// neon is the assembler for arm64, whose vector registers hold two lanes. For the
// encodings see the Arm Architecture Reference Manual for A-profile, chapter C4.
type neon struct{ listing }

// The bases are X0 to X7, in their own order. Go's reserved registers start at X18.
const (
	neonCounter = 8  // counts a loop's turns
	neonAddress = 9  // an address that is too far for one instruction
	neonReturn  = 10 // the return address of a routine, while it calls others
	neonLink    = 30
	// neonSpare takes an operand from memory, which arithmetic cannot read.
	neonSpare register = 31
)

// neonOpcodes holds instructions on two doubles, or on four 32-bit integers.
var neonOpcodes = [...]uint32{
	add:          0x4e60d400, // FADD
	subtract:     0x4ee0d400, // FSUB
	multiply:     0x6e60dc00, // FMUL
	divide:       0x6e60fc00, // FDIV
	squareRoot:   0x6ee1f800, // FSQRT
	bitwiseAnd:   0x4e201c00, // AND
	difference32: 0x6ea08400, // SUB
	larger32:     0x4ea06400, // SMAX
	smaller32:    0x4ea06c00, // SMIN
	mulAdd:       0x4e60cc00, // FMLA
	mulSub:       0x4e60cc00, // FMLA, to the negated addend
	negMulAdd:    0x4ee0cc00, // FMLS
	negMulSub:    0x4ee0cc00, // FMLS, from the negated addend
}

func (s *neon) registers() int { return int(neonSpare) }

func (s *neon) overwritesFactors() bool { return false }

func (s *neon) put(instruction uint32) {
	s.begin()
	s.code = binary.LittleEndian.AppendUint32(s.code, instruction)
}

// encode writes an instruction with its destination d, and its sources n and m.
func (s *neon) encode(opcode uint32, d, n, m register) {
	s.put(opcode | uint32(m)<<16 | uint32(n)<<5 | uint32(d))
}

// offset makes the general register d equal to n plus some bytes, twelve bits at a time.
func (s *neon) offset(d, n uint32, bytes int) {
	opcode := uint32(0x91000000) // ADD
	if bytes < 0 {
		opcode, bytes = 0xd1000000, -bytes // SUB
	}
	for bytes >= 1<<12 {
		pages := min(bytes>>12, 1<<12-1)
		s.put(opcode | 1<<22 | uint32(pages)<<10 | n<<5 | d)
		n, bytes = d, bytes-pages<<12
	}
	if bytes > 0 || n != d {
		s.put(opcode | uint32(bytes)<<10 | n<<5 | d)
	}
}

// transfer writes LDR or STR, which reach 64 KiB ahead of their base.
func (s *neon) transfer(opcode uint32, a register, c operand) {
	n, near := uint32(c.base), c.bytes&(1<<16-1)
	if near != c.bytes {
		s.offset(neonAddress, n, c.bytes-near)
		n = neonAddress
	}
	s.put(opcode | uint32(near/16)<<10 | n<<5 | uint32(a))
}

func (s *neon) load(a register, c operand) {
	switch {
	case c.scalar:
		s.offset(neonAddress, uint32(c.base), c.bytes)
		s.encode(0x4d40cc00, a, neonAddress, 0) // LD1R
	case c.inMemory:
		s.transfer(0x3dc00000, a, c) // LDR
	case a != c.register:
		s.encode(0x4ea01c00, a, c.register, c.register) // MOV
	}
}

func (s *neon) store(c operand, a register) { s.transfer(0x3d800000, a, c) } // STR

func (s *neon) zero(a register) { s.encode(0x6f00e400, a, 0, 0) } // MOVI

func (s *neon) emit(op arithmetic, a, b register, c operand) {
	if c.inMemory {
		s.load(neonSpare, c)
		c = reg(neonSpare)
	}
	if op == squareRoot {
		b, c = c.register, reg(0)
	}
	if op == mulSub || op == negMulSub {
		s.encode(0x6ee0f800, a, a, 0) // FNEG
		// If a is a factor too, that has changed the product's sign.
		if (a == b) != (a == c.register) {
			op = mulSub + negMulSub - op
		}
	}
	s.encode(neonOpcodes[op], a, b, c.register)
}

func (s *neon) fuseFactor(op arithmetic, a, b register, c operand) {
	s.load(neonSpare, c)
	s.emit(op, neonSpare, a, reg(b))
	s.load(a, reg(neonSpare))
}

func (s *neon) point(b base, c operand) { s.offset(uint32(b), uint32(c.base), c.bytes) }

func (s *neon) repeat(count int, body func()) {
	s.put(0x52800000 | uint32(count&0xffff)<<5 | neonCounter) // MOVZ
	s.put(0x72a00000 | uint32(count>>16)<<5 | neonCounter)    // MOVK
	start, before := s.here(), s.executed
	body()
	s.put(0x71000400 | neonCounter<<5 | neonCounter) // SUBS 1
	// A conditional branch reaches only 1 MiB, so it skips one that reaches further.
	s.put(0x54000000 | 2<<5)    // B.EQ
	s.branch(0x14000000, start) // B
	s.executed += (count - 1) * (s.executed - before)
}

func (s *neon) subroutine(body func()) int {
	start := s.here()
	body()
	s.put(0xd65f03c0) // RET
	return start
}

func (s *neon) routine(body func()) int {
	return s.subroutine(func() {
		s.offset(neonReturn, neonLink, 0)
		body()
		s.offset(neonLink, neonReturn, 0)
	})
}

func (s *neon) branch(opcode uint32, offset int) {
	s.put(opcode | uint32((offset-s.here())/4)&(1<<26-1))
}

func (s *neon) call(offset int) { s.branch(0x94000000, offset) } // BL

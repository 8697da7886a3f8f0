package kernel

import "encoding/binary"

// x86 is the assembler for AVX-512, or with wide unset for AVX2. For the encodings
// see Intel's Software Developer's Manual, volume 2, chapter 2.
type x86 struct {
	listing
	wide bool
}

// x86Bases gives the general register of each base: RCX, RDX, RSI, RDI, R8 and R9
// for the pointers, then RAX and RBX. R10 counts a loop's turns.
var x86Bases = [...]byte{1, 2, 6, 7, 8, 9, memoryBase: 0, tableBase: 3}

// A mnemonic is an instruction with the prefix 66: its opcode map, its opcode,
// and its W bit.
type mnemonic struct{ table, opcode, w byte }

var (
	vload  = mnemonic{1, 0x10, 1} // VMOVUPD
	vstore = mnemonic{1, 0x11, 1} // VMOVUPD
	vxor   = mnemonic{1, 0xef, 0} // VPXOR

	x86Mnemonics = [...]mnemonic{
		add:          {1, 0x58, 1}, // VADDPD
		subtract:     {1, 0x5c, 1}, // VSUBPD
		multiply:     {1, 0x59, 1}, // VMULPD
		divide:       {1, 0x5e, 1}, // VDIVPD
		squareRoot:   {1, 0x51, 1}, // VSQRTPD
		bitwiseAnd:   {1, 0xdb, 0}, // VPAND
		difference32: {1, 0xfa, 0}, // VPSUBD
		larger32:     {2, 0x3d, 0}, // VPMAXSD
		smaller32:    {2, 0x39, 0}, // VPMINSD
		mulAdd:       {2, 0xb8, 1}, // VFMADD231PD
		mulSub:       {2, 0xba, 1}, // VFMSUB231PD
		negMulAdd:    {2, 0xbc, 1}, // VFNMADD231PD
		negMulSub:    {2, 0xbe, 1}, // VFNMSUB231PD
	}
)

func (s *x86) registers() int {
	if s.wide {
		return 32
	}
	return 16
}

func (s *x86) overwritesFactors() bool { return true }

func (s *x86) put(instruction ...byte) {
	s.begin()
	s.code = append(s.code, instruction...)
}

func (s *x86) put32(n int) { s.code = binary.LittleEndian.AppendUint32(s.code, uint32(n)) }

// encode writes a vector instruction, with the prefix EVEX if wide and otherwise VEX.
func (s *x86) encode(m mnemonic, a, b register, c operand) {
	last := byte(c.register)
	if c.inMemory {
		last = x86Bases[c.base]
	}
	// The prefixes hold the high bits of a and c, and all of b, inverted.
	extensions := ^(byte(a)&8<<4 | last&16<<2 | last&8<<2) & 0xe0
	second := m.w<<7 | ^byte(b)&15<<3 | 0b101
	// EVEX counts a one-byte displacement in units of the operand's size.
	unit := 1
	if s.wide {
		s.put(0x62, extensions|^byte(a)&16|m.table, second, 0x40|^byte(b)&16>>1, m.opcode)
		if unit = vectorBytes; c.scalar {
			unit = numberBytes
		}
	} else {
		s.put(0xc4, extensions|m.table, second, m.opcode)
	}
	if c.inMemory {
		s.address(byte(a), c, unit)
	} else {
		s.code = append(s.code, 0xc0|byte(a)&7<<3|last&7)
	}
}

func (s *x86) address(field byte, c operand, unit int) {
	registers := field&7<<3 | x86Bases[c.base]&7
	if short := int8(c.bytes / unit); int(short)*unit == c.bytes {
		s.code = append(s.code, 0x40|registers, byte(short))
	} else {
		s.code = append(s.code, 0x80|registers)
		s.put32(c.bytes)
	}
}

func (s *x86) load(a register, c operand) {
	m := vload
	if c.scalar {
		if m = (mnemonic{2, 0x19, 0}); s.wide { // VBROADCASTSD
			m.w = 1
		}
	}
	s.encode(m, a, 0, c)
}

func (s *x86) store(c operand, a register) { s.encode(vstore, a, 0, c) }

func (s *x86) zero(a register) { s.encode(vxor, a, a, reg(a)) }

func (s *x86) emit(op arithmetic, a, b register, c operand) {
	if op == squareRoot {
		b = 0
	}
	s.encode(x86Mnemonics[op], a, b, c)
}

func (s *x86) fuseFactor(op arithmetic, a, b register, c operand) {
	m := x86Mnemonics[op]
	m.opcode -= 0x10 // the form 213, for 231
	s.encode(m, a, b, c)
}

func (s *x86) point(b base, c operand) {
	s.put(0x48|x86Bases[b]&8>>1|x86Bases[c.base]>>3, 0x8d) // LEA
	s.address(x86Bases[b], c, 1)
}

func (s *x86) repeat(count int, body func()) {
	s.put(0x41, 0xba) // MOV R10D
	s.put32(count)
	start, before := s.here(), s.executed
	body()
	s.put(0x41, 0xff, 0xca) // DEC R10D
	s.put(0x0f, 0x85)       // JNZ
	s.put32(start - s.here() - 4)
	s.executed += (count - 1) * (s.executed - before)
}

func (s *x86) subroutine(body func()) int {
	start := s.here()
	body()
	s.put(0xc3) // RET
	return start
}

func (s *x86) routine(body func()) int { return s.subroutine(body) }

func (s *x86) call(offset int) {
	s.put(0xe8)
	s.put32(offset - s.here() - 4)
}

package kernel

import "encoding/binary"

// A register is one of the first 16 vector registers.
type register byte

// A base is a general register that holds an address. These four need neither a
// prefix nor an index byte.
type base byte

const (
	// memory holds the address of the first vector, throughout.
	memoryBase base = 0
	xBase      base = 1
	yBase      base = 2
	sourceBase base = 6
)

// An operand is a register, or the vector at some position from a base.
type operand struct {
	register register
	inMemory bool
	base     base
	position int
}

func reg(r register) operand { return operand{register: r} }

func from(b base, position int) operand { return operand{inMemory: true, base: b, position: position} }

func mem(position int) operand { return from(memoryBase, position) }

// A mnemonic is an instruction with the prefix 66: its opcode map, its opcode,
// and its W bit. See Intel's Software Developer's Manual, volume 2, chapter 2.
type mnemonic struct{ table, opcode, w byte }

var (
	vload     = mnemonic{1, 0x10, 1} // VMOVUPD
	vstore    = mnemonic{1, 0x11, 1} // VMOVUPD
	vadd      = mnemonic{1, 0x58, 1} // VADDPD
	vmultiply = mnemonic{1, 0x59, 1} // VMULPD
	vsubtract = mnemonic{1, 0x5c, 1} // VSUBPD
	vfma      = mnemonic{2, 0xb8, 1} // VFMADD231PD: a += b·c
	vhorner   = mnemonic{2, 0xa8, 1} // VFMADD213PD: a = a·b + c
	vand      = mnemonic{1, 0xdb, 0} // VPAND
	vxor      = mnemonic{1, 0xef, 0} // VPXOR
	// These work on 32-bit integers.
	vdifference = mnemonic{1, 0xfa, 0} // VPSUBD
	vmax        = mnemonic{2, 0x3d, 0} // VPMAXSD
	vmin        = mnemonic{2, 0x39, 0} // VPMINSD
)

// An assembler encodes instructions on registers of width lanes.
type assembler struct {
	code  []byte
	width int
}

// emit encodes a = b op c, with EVEX for eight lanes and with VEX for four.
func (s *assembler) emit(m mnemonic, a, b register, c operand) {
	// The prefixes hold the high bits of a and c, and all of b, inverted.
	extensions := ^(byte(a>>3)<<7 | byte(c.register>>3)<<5) & 0xe0
	second := m.w<<7 | ^byte(b)&15<<3 | 0b101
	unit := 1
	if s.width == Lanes {
		s.code, unit = append(s.code, 0x62, extensions|0x10|m.table, second, 0x48, m.opcode), vectorBytes
	} else {
		s.code = append(s.code, 0xc4, extensions|m.table, second, m.opcode)
	}
	switch short := c.position * vectorBytes / unit; {
	case !c.inMemory:
		s.code = append(s.code, 0xc0|byte(a&7)<<3|byte(c.register&7))
	case short < 128:
		s.code = append(s.code, 0x40|byte(a&7)<<3|byte(c.base), byte(short))
	default:
		s.address(byte(a&7), c)
	}
}

func (s *assembler) address(field byte, c operand) {
	s.code = binary.LittleEndian.AppendUint32(append(s.code, 0x80|field<<3|byte(c.base)), uint32(c.position*vectorBytes))
}

func (s *assembler) load(a register, c operand) { s.emit(vload, a, 0, c) }

func (s *assembler) store(c operand, a register) { s.emit(vstore, a, 0, c) }

func (s *assembler) zero(a register) { s.emit(vxor, a, a, reg(a)) }

// point makes b the address of a position in memory: LEA.
func (s *assembler) point(b base, position int) {
	s.code = append(s.code, 0x48, 0x8d)
	s.address(byte(b), mem(position))
}

// call calls the code at an offset.
func (s *assembler) call(offset int) {
	s.code = binary.LittleEndian.AppendUint32(append(s.code, 0xe8), uint32(offset-len(s.code)-5))
}

func (s *assembler) ret() { s.code = append(s.code, 0xc3) }

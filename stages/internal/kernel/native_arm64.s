//go:build linux || darwin

// func enter(code *byte, lane, memory *float64)
//
// The generated code uses no stack. The frame is for this function's own return address.
TEXT ·enter(SB), 0, $16-24
	MOVD code+0(FP), R9
	MOVD lane+8(FP), R6
	MOVD memory+16(FP), R7
	CALL (R9)
	RET

// func flush(start *byte, size int)
//
// CTR_EL0 gives the logarithm of the number of words in a line: in bits 16 to 19
// for the data cache, and in bits 0 to 3 for the instruction cache.
TEXT ·flush(SB), 0, $0-16
	MOVD start+0(FP), R0
	MOVD size+8(FP), R1
	ADD  R0, R1
	MRS  CTR_EL0, R2
	MOVD $4, R3

	UBFX $16, R2, $4, R4
	LSL  R4, R3, R4
	MOVD R0, R5

data:
	DC   CVAU, R5
	ADD  R4, R5
	CMP  R1, R5
	BLO  data
	DSB  $11 // ISH: for every core

	AND  $15, R2, R4
	LSL  R4, R3, R4

instructions:
	WORD $0xd50b7520 // IC IVAU, R0, which Go's assembler lacks
	ADD  R4, R0
	CMP  R1, R0
	BLO  instructions
	DSB  $11
	ISB  $15
	RET

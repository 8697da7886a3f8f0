//go:build unix

// func enter(code *byte, lane, memory *float64)
//
// The generated code pushes two return addresses, for which the stack guard has room.
TEXT ·enter(SB), 0, $16-24
	MOVQ code+0(FP), CX
	MOVQ lane+8(FP), AX
	MOVQ memory+16(FP), BX
	CALL CX
	VZEROUPPER
	RET

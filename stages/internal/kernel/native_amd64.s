//go:build unix

// func enter(code *byte, memory *float64)
//
// The generated code pushes two return addresses, for which the stack guard has room.
TEXT ·enter(SB), 0, $16-16
	MOVQ code+0(FP), BX
	MOVQ memory+8(FP), AX
	CALL BX
	VZEROUPPER
	RET

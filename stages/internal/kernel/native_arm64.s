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

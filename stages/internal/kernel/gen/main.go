// Command gen writes the assembly of package kernel. Each routine mirrors its
// namesake in portable.go, operation for operation. Run it with go generate.
package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of memory, as in package kernel.
const (
	vectorBytes = 64
	stride      = 21
	seriesBytes = stride * vectorBytes
)

// A target is an instruction set.
type target struct {
	name   string
	vector func() reg.VecVirtual
	and    func(...operand.Op)
	xor    func(...operand.Op)
}

func main() {
	variadic := func(f func(a, b, c operand.Op)) func(...operand.Op) {
		return func(o ...operand.Op) { f(o[0], o[1], o[2]) }
	}
	for _, t := range []target{
		{"AVX512", asm.ZMM, asm.VPANDQ, asm.VPXORQ},
		{"AVX2", asm.YMM, variadic(asm.VPAND), variadic(asm.VPXOR)},
	} {
		t.expand()
		t.horner()
		t.margins()
	}
	asm.Generate()
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 1, Disp: offset}
}

func label(name string) operand.LabelRef { return operand.LabelRef(name) }

func argument(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

func copyOf(source operand.Op) reg.Register {
	r := asm.GP64()
	asm.MOVQ(source, r)
	return r
}

func add(n int, r reg.Register) { asm.ADDQ(operand.I32(n), r) }

func subtract(n int, r reg.Register) { asm.SUBQ(operand.I32(n), r) }

func (t target) load(source operand.Op) reg.VecVirtual {
	v := t.vector()
	asm.VMOVUPD(source, v)
	return v
}

func (t target) broadcast(source operand.Op) reg.VecVirtual {
	v := t.vector()
	asm.VBROADCASTSD(source, v)
	return v
}

func (t target) zero() reg.VecVirtual {
	v := t.vector()
	t.xor(v, v, v)
	return v
}

func leave() {
	asm.VZEROUPPER()
	asm.RET()
}

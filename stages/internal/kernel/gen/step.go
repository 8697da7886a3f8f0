package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// horner sums four series at a time while it can, since each sum is one chain
// of dependent operations.
func (t target) horner() {
	asm.TEXT("horner"+t.name, asm.NOSPLIT, "func(dst, series *float64, count, order int, step *float64)")
	asm.Pragma("noescape")
	dst, series, count, order := argument("dst"), argument("series"), argument("count"), argument("order")
	asm.SHLQ(operand.U8(6), order)
	step := t.load(at(argument("step"), 0))
	for _, together := range []int{4, 1} {
		name := fmt.Sprint("by", together)
		asm.Label(name)
		asm.CMPQ(count, operand.I8(together))
		asm.JL(label(name + "Done"))
		k := copyOf(order)
		sums := make([]reg.VecVirtual, together)
		for i := range sums {
			sums[i] = t.load(indexed(series, k, i*seriesBytes))
		}
		asm.Label(name + "Order")
		for i, sum := range sums {
			asm.VFMADD213PD(indexed(series, k, i*seriesBytes-vectorBytes), step, sum)
		}
		subtract(vectorBytes, k)
		asm.JG(label(name + "Order"))
		for i, sum := range sums {
			asm.VMOVUPD(sum, at(dst, i*vectorBytes))
		}
		add(together*vectorBytes, dst)
		add(together*seriesBytes, series)
		subtract(together, count)
		asm.JMP(label(name))
		asm.Label(name + "Done")
	}
	leave()
}

// margins works on 32-bit halves, for which AVX2 has a maximum; the low ones stay zero.
func (t target) margins() {
	asm.TEXT("margins"+t.name, asm.NOSPLIT, "func(dst *int64, memory *float64, blocks *int64, order int)")
	asm.Pragma("noescape")
	memory, blocks, order := argument("memory"), argument("blocks"), argument("order")
	asm.SHLQ(operand.U8(6), order)
	mask := t.broadcast(asm.ConstData("sizeMask"+t.name, operand.U64(0x7fffffff<<32)))
	floor := t.broadcast(asm.ConstData("sizeFloor"+t.name, operand.U64((1023-200)<<52)))
	least, largest := [2]reg.VecVirtual{t.load(mask), t.load(mask)}, t.zero()

	asm.Label("block")
	count := copyOf(at(blocks, 0))
	add(8, blocks)
	asm.TESTQ(count, count)
	asm.JZ(label("done"))
	sizes := [3]reg.VecVirtual{t.load(floor), t.zero(), t.zero()}
	asm.Label("series")
	series := copyOf(at(blocks, 0))
	asm.ADDQ(memory, series)
	for i, coefficient := range []operand.Mem{at(series, 0), indexed(series, order, -vectorBytes), indexed(series, order, 0)} {
		size := t.vector()
		t.and(coefficient, mask, size)
		asm.VPMAXSD(size, sizes[i], sizes[i])
	}
	add(8, blocks)
	asm.DECQ(count)
	asm.JNZ(label("series"))
	for _, size := range sizes {
		asm.VPMAXSD(size, largest, largest)
	}
	for i := range least {
		asm.VPSUBD(sizes[i+1], sizes[0], sizes[i+1])
		asm.VPMINSD(sizes[i+1], least[i], least[i])
	}
	asm.JMP(label("block"))

	asm.Label("done")
	dst := argument("dst")
	for i, v := range []reg.VecVirtual{least[0], least[1], largest} {
		asm.VMOVUPD(v, at(dst, i*vectorBytes))
	}
	leave()
}

package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// instructions are the labels of the tape's operations, in the order of their codes.
var instructions = []string{"end", "product", "sum", "advance", "square", "tangent4", "tangent3", "tangent2", "chain"}

// An interpreter holds the registers that live through a whole tape.
type interpreter struct {
	target
	// pc points at the current instruction, and k is the order in bytes.
	pc, memory, k, weights reg.Register
}

func (t target) expand() {
	asm.TEXT("expand"+t.name, asm.NOSPLIT, "func(code *int64, memory *float64, from, to int, weights *float64)")
	asm.Pragma("noescape")
	in := interpreter{t, argument("code"), argument("memory"), argument("from"), argument("weights")}
	asm.LEAQ(operand.Mem{Base: in.weights, Index: in.k, Scale: 8}, in.weights)
	asm.SHLQ(operand.U8(6), in.k)

	asm.Label("next")
	op := copyOf(at(in.pc, 0))
	for code := 1; code < len(instructions); code++ {
		asm.CMPQ(op, operand.I8(code))
		asm.JE(label(instructions[code]))
	}
	add(vectorBytes, in.k)
	add(8, in.weights)
	asm.Load(asm.Param("code"), in.pc)
	to := argument("to")
	asm.SHLQ(operand.U8(6), to)
	asm.CMPQ(in.k, to)
	asm.JL(label("next"))
	leave()

	in.product("product", false)
	in.product("square", true)
	in.sum("sum")
	in.sum("advance")
	for columns := 2; columns <= 4; columns++ {
		in.tangent(columns)
	}
	in.chain()
}

// word is an operand of the current instruction.
func (in interpreter) word(i int) operand.Mem { return at(in.pc, 8*i) }

func (in interpreter) series(word int) reg.Register {
	r := copyOf(in.word(word))
	asm.ADDQ(in.memory, r)
	return r
}

func (in interpreter) slot(word int) operand.Mem {
	r := copyOf(in.word(word + 1))
	asm.ANDQ(in.k, r)
	asm.ADDQ(in.word(word), r)
	return indexed(in.memory, r, 0)
}

func (in interpreter) finish(words int) {
	add(8*words, in.pc)
	asm.JMP(label("next"))
}

func (in interpreter) product(name string, square bool) {
	asm.Label(name)
	x := in.series(3)
	y, words := x, 4
	if !square {
		y, words = in.series(4), 5
	}
	first, second := in.zero(), in.zero()
	low := copyOf(in.k)
	asm.SHRQ(operand.U8(1), low)
	asm.ANDQ(operand.I8(-vectorBytes), low)
	high := copyOf(low)
	add(vectorBytes, high)
	asm.TESTQ(operand.U32(vectorBytes), in.k)
	asm.JNZ(label(name + "Pair"))
	asm.VFMADD231PD(indexed(y, low, 0), in.load(indexed(x, low, 0)), second)
	subtract(vectorBytes, low)
	asm.JL(label(name + "Done"))

	asm.Label(name + "Pair")
	asm.VFMADD231PD(indexed(y, high, 0), in.load(indexed(x, low, 0)), first)
	if !square {
		asm.VFMADD231PD(indexed(y, low, 0), in.load(indexed(x, high, 0)), second)
	}
	add(vectorBytes, high)
	subtract(vectorBytes, low)
	asm.JGE(label(name + "Pair"))

	asm.Label(name + "Done")
	if square {
		asm.VADDPD(first, first, first)
	}
	asm.VADDPD(second, first, first)
	asm.VMOVUPD(first, in.slot(1))
	in.finish(words)
}

func (in interpreter) sum(name string) {
	asm.Label(name)
	dst, count, sum := in.slot(1), copyOf(in.word(4)), in.zero()
	asm.TESTQ(in.k, in.k)
	asm.JNZ(label(name + "Terms"))
	asm.VBROADCASTSD(in.word(3), sum)
	asm.Label(name + "Terms")
	add(8*5, in.pc)
	asm.TESTQ(count, count)
	asm.JZ(label(name + "Done"))

	asm.Label(name + "Term")
	asm.VFMADD231PD(in.slot(1), in.broadcast(in.word(0)), sum)
	add(8*3, in.pc)
	asm.DECQ(count)
	asm.JNZ(label(name + "Term"))

	asm.Label(name + "Done")
	if name == "advance" {
		asm.VMULPD(in.broadcast(at(in.weights, 8)), sum, sum)
		dst.Disp = vectorBytes
	}
	asm.VMOVUPD(sum, dst)
	asm.JMP(label("next"))
}

func (in interpreter) tangent(columns int) {
	name := fmt.Sprint("tangent", columns)
	asm.Label(name)
	var sums [2][]reg.VecVirtual
	for row := range sums {
		for range columns {
			sums[row] = append(sums[row], in.zero())
		}
	}
	rows, count := [2]reg.Register{in.series(1), in.series(2)}, copyOf(in.word(3))
	add(8*4, in.pc)
	asm.TESTQ(count, count)
	asm.JZ(label(name + "Done"))

	asm.Label(name + "Coupling")
	entries, source, j := [2]reg.Register{in.series(0), in.series(1)}, in.series(2), copyOf(in.word(3))
	asm.ANDQ(in.k, j)
	asm.ADDQ(in.k, source)
	asm.SUBQ(j, source)
	asm.Label(name + "Order")
	upper, lower := in.load(indexed(entries[0], j, 0)), in.load(indexed(entries[1], j, 0))
	for column := range columns {
		v := in.load(at(source, column*seriesBytes))
		asm.VFMADD231PD(v, upper, sums[0][column])
		asm.VFMADD231PD(v, lower, sums[1][column])
	}
	add(vectorBytes, source)
	subtract(vectorBytes, j)
	asm.JGE(label(name + "Order"))
	add(8*4, in.pc)
	asm.DECQ(count)
	asm.JNZ(label(name + "Coupling"))

	asm.Label(name + "Done")
	factor := in.broadcast(at(in.weights, 8))
	for row := range sums {
		for column, sum := range sums[row] {
			asm.VMULPD(factor, sum, sum)
			asm.VMOVUPD(sum, indexed(rows[row], in.k, column*seriesBytes+vectorBytes))
		}
	}
	asm.JMP(label("next"))
}

// chain is never run at order 0, where Go calls the function itself.
func (in interpreter) chain() {
	asm.Label("chain")
	x, slope, sum := in.series(2), in.series(3), in.zero()
	whole, rest := argument("weights"), copyOf(in.k)
	asm.Label("chainTerm")
	add(vectorBytes, x)
	add(8, whole)
	rate := in.broadcast(at(whole, 8*stride))
	asm.VMULPD(at(x, 0), rate, rate)
	asm.VFMADD231PD(indexed(slope, rest, -vectorBytes), rate, sum)
	subtract(vectorBytes, rest)
	asm.JG(label("chainTerm"))
	asm.VMULPD(in.broadcast(at(in.weights, 0)), sum, sum)
	asm.VMOVUPD(sum, indexed(in.series(1), in.k, 0))
	in.finish(5)
}

// Package kernel does the arithmetic of Taylor series for eight trajectories at
// once. For AVX-512 and AVX2 it generates machine code for the equations at hand;
// elsewhere it interprets them in Go.
//
// Every kernel does the same fused multiply-adds in the same order, and lanes
// never mix, so a trajectory's bits depend neither on the kernel nor on the
// trajectories beside it.
package kernel

import "os"

const (
	// Lanes is the number of trajectories in a Vector.
	Lanes = 8
	// MaxOrder is the highest coefficient that a series has room for.
	MaxOrder = 20
	// Stride is the number of vectors from one series to the next. It is odd, so
	// that series spread over the sets of the processor's cache.
	Stride = MaxOrder + 1

	vectorBytes = 8 * Lanes
)

// A Vector holds one number for each lane.
type Vector = [Lanes]float64

// A Kernel is one implementation of the arithmetic.
type Kernel struct {
	Name string
	// width is the number of lanes in a register, or 0 for the interpreter.
	width int
}

// Available returns the kernels that this processor can run, fastest first.
func Available() []Kernel { return append(vectorKernels(), Kernel{Name: "portable"}) }

// Best returns the fastest kernel, or the available one that the environment
// variable ORBITRUN_KERNEL names.
func Best() Kernel {
	kernels := Available()
	for _, k := range kernels {
		if k.Name == os.Getenv("ORBITRUN_KERNEL") {
			return k
		}
	}
	return kernels[0]
}

// A Routine runs a tape on its builder's memory, for at least the first lanes lanes.
type Routine func(memory []Vector, lanes int)

// Compile returns the routine of a tape.
func (k Kernel) Compile(tape Tape) Routine {
	// Only Go can call a function such as sin, so it runs the tape up to the last call.
	calls := 0
	for i, in := range tape {
		if in.op == opChain && in.order == 0 {
			calls = i + 1
		}
	}
	var native Routine
	if k.width > 0 {
		native = load(generate(tape[calls:], k.width), k.width)
	}
	if native == nil {
		return tape.interpret
	}
	if calls == 0 {
		return native
	}
	return func(memory []Vector, lanes int) {
		tape[:calls].interpret(memory, lanes)
		native(memory, lanes)
	}
}

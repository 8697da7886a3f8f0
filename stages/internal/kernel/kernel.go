// Package kernel does arithmetic for eight trajectories at once: that of Taylor
// series (see Builder), and any other that has no branches (see Block). For AVX-512,
// AVX2 and NEON it generates machine code; elsewhere it interprets the same tape in Go.
//
// Every kernel does the same fused multiply-adds in the same order, and lanes
// never mix, so a trajectory's bits depend neither on the kernel nor on the
// trajectories beside it.
package kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
)

const (
	// Lanes is the number of trajectories in a Vector.
	Lanes = 8
	// MaxOrder is the highest coefficient that a series has room for.
	MaxOrder = 20
	// Stride is the number of vectors from one series to the next. It is odd, so
	// that series spread over the sets of the processor's cache.
	Stride = MaxOrder + 1

	numberBytes = 8
	vectorBytes = numberBytes * Lanes
)

// A Vector holds one number for each lane.
type Vector = [Lanes]float64

// A Kernel is one implementation of the arithmetic.
type Kernel struct {
	Name string
	// width is the number of lanes in a register, or 0 for the interpreter.
	width int
}

var (
	avx512Kernel   = Kernel{"avx512", 8}
	avx2Kernel     = Kernel{"avx2", 4}
	neonKernel     = Kernel{"neon", 2}
	portableKernel = Kernel{"portable", 0}
)

// All returns every kernel, whether or not it can run here.
func All() []Kernel { return []Kernel{avx512Kernel, avx2Kernel, neonKernel, portableKernel} }

func (k Kernel) assembler() assembler {
	if k == neonKernel {
		return &neon{}
	}
	return &x86{wide: k == avx512Kernel}
}

// Refusal returns the error with which the system refuses to run generated code,
// or nil. After a refusal only the portable kernel is available.
func Refusal() error { return refusal() }

var refusal = sync.OnceValue(func() error {
	if len(processorKernels()) == 0 {
		return nil
	}
	if _, err := load(&listing{}); err != nil {
		return fmt.Errorf("the system refuses executable memory (%w), so the slower portable kernel is used", err)
	}
	return nil
})

// Available returns the kernels that can run here, fastest first.
func Available() []Kernel {
	if Refusal() != nil {
		return []Kernel{portableKernel}
	}
	return append(processorKernels(), portableKernel)
}

// Chosen returns the kernel that the environment variable ORBITRUN_KERNEL names,
// or without one the fastest. With an error it returns the fastest too.
func Chosen() (Kernel, error) {
	name, available := os.Getenv("ORBITRUN_KERNEL"), Available()
	var names []string
	for _, k := range available {
		if k.Name == name || name == "" {
			return k, nil
		}
		names = append(names, k.Name)
	}
	fault := "is not the name of a kernel"
	if slices.ContainsFunc(All(), func(k Kernel) bool { return k.Name == name }) {
		fault = "cannot run on this machine"
	}
	return available[0], fmt.Errorf("ORBITRUN_KERNEL=%s %s; unset it, or choose from: %s", name, fault, strings.Join(names, ", "))
}

// Best returns the chosen kernel, and leaves a bad choice for the command line to report.
func Best() Kernel {
	k, _ := Chosen()
	return k
}

// A Routine runs a tape on its builder's memory, for at least the first lanes lanes.
type Routine func(memory []Vector, lanes int)

// Compile returns the routine of a tape.
func (k Kernel) Compile(tape Tape) Routine {
	if k == portableKernel {
		return tape.interpret
	}
	p := generate(tape, k.assembler())
	code, err := load(p.code)
	if err != nil {
		// The system allows such memory, but has run out. The bits are the same.
		return tape.interpret
	}
	return func(memory []Vector, lanes int) {
		for _, s := range p.stretches {
			code.run(s.entry, memory, lanes, k.width)
			s.calls.interpret(memory, lanes)
		}
	}
}

// A Cost is the work of one run of a tape on all lanes, less its calls of Go functions.
type Cost struct {
	// Instructions counts those that are executed, and Spills the values among
	// them that are stored for want of a register.
	Instructions, Spills int
	// Bytes is the size of the code.
	Bytes int
}

// Cost returns what a tape costs with a kernel that generates code, on any machine.
func (k Kernel) Cost(tape Tape) Cost {
	p, passes := generate(tape, k.assembler()), Lanes/k.width
	return Cost{passes * p.instructions, passes * p.spills, p.code.here()}
}

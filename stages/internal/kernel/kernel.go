// Package kernel does the arithmetic of Taylor series for eight trajectories at
// once, with AVX-512, AVX2 or plain Go.
//
// Every kernel does the same fused multiply-adds in the same order, and lanes
// never mix, so a trajectory's bits depend neither on the kernel nor on the
// trajectories beside it.
package kernel

import "os"

//go:generate go run ./gen -out kernel_amd64.s -stubs stubs_amd64.go -pkg kernel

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
	// width is the number of lanes that one call covers. Each function takes
	// pointers to the first of those lanes. Without functions, Go does the work.
	width   int
	expand  func(code *int64, memory *float64, from, to int, weights *float64)
	horner  func(dst, series *float64, count, order int, step *float64)
	margins func(dst *int64, memory *float64, blocks *int64, order int)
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

// weights holds 1/k at index k, and k at index Stride+k.
var weights = func() (w [2 * Stride]float64) {
	for k := 1; k < Stride; k++ {
		w[k], w[Stride+k] = 1/float64(k), float64(k)
	}
	return w
}()

// Expand runs the tape for each order from ≤ k < to, on at least the first
// lanes lanes.
func (k Kernel) Expand(t Tape, memory []Vector, from, to, lanes int) {
	if k.width == 0 {
		interpret(t, memory, from, to, lanes)
		return
	}
	if from == 0 && len(t.functions) > 0 {
		interpret(t, memory, 0, 1, lanes)
		from = 1
	}
	for lane := 0; lane < lanes && from < to; lane += k.width {
		k.expand(&t.code[0], &memory[0][lane], from, to, &weights[0])
	}
}

// Horner sums consecutive series, one for each element of dst, at step.
func (k Kernel) Horner(dst, series []Vector, order int, step *Vector, lanes int) {
	_ = series[(len(dst)-1)*Stride+order]
	if k.width == 0 {
		horner(dst, series, order, step, lanes)
		return
	}
	for lane := 0; lane < lanes; lane += k.width {
		k.horner(&dst[0][lane], &series[0][lane], len(dst), order, &step[lane])
	}
}

// Margins compare the first and the last coefficients of blocks of series. The
// size of a coefficient is the top 32 bits of its absolute value, a logarithm in
// fixed point; that of a block is the largest among its series.
type Margins struct {
	// Before and Last are the least, over the blocks, of the size at order 0
	// minus that at the last order but one, and at the last order.
	Before, Last [Lanes]int64
	// Largest is the largest size seen. Each number is in the top 32 bits.
	Largest [Lanes]int64
}

const (
	// sizeMask keeps the bits of a float64 that make its size.
	sizeMask = 0x7fffffff << 32
	// sizeFloor is the least size at order 0, that of 2^-200.
	sizeFloor = (1023 - 200) << 52
	// Infinite is the least size of a number that is not finite.
	Infinite = 0x7ff << 52
)

// Margins measures blocks, whose series end at order.
func (k Kernel) Margins(dst *Margins, memory []Vector, blocks Blocks, order, lanes int) {
	if k.width == 0 {
		margins(dst, memory, blocks, order, lanes)
		return
	}
	for lane := 0; lane < lanes; lane += k.width {
		k.margins(&dst.Before[lane], &memory[0][lane], &blocks[0], order)
	}
}

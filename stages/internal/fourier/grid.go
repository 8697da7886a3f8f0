package fourier

import (
	"math"
	"math/bits"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A Grid is a set of evenly spaced points on a circle. Its transforms are written
// out in full up to longestLeaf points. A larger grid is first divided, in loops,
// into leaves of no more than that.
type Grid struct {
	builder    *kernel.Builder
	size, leaf int
	divisions  []division
	// buffers holds, for each series and each division, where its parts are kept.
	buffers [][]int
}

// The code of a longer leaf would not fit the processor's cache.
// Where it takes a loop anyway, a wide one with short leaves is fastest.
const longestLeaf, shortLeaf, widestLoop = 128, 64, 16

// Size returns the least size of a grid that has at least some points and is fast:
// a power of two times some of 3, 5 and 7, each once.
func Size(least int) int {
	for n := max(least+least%2, 2); ; n += 2 {
		if odd := n >> bits.TrailingZeros(uint(n)); 3*5*7%odd == 0 {
			return n
		}
	}
}

// NewGrid returns a grid of a size that Size has given.
func NewGrid(b *kernel.Builder, size int) *Grid {
	g := &Grid{builder: b, size: size, leaf: size}
	for g.leaf > longestLeaf {
		r := 2
		for r < widestLoop && g.leaf/r > shortLeaf && g.leaf/r%2 == 0 {
			r *= 2
		}
		g.leaf /= r
		g.divisions = append(g.divisions, division{r: r, m: g.leaf})
	}
	return g
}

// Order returns the number of each point, in the order in which they are visited and stored.
func (g *Grid) Order() []int {
	divisions := slices.Clone(g.divisions)
	for rest := g.leaf; rest > 1; rest = newDivision(rest).m {
		divisions = append(divisions, newDivision(rest))
	}
	order, stride := []int{0}, 1
	for _, d := range divisions {
		apart := stride
		if d.coprime {
			apart *= d.m
		}
		var next []int
		for _, first := range order {
			for j := range d.r {
				next = append(next, (first+j*apart)%g.size)
			}
		}
		order, stride = next, stride*d.r
	}
	return order
}

// A Series is a real function's modes 0 to Modes in memory, each as its real and
// its imaginary part. On its way to or from the grid, mode k is multiplied by
// (i·k·Wavenumber)^Derivative.
type Series struct {
	Offset, Modes int
	Derivative    int
	Wavenumber    float64
	// scale is a further factor.
	scale float64
}

func (s Series) factor(mode int) float64 {
	return s.scale * math.Pow(float64(mode)*s.Wavenumber, float64(s.Derivative))
}

// The pointers that a Point may use. They reach arrays with a vector for each point.
const (
	FirstArrays  kernel.Pointer = 2
	SecondArrays kernel.Pointer = 3
)

// A Point writes the arithmetic at one point, from the values of the inputs to those
// of the outputs. The point's element of an array is at the array's offset plus at.
type Point func(w *Writer, at int, inputs []Real) (outputs []Real)

// A Pass returns a tape, given the positions from which the offsets of inputs,
// outputs and the two sets of arrays count.
type Pass func(inputs, outputs, firstArrays, secondArrays int) kernel.Tape

// Pass writes the transforms of some series to the grid, a function of them at each
// point, and the transforms of its outputs back.
func (g *Grid) Pass(inputs, outputs []Series, point Point) Pass {
	inputs, outputs = slices.Clone(inputs), slices.Clone(outputs)
	var down, up []func(position int) kernel.Tape
	for i := range inputs {
		inputs[i].scale = 1
		down = append(down, g.divide(&inputs[i], i, false))
	}
	for i := range outputs {
		outputs[i].scale = 1 / float64(g.size)
		up = append(up, g.divide(&outputs[i], i, true))
	}
	w := g.writeLeaf(inputs, outputs, point)
	return func(from, to, first, second int) (tape kernel.Tape) {
		for _, split := range down {
			tape = append(tape, split(from)...)
		}
		source, target := kernel.Walk(from, 0), kernel.Walk(to, 0)
		if len(g.divisions) > 0 {
			source, target = kernel.Walk(0, room(g.leaf)), kernel.Walk(0, room(g.leaf))
		}
		tape = append(tape, w.Loop(g.size/g.leaf, source, target, kernel.Walk(first, g.leaf), kernel.Walk(second, g.leaf))...)
		for _, merge := range up {
			tape = append(tape, merge(to)...)
		}
		return tape
	}
}

func (g *Grid) writeLeaf(inputs, outputs []Series, point Point) *Writer {
	w, at := NewWriter(g.builder), -1
	in, out := make([]func(int) Complex, len(inputs)), make([]func(int, Complex), len(outputs))
	for i, s := range inputs {
		in[i] = func(mode int) Complex {
			if mode > s.Modes {
				return Complex{}
			}
			return realIf(2*mode%g.leaf == 0, w.LoadComplex(0, s.Offset+2*mode)).turned(s.Derivative).Times(s.factor(mode))
		}
	}
	for i, s := range outputs {
		out[i] = func(mode int, z Complex) {
			if mode <= s.Modes {
				w.StoreComplex(1, s.Offset+2*mode, z.turned(s.Derivative).Times(s.factor(mode)))
			}
		}
	}
	w.through(g.leaf, in, out, func(values []Real) []Real {
		at++
		return point(w, at, values)
	})
	return w
}

// room is the number of vectors that the spectrum of a function on some points takes.
func room(points int) int { return 2 * (points/2 + 1) }

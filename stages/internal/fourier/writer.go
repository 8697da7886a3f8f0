// Package fourier writes real fast Fourier transforms for the vector kernel. Each
// lane holds another trajectory, so a transform of any length fills the vectors.
package fourier

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A Real is a kernel's value times a number that is known in advance. Putting that
// multiplication off lets a later sum do it for nothing, as a fused multiply-add.
// The zero Real is the number 0, and costs nothing at all.
type Real struct {
	scale float64
	value kernel.Value
}

// Of returns a kernel's value as a Real.
func Of(v kernel.Value) Real { return Real{1, v} }

// Times returns c·a.
func (a Real) Times(c float64) Real { return Real{c * a.scale, a.value} }

// IsZero reports whether a is known to be 0.
func (a Real) IsZero() bool { return a.scale == 0 }

// A Complex is a pair of Reals.
type Complex struct{ Re, Im Real }

// Times returns c·z.
func (z Complex) Times(c float64) Complex { return Complex{z.Re.Times(c), z.Im.Times(c)} }

func (z Complex) conjugate() Complex { return Complex{z.Re, z.Im.Times(-1)} }

// unscaled takes out of z the factor that its real part has put off.
func (z Complex) unscaled() (Complex, float64) {
	if z.Re.IsZero() {
		return z, 1
	}
	return Complex{Of(z.Re.value), Real{z.Im.scale / z.Re.scale, z.Im.value}}, z.Re.scale
}

// turned returns iⁿ·z, for n ≥ 0.
func (z Complex) turned(n int) Complex {
	for range n % 4 {
		z = Complex{z.Im.Times(-1), z.Re}
	}
	return z
}

// A Writer writes arithmetic on Reals into a block. It keeps the block's last
// pointer for a table of the numbers that it needs.
type Writer struct {
	Block   *kernel.Block
	builder *kernel.Builder
	numbers []float64
	loaded  map[float64]kernel.Value
	table   *kernel.Table
}

const numbersPointer = kernel.Pointers - 1

// NewWriter returns a writer of a new block.
func NewWriter(b *kernel.Builder) *Writer {
	return &Writer{Block: b.NewBlock(), builder: b, loaded: map[float64]kernel.Value{}}
}

// Loop is the block's Loop.
func (w *Writer) Loop(count int, paths ...kernel.Path) kernel.Tape {
	if w.table == nil {
		w.table = new(w.builder.Table(w.numbers))
	}
	all := make([]kernel.Path, kernel.Pointers)
	copy(all, paths)
	all[numbersPointer] = w.table.Walk(0, 0)
	return w.Block.Loop(count, all...)
}

func (w *Writer) number(c float64) kernel.Value {
	if _, ok := w.loaded[c]; !ok {
		w.loaded[c], w.numbers = w.Block.Number(numbersPointer, len(w.numbers)), append(w.numbers, c)
	}
	return w.loaded[c]
}

// Constant returns a number.
func (w *Writer) Constant(c float64) Real { return Real{c, w.Block.Constant(1)} }

// Value does the multiplication that a has put off.
func (w *Writer) Value(a Real) kernel.Value {
	switch a.scale {
	case 0:
		return w.Block.Constant(0)
	case 1:
		return a.value
	}
	return w.Block.Mul(a.value, w.number(a.scale))
}

// Load returns the vector at an offset from a pointer.
func (w *Writer) Load(p kernel.Pointer, offset int) Real { return Of(w.Block.Load(p, offset)) }

// Store writes a at an offset from a pointer.
func (w *Writer) Store(p kernel.Pointer, offset int, a Real) { w.Block.Store(p, offset, w.Value(a)) }

// LoadComplex returns the two vectors at an offset from a pointer.
func (w *Writer) LoadComplex(p kernel.Pointer, offset int) Complex {
	return Complex{w.Load(p, offset), w.Load(p, offset+1)}
}

// StoreComplex writes z as two vectors.
func (w *Writer) StoreComplex(p kernel.Pointer, offset int, z Complex) {
	w.Store(p, offset, z.Re)
	w.Store(p, offset+1, z.Im)
}

// Add returns a + b.
func (w *Writer) Add(a, b Real) Real {
	switch {
	case a.IsZero():
		return b
	case b.IsZero():
		return a
	case a.value == b.value:
		return Real{a.scale + b.scale, a.value}
	}
	if math.Abs(a.scale) != 1 && (math.Abs(b.scale) == 1 || math.Abs(b.scale) > math.Abs(a.scale)) {
		a, b = b, a
	}
	switch ratio := b.scale / a.scale; {
	case ratio == 1:
		return Real{a.scale, w.Block.Add(a.value, b.value)}
	case ratio == -1:
		return Real{a.scale, w.Block.Sub(a.value, b.value)}
	case ratio < 0:
		return Real{a.scale, w.Block.NegMulAdd(b.value, w.number(-ratio), a.value)}
	default:
		return Real{a.scale, w.Block.MulAdd(b.value, w.number(ratio), a.value)}
	}
}

// Mul returns a·b.
func (w *Writer) Mul(a, b Real) Real {
	if a.IsZero() || b.IsZero() {
		return Real{}
	}
	return Real{a.scale * b.scale, w.Block.Mul(a.value, b.value)}
}

// MulAdd returns a·b + c.
func (w *Writer) MulAdd(a, b, c Real) Real {
	switch scale := a.scale * b.scale; {
	case scale != 0 && scale == c.scale:
		return Real{c.scale, w.Block.MulAdd(a.value, b.value, c.value)}
	case scale != 0 && scale == -c.scale:
		return Real{c.scale, w.Block.NegMulAdd(a.value, b.value, c.value)}
	}
	return w.Add(c, w.Mul(a, b))
}

// Plus returns y + z.
func (w *Writer) Plus(y, z Complex) Complex { return Complex{w.Add(y.Re, z.Re), w.Add(y.Im, z.Im)} }

// Minus returns y − z.
func (w *Writer) Minus(y, z Complex) Complex { return w.Plus(y, z.Times(-1)) }

// ProductPlus returns x·y + z.
func (w *Writer) ProductPlus(x, y, z Complex) Complex {
	return Complex{
		w.MulAdd(x.Im.Times(-1), y.Im, w.MulAdd(x.Re, y.Re, z.Re)),
		w.MulAdd(x.Im, y.Re, w.MulAdd(x.Re, y.Im, z.Im)),
	}
}

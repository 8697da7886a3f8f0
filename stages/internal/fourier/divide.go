package fourier

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// divide writes the loops that split series number index into leaves or, with back,
// merge it from them. It replaces the series by that of the first leaf, and returns
// the loops' tape, given the position from which the series' offset counts.
func (g *Grid) divide(s *Series, index int, back bool) func(position int) kernel.Tape {
	for len(g.buffers) <= index {
		var buffers []int
		for _, d := range g.divisions {
			buffers = append(buffers, g.builder.Vectors(g.size/d.m*room(d.m)).Index)
		}
		g.buffers = append(g.buffers, buffers)
	}
	var levels []func(position int) kernel.Tape
	for level, d := range g.divisions {
		whole, parts := *s, g.buffers[index][level]
		loops := d.loops(g.builder, whole, back)
		levels = append(levels, func(position int) (tape kernel.Tape) {
			if level > 0 {
				position = 0
			}
			for i := range g.size / (d.r * d.m) {
				for _, loop := range loops {
					tape = append(tape, loop(position+whole.Offset+i*room(d.r*d.m), parts+i*d.r*room(d.m))...)
				}
			}
			return tape
		})
		*s = Series{Offset: parts, Modes: d.m / 2, scale: 1}
	}
	if back {
		slices.Reverse(levels)
	}
	return func(position int) (tape kernel.Tape) {
		for _, level := range levels {
			tape = append(tape, level(position)...)
		}
		return tape
	}
}

// A loop returns its tape, given the positions of the whole's spectrum and of the first part's.
type loop func(whole, parts int) kernel.Tape

// loops returns a loop for each run of the parts' modes that need the same code:
// those that are real or not, and draw on equally many modes that the series has.
func (d division) loops(b *kernel.Builder, s Series, back bool) (loops []loop) {
	kind := func(k int) (kind [3]int) {
		if 2*k%d.m == 0 {
			kind[0] = 1 + k
		}
		for i := range d.r {
			if k+i*d.m <= s.Modes {
				kind[1]++
			}
			if (i+1)*d.m-k <= s.Modes {
				kind[2]++
			}
		}
		return kind
	}
	for first, end := 0, 0; 2*first <= d.m; first = end {
		for 2*end <= d.m && kind(end) == kind(first) {
			end++
		}
		loops = append(loops, d.loop(b, s, first, end, back))
	}
	return loops
}

// loop writes the code for the parts' mode first, in a way that serves up to end.
func (d division) loop(b *kernel.Builder, s Series, first, end int, back bool) loop {
	const rising, falling, parts, numbers = 0, 1, 2, 3
	w, size := NewWriter(b), d.r*d.m
	// columns gives the numbers that differ from one turn of the loop to the next.
	var columns []func(turn int) float64
	number := func(column func(turn int) float64) Real {
		columns = append(columns, column)
		return Of(w.Block.Number(numbers, len(columns)-1))
	}
	twiddle := func(z Complex, j int) Complex {
		if j == 0 || end == first+1 {
			return w.rotate(z, j*first, size)
		}
		z, scale := z.unscaled()
		cos := number(func(turn int) float64 { cos, _ := root(j*(first+turn), size); return scale * cos })
		sin := number(func(turn int) float64 { _, sin := root(j*(first+turn), size); return scale * sin })
		return w.ProductPlus(Complex{cos, sin}, z, Complex{})
	}
	// As the parts' mode rises, so do some of the whole's, and the conjugates fall.
	way := func(mode int) (kernel.Pointer, int) {
		if mode%d.m == first {
			return rising, 1
		}
		return falling, -1
	}
	weigh := func(mode int, z Complex) Complex {
		if z = z.turned(s.Derivative); s.Derivative == 0 {
			return z.Times(s.scale)
		}
		_, sense := way(mode)
		weighed := func(part Real) Real {
			if part.IsZero() {
				return part
			}
			return w.Mul(Of(part.value), number(func(turn int) float64 { return part.scale * s.factor(mode+sense*turn) }))
		}
		return Complex{weighed(z.Re), weighed(z.Im)}
	}
	if back {
		part := func(j int) Complex { return realIf(2*first%d.m == 0, w.LoadComplex(parts, j*room(d.m))) }
		d.merge(w, first, part, twiddle, func(mode int, z Complex) {
			if pointer, _ := way(mode); mode <= s.Modes {
				w.StoreComplex(pointer, 2*mode, weigh(mode, z))
			}
		})
	} else {
		whole := func(mode int) Complex {
			if pointer, _ := way(mode); mode <= s.Modes {
				return weigh(mode, realIf(2*mode%size == 0, w.LoadComplex(pointer, 2*mode)))
			}
			return Complex{}
		}
		for j, z := range d.split(w, first, whole, twiddle) {
			w.StoreComplex(parts, j*room(d.m), z)
		}
	}
	var rows []float64
	for turn := range end - first {
		for _, column := range columns {
			rows = append(rows, column(turn))
		}
	}
	table := b.Table(rows)
	return func(whole, parts int) kernel.Tape {
		return w.Loop(end-first, kernel.Walk(whole, 2), kernel.Walk(whole, -2), kernel.Walk(parts+2*first, 2), table.Walk(0, len(columns)))
	}
}

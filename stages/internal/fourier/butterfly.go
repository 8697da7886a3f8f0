package fourier

import (
	"math"
	"math/bits"
)

// root returns the cosine and the sine of 2πk/n. It reduces the angle to the first
// octant in whole numbers, so that values which should be equal, or 0, are.
func root(k, n int) (cos, sin float64) {
	switch k = (k%n + n) % n; {
	case 2*k > n:
		cos, sin = root(n-k, n)
		return cos, -sin
	case 4*k > n:
		cos, sin = root(n-2*k, 2*n)
		return -cos, sin
	case 8*k > n:
		sin, cos = root(n-4*k, 4*n)
		return cos, sin
	case 8*k == n:
		return math.Sqrt2 / 2, math.Sqrt2 / 2
	}
	sin, cos = math.Sincos(2 * math.Pi * (float64(k) / float64(n)))
	return cos, sin
}

// rotate returns z·exp(2πik/n).
func (w *Writer) rotate(z Complex, k, n int) Complex {
	cos, sin := root(k, n)
	return w.Plus(z.Times(cos), z.turned(1).Times(sin))
}

// radix returns the factor by which a short transform is divided first.
func radix(n int) int {
	if n%4 == 0 {
		return 4
	}
	r := 2
	for n%r != 0 {
		r++
	}
	return r
}

// dft returns y[j] = Σ x[k]·exp(sign·2πijk/n), by Cooley and Tukey's recursion.
func (w *Writer) dft(x []Complex, sign int) []Complex {
	n, r := len(x), radix(len(x))
	if n == 4 {
		r = 2
	} else if r == n {
		return w.primeDFT(x, sign)
	}
	parts, y := make([][]Complex, n/r), make([]Complex, n)
	for k := range parts {
		column := make([]Complex, r)
		for i := range column {
			column[i] = x[k+i*len(parts)]
		}
		parts[k] = w.dft(column, sign)
	}
	for j := range r {
		row := make([]Complex, len(parts))
		for k := range row {
			row[k] = w.rotate(parts[k][j], sign*j*k, n)
		}
		for i, z := range w.dft(row, sign) {
			y[j+i*r] = z
		}
	}
	return y
}

// primeDFT pairs x[k] with x[n−k], which share their cosines and sines.
func (w *Writer) primeDFT(x []Complex, sign int) []Complex {
	n := len(x)
	if n == 2 {
		return []Complex{w.Plus(x[0], x[1]), w.Minus(x[0], x[1])}
	}
	y, sums, differences := make([]Complex, n), make([]Complex, n/2+1), make([]Complex, n/2+1)
	y[0] = x[0]
	for k := 1; k <= n/2; k++ {
		sums[k], differences[k] = w.Plus(x[k], x[n-k]), w.Minus(x[k], x[n-k])
		y[0] = w.Plus(y[0], sums[k])
	}
	for j := 1; j <= n/2; j++ {
		even, odd := x[0], Complex{}
		for k := 1; k <= n/2; k++ {
			cos, sin := root(sign*j*k, n)
			even, odd = w.Plus(even, sums[k].Times(cos)), w.Plus(odd, differences[k].turned(1).Times(sin))
		}
		y[j], y[n-j] = w.Plus(even, odd), w.Minus(even, odd)
	}
	return y
}

// A division splits a real function on r·m points into r parts on m points: part j
// has every r-th point, from point j on. Mode k of all the parts depends only on
// the modes k, k + m, k + 2m, … of the whole. A mode past the middle is the
// conjugate of one before it, so only k ≤ m/2 is needed.
type division struct {
	r, m int
	// coprime says that part j starts at point j·m, not j, which needs no twiddle factors
	// if r and m have no common factor (the method of Good and Thomas).
	coprime bool
}

// newDivision takes out the odd factors of a grid's size first. None of them repeats.
func newDivision(n int) division {
	if odd := n >> bits.TrailingZeros(uint(n)); odd > 1 {
		return division{radix(odd), n / radix(odd), true}
	}
	return division{radix(n), n / radix(n), false}
}

// slot returns where a mode of the whole enters the transform of length r.
func (d division) slot(mode int) int {
	if d.coprime {
		return mode % d.r
	}
	return mode / d.m
}

// A twiddler multiplies by exp(2πijk/(r·m)), where k is the mode at hand. j may be negative.
type twiddler func(z Complex, j int) Complex

func (d division) twiddler(w *Writer, k int) twiddler {
	if d.coprime {
		return func(z Complex, _ int) Complex { return z }
	}
	return func(z Complex, j int) Complex { return w.rotate(z, j*k, d.r*d.m) }
}

// split returns mode k of each part, from the modes of the whole.
func (d division) split(w *Writer, k int, whole func(mode int) Complex, twiddle twiddler) []Complex {
	size, x := d.r*d.m, make([]Complex, d.r)
	for i := range x {
		switch mode := k + i*d.m; {
		case 2*mode <= size:
			x[d.slot(mode)] = whole(mode)
		case 2*k%d.m == 0:
			x[d.slot(mode)] = x[d.slot(size-mode)].conjugate()
		default:
			x[d.slot(mode)] = whole(size - mode).conjugate()
		}
	}
	parts := w.dft(x, 1)
	for j := range parts {
		parts[j] = realIf(2*k%d.m == 0, twiddle(parts[j], j))
	}
	return parts
}

// merge is the reverse of split, but for a factor r. It passes each mode of the whole to put.
func (d division) merge(w *Writer, k int, part func(j int) Complex, twiddle twiddler, put func(mode int, z Complex)) {
	size, x := d.r*d.m, make([]Complex, d.r)
	for j := range x {
		x[j] = twiddle(part(j), -j)
	}
	y := w.dft(x, -1)
	for mode := k; mode < size; mode += d.m {
		switch z := y[d.slot(mode)]; {
		case 2*mode <= size:
			put(mode, realIf(2*mode%size == 0, z))
		case 2*k%d.m != 0:
			put(size-mode, z.conjugate())
		}
	}
}

// realIf drops an imaginary part that is known to vanish, and so the work for it.
func realIf(known bool, z Complex) Complex {
	if known {
		z.Im = Real{}
	}
	return z
}

// through takes some spectra to a grid of a size, applies a function at each point,
// and passes on the spectra of its outputs, times the size. It goes depth first, so
// that a small part stays in registers all the way there and back.
func (w *Writer) through(size int, inputs []func(mode int) Complex, outputs []func(mode int, z Complex), point func([]Real) []Real) {
	if size == 1 {
		values := make([]Real, len(inputs))
		for i, input := range inputs {
			values[i] = input(0).Re
		}
		for i, value := range point(values) {
			outputs[i](0, Complex{Re: value})
		}
		return
	}
	d := newDivision(size)
	// These are indexed by the series, the mode and the part.
	split, merged := make([][][]Complex, len(inputs)), make([][][]Complex, len(outputs))
	for k := 0; 2*k <= d.m; k++ {
		for i, input := range inputs {
			split[i] = append(split[i], d.split(w, k, input, d.twiddler(w, k)))
		}
		for i := range outputs {
			merged[i] = append(merged[i], make([]Complex, d.r))
		}
	}
	for j := range d.r {
		in, out := make([]func(int) Complex, len(inputs)), make([]func(int, Complex), len(outputs))
		for i := range in {
			in[i] = func(k int) Complex { return split[i][k][j] }
		}
		for i := range out {
			out[i] = func(k int, z Complex) { merged[i][k][j] = z }
		}
		w.through(d.m, in, out, point)
	}
	for i, put := range outputs {
		for k, parts := range merged[i] {
			d.merge(w, k, func(j int) Complex { return parts[j] }, d.twiddler(w, k), put)
		}
	}
}

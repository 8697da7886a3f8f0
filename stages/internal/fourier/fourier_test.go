package fourier

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// The pass computes (u·u′)″ and keeps u′ on the grid. The sums that define them are the reference.
func TestPassAgreesWithDirectSums(t *testing.T) {
	const wavenumber = 0.7
	for _, modes := range []int{1, 2, 3, 5, 7, 16, 17, 32, 42, 43, 49, 53, 69, 83, 320, 700} {
		size, b := Size(3*modes+1), kernel.NewBuilder()
		grid := NewGrid(b, size)
		in, out, slopes := b.Vectors(2*modes+2).Index, b.Vectors(2*modes+2).Index, b.Vectors(size).Index
		tape := grid.Pass(
			[]Series{{Modes: modes}, {Modes: modes, Derivative: 1, Wavenumber: wavenumber}},
			[]Series{{Modes: modes, Derivative: 2, Wavenumber: wavenumber}},
			func(w *Writer, at int, u []Real) []Real {
				w.Store(FirstArrays, at, u[1])
				return []Real{w.Mul(u[0], u[1])}
			})(in, out, slopes, 0)
		memory, random, z := b.Memory(), rand.New(rand.NewPCG(1, 1)), map[int]complex128{}
		for k := range modes + 1 {
			z[k] = complex(random.NormFloat64(), random.NormFloat64()*float64(min(k, 1)))
			z[-k], memory[in+2*k][0], memory[in+2*k+1][0] = cmplx.Conj(z[k]), real(z[k]), imag(z[k])
		}
		kernel.Best().Compile(tape)(memory, 1)

		derivative := func(k int) complex128 { return complex(0, wavenumber*float64(k)) }
		for k := range modes + 1 {
			var want complex128
			for j := -modes; j <= modes; j++ {
				want += z[k-j] * derivative(j) * z[j] * derivative(k) * derivative(k)
			}
			if got := complex(memory[out+2*k][0], memory[out+2*k+1][0]); !(cmplx.Abs(got-want) < 1e-14*math.Pow(float64(modes), 4)) {
				t.Fatalf("%d modes on %d points: mode %d is %g, want %g", modes, size, k, got, want)
			}
		}
		for i, point := range grid.Order() {
			var want complex128
			for k := -modes; k <= modes; k++ {
				want += derivative(k) * z[k] * cmplx.Rect(1, 2*math.Pi*float64(k*point%size)/float64(size))
			}
			if got := memory[slopes+i][0]; !(math.Abs(got-real(want)) < 1e-13*float64(modes*modes)) {
				t.Fatalf("%d modes on %d points: the slope at point %d is %g, want %g", modes, size, point, got, want)
			}
		}
	}
}

package schur

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func gaussian(random *rand.Rand, count int) []float64 {
	entries := make([]float64, count)
	for i := range entries {
		entries[i] = random.NormFloat64()
	}
	return entries
}

// withSpectrum returns factors Q_{k+1} S_{k+1} D_k S_k⁻¹ Q_kᵀ with random
// orthogonal Q_k, random triangular S_k, and block-diagonal D_k that multiply to
// the given spectrum. A complex pair is listed as +φ, −φ.
func withSpectrum(random *rand.Rand, spectrum []Multiplier, count int) []float64 {
	n := len(spectrum)
	bases := make([]mat.Dense, count)
	for k := range bases {
		var qr mat.QR
		var q mat.Dense
		qr.Factorize(mat.NewDense(n, n, gaussian(random, n*n)))
		qr.QTo(&q)
		shear := mat.NewDense(n, n, nil)
		for i := range n {
			shear.Set(i, i, 1+random.Float64())
			for j := i + 1; j < n; j++ {
				shear.Set(i, j, 0.3*random.NormFloat64())
			}
		}
		bases[k].Mul(&q, shear)
	}
	var factors []float64
	for k := range count {
		d := mat.NewDense(n, n, nil)
		for i, m := range spectrum {
			size := math.Exp(m.Log / float64(count))
			sin, cos := math.Sincos(m.Angle / float64(count))
			switch {
			case m.Angle == math.Pi && k == 0:
				d.Set(i, i, -size)
			case m.Angle == math.Pi || m.Angle == 0:
				d.Set(i, i, size)
			case m.Angle > 0:
				d.Set(i, i, size*cos)
				d.Set(i, i+1, size*sin)
			default:
				d.Set(i, i, size*cos)
				d.Set(i, i-1, size*sin)
			}
		}
		var inverse, factor mat.Dense
		if err := inverse.Inverse(&bases[k]); err != nil {
			panic(err)
		}
		factor.Product(&bases[(k+1)%count], d, &inverse)
		factors = append(factors, factor.RawMatrix().Data...)
	}
	return factors
}

// expect matches each wanted multiplier with the nearest of those still left.
func expect(t *testing.T, got, want []Multiplier, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || !slices.Equal(got, sorted(slices.Clone(got))) {
		t.Fatalf("got %v, want %v", got, want)
	}
	left := slices.Clone(got)
	for _, w := range want {
		distance := func(g Multiplier) float64 {
			if g == w {
				return 0
			}
			return cmplx.Abs(cmplx.Exp(complex(g.Log-w.Log, g.Angle-w.Angle)) - 1)
		}
		nearest := slices.MinFunc(left, func(a, b Multiplier) int { return cmp.Compare(distance(a), distance(b)) })
		if !(distance(nearest) <= tolerance) {
			t.Fatalf("%v is not within %g of any of %v", w, tolerance, left)
		}
		i := slices.Index(left, nearest)
		left = slices.Delete(left, i, i+1)
	}
}

func TestKnownSpectra(t *testing.T) {
	const pi, span = math.Pi, 500 * math.Ln10
	for _, c := range []struct {
		name      string
		factors   int
		tolerance float64
		spectrum  []Multiplier
	}{
		{"scalar", 1000, 1e-12, []Multiplier{{-span, pi}}},
		{"cycle", 300, 1e-13, []Multiplier{{12, pi}, {-150, pi}}},
		{"weak cycle", 30, 1e-13, []Multiplier{{0.01, 0}, {-0.02, 0}}},
		{"wide plane", 1000, 1e-11, []Multiplier{{-span, 0}, {span, pi}}},
		{"pair", 1000, 1e-11, []Multiplier{{span, 2}, {span, -2}}},
		{"opposite", 1000, 1e-12, []Multiplier{{3, 0}, {3, pi}}},
		{"double", 1000, 1e-12, []Multiplier{{3, 0}, {3, 0}}},
		{"marginal", 1000, 1e-11, []Multiplier{{span, pi}, {0, 0}, {0, 0}, {-span, 0}}},
		{"one factor", 1, 1e-12, []Multiplier{{1, pi}, {0.5, 1}, {0.5, -1}, {0, 0}, {-2, 0}}},
		{"equal moduli", 200, 1e-11, []Multiplier{{5, 0}, {5, pi}, {5, 1}, {5, -1}, {5, 2.5}, {5, -2.5}}},
		{"cluster", 200, 1e-12, []Multiplier{{1, 0}, {1 + 1e-9, 0}, {1 + 2e-9, 0}, {1, 1e-9}, {1, -1e-9}, {-40, 0}}},
		{"identity", 1000, 1e-11, []Multiplier{{}, {}, {}, {}, {}}},
		{"twelve", 1000, 1e-10, []Multiplier{
			{-span, 0.3}, {-span, -0.3}, {span, 0}, {span, pi}, {700, 3}, {700, -3},
			{1e-3, 0}, {0, 0}, {-1e-3, pi}, {-400, pi}, {-401, 1.5}, {-401, -1.5}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var solver Solver
			for seed := range uint64(4) {
				factors := withSpectrum(rand.New(rand.NewPCG(seed, 1)), c.spectrum, c.factors)
				got, err := solver.Multipliers(nil, factors, len(c.spectrum))
				if err != nil {
					t.Fatal(err)
				}
				expect(t, got, c.spectrum, c.tolerance)
			}
		})
	}
}

func TestSpecialFactors(t *testing.T) {
	const third = 2 * math.Pi / 3
	zero := Multiplier{Log: math.Inf(-1)}
	for _, c := range []struct {
		name    string
		factors []float64
		want    []Multiplier
	}{
		{"permutation", []float64{1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 1, 0}, []Multiplier{{0, 0}, {0, third}, {0, -third}}},
		{"swap", []float64{0, 1, 1, 0}, []Multiplier{{0, 0}, {0, math.Pi}}},
		{"shear", []float64{1, 0, 1, 1, 1, 0, 2, 1}, []Multiplier{{}, {}}},
		{"rising diagonal", slices.Repeat([]float64{0.25, 0, 0, 4}, 1000), []Multiplier{{2000 * math.Ln2, 0}, {-2000 * math.Ln2, 0}}},
		{"singular", []float64{1, 1, 0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 1, 1, 0, 0, 1, 3}, []Multiplier{{math.Log(4), 0}, {math.Log(3), 0}, zero}},
		{"zero", []float64{0, 0, 0, 0, 1, 2, 3, 4}, []Multiplier{zero, zero}},
		{"extreme entries", []float64{2e-200, 1e-200, 1e-200, 2e-200, 2e200, 1e200, 1e200, 2e200}, []Multiplier{{math.Log(9), 0}, {}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := new(Solver).Multipliers(nil, c.factors, len(c.want))
			if err != nil {
				t.Fatal(err)
			}
			expect(t, got, c.want, 1e-12)
		})
	}
}

func TestBadInput(t *testing.T) {
	for _, factors := range [][]float64{nil, {1, 2, 3}, {1, 0, math.NaN(), 1}, {2, 0, 0, math.Inf(1)}} {
		if got, err := new(Solver).Multipliers(nil, factors, 2); err == nil {
			t.Errorf("%v gave %v", factors, got)
		}
	}
}

func TestDecomposition(t *testing.T) {
	const rounding = 1e-12
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range 400 {
		n, count := 1+trial%9, 1+random.IntN(1+trial%40)
		original := gaussian(random, count*n*n)
		factors := slices.Clone(original)
		solver := Solver{bases: make([]float64, len(factors))}
		at := func(all []float64, k int) *mat.Dense { return mat.NewDense(n, n, all[k%count*n*n:][:n*n]) }
		for i := range count * n {
			at(solver.bases, i/n).Set(i%n, i%n, 1)
		}
		identity := mat.DenseCopyOf(at(solver.bases, 0))
		multipliers, err := solver.decompose(nil, factors, n)
		if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		for k := range count {
			q, r := at(solver.bases, k), at(factors, k)
			var back, gram mat.Dense
			back.Product(at(solver.bases, k+1), r, q.T())
			gram.Mul(q.T(), q)
			if !mat.EqualApprox(&back, at(original, k), rounding) || !mat.EqualApprox(&gram, identity, rounding) {
				t.Fatalf("trial %d: factor %d is not Q R Qᵀ with orthogonal Q", trial, k)
			}
			for i := range n {
				for j := range i {
					// Multipliers run from the bottom up, so a block's lower row has +φ.
					angle := multipliers[n-1-i].Angle
					inPair := k == count-1 && j == i-1 && angle > 0 && angle < math.Pi
					if r.At(i, j) != 0 && !inPair {
						t.Fatalf("trial %d: factor %d has %g at (%d, %d)", trial, k, r.At(i, j), i, j)
					}
				}
			}
		}
	}
}

func TestPlanarAgreesWithQR(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		factors := withSpectrum(random, []Multiplier{{0.3 + 20*random.Float64(), math.Pi}, {-20 - 100*random.Float64(), 0}}, 30+random.IntN(60))
		first, second, ok := planar(factors)
		want, err := new(Solver).decompose(nil, factors, 2)
		if !ok || err != nil {
			t.Fatalf("planar: %v, QR: %v", ok, err)
		}
		expect(t, []Multiplier{first, second}, want, 1e-12)
	}
}

func TestNoAllocation(t *testing.T) {
	for _, n := range []int{2, 6} {
		original := gaussian(rand.New(rand.NewPCG(4, 4)), 100*n*n)
		factors, dst := slices.Clone(original), make([]Multiplier, n)
		var solver Solver
		if count := testing.AllocsPerRun(5, func() {
			copy(factors, original)
			if _, err := solver.Multipliers(dst, factors, n); err != nil {
				t.Fatal(err)
			}
		}); count > 0 {
			t.Errorf("n = %d: %v allocations", n, count)
		}
	}
}

func BenchmarkPlanar(b *testing.B) {
	factors := withSpectrum(rand.New(rand.NewPCG(5, 5)), []Multiplier{{13, 0}, {-220, 0}}, 200)
	var solver Solver
	dst := make([]Multiplier, 2)
	for b.Loop() {
		if _, err := solver.Multipliers(dst, factors, 2); err != nil {
			b.Fatal(err)
		}
	}
}

package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomStep returns the tape of a Taylor step for random equations with tangent
// vectors, and the vectors that it reads, of which the first is the step's size. The
// memory from the position slots on is scratch, which each kernel uses in its own way.
func randomStep(b *Builder, random *rand.Rand) (tape Tape, inputs []int, slots int) {
	dim, columns, order := 2+random.IntN(20), 1+random.IntN(17), 2+random.IntN(MaxOrder-1)
	count := dim * (1 + columns)
	size, values := b.Vectors(1), b.Vectors(2*count)
	for i := range 1 + count {
		inputs = append(inputs, size.Index+i)
	}
	var series []Slot
	for range count {
		series = append(series, b.Series())
	}
	known := slices.Clone(series[:dim])
	pick := func() Slot { return known[random.IntN(len(known))] }
	weight := func() float64 { return []float64{1, -1, random.NormFloat64()}[random.IntN(3)] }
	terms := func() (terms []Term) {
		for range random.IntN(4) {
			terms = append(terms, Term{Weight: weight(), Slot: pick()})
		}
		return terms
	}
	for range random.IntN(30) {
		dst := b.Series()
		switch random.IntN(5) {
		case 0, 1:
			b.Product(dst, pick(), pick())
		case 2:
			b.Chain(dst, pick(), pick(), []Function{{Call: math.Sin}, {Inline: func(k *Block, x Value) Value { return k.Mul(x, x) }}}[random.IntN(2)])
		default:
			b.Sum(dst, random.NormFloat64(), terms())
		}
		known = append(known, dst)
	}
	for _, s := range series[:dim] {
		b.Advance(s, random.NormFloat64(), terms())
	}
	matrix, tangents, sparsity := make([][]Entry, dim), series[dim:], 2+random.IntN(6)
	for i := range dim * dim {
		switch random.IntN(sparsity) {
		case 0:
			matrix[i/dim] = append(matrix[i/dim], Entry{Column: i % dim, Weight: weight(), Slot: b.Constant(random.NormFloat64()), Length: 1})
		case 1:
			matrix[i/dim] = append(matrix[i/dim], Entry{Column: i % dim, Weight: weight(), Slot: pick(), Length: Stride})
			if e := matrix[i/dim][0]; random.IntN(3) == 0 {
				e.Column, e.Weight = random.IntN(dim), -e.Weight
				matrix[i/dim] = append(matrix[i/dim], e)
			}
		}
	}
	margins, _ := b.Margins([][]Slot{series[:1], series[1:dim], tangents}, order)
	slots = b.vectors
	return slices.Concat(Start(series[0], values, count), b.Expand(b.Operations(), 0, order),
		b.Linear(tangents[0], columns, matrix, order), margins, Horner(values, series[0], count, order, size, random.IntN(2) == 0)), inputs, slots
}

func TestKernelsAgreeOnRandomEquations(t *testing.T) {
	for seed := range uint64(60) {
		random, b := rand.New(rand.NewPCG(seed, 2)), NewBuilder()
		tape, inputs, slots := randomStep(b, random)
		start := b.Memory()
		for _, i := range inputs {
			for lane := range Lanes {
				start[i][lane] = random.NormFloat64() / 4
			}
		}
		want := slices.Clone(start)
		tape.interpret(want, Lanes)
		if slices.ContainsFunc(inputs, func(i int) bool { return math.IsNaN(want[i][0]) }) {
			t.Errorf("seed %d: NaNs, which would compare as equal", seed)
		}
		for _, k := range Available() {
			got := slices.Clone(start)
			k.Compile(tape)(got, Lanes)
			for i := range slots {
				if !slices.EqualFunc(got[i][:], want[i][:], sameBits) {
					t.Fatalf("seed %d, kernel %s: vector %d is %v, want %v", seed, k.Name, i, got[i], want[i])
				}
			}
		}
	}
}

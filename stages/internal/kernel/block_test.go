package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// sameBits takes all NaNs for equal: processors differ in their signs.
func sameBits(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}

// A trial is a random block, and the same arithmetic in plain Go.
type trial struct {
	*Block
	values []Value
	// lines holds the Go for each step. It appends to x the value that it gives.
	lines []func(x []float64, at func(Pointer, int) *float64) []float64
}

func (r *trial) define(v Value, f func(x []float64, at func(Pointer, int) *float64) float64) {
	r.values = append(r.values, v)
	r.lines = append(r.lines, func(x []float64, at func(Pointer, int) *float64) []float64 { return append(x, f(x, at)) })
}

// grow adds a step, whose inputs are among the last reach values. The last pointer walks a table.
func (r *trial) grow(random *rand.Rand, reach, origin int) {
	p, offset := Pointer(random.IntN(Pointers+1)), random.IntN(9)-4
	if p == Origin {
		offset += origin
	}
	choice := random.IntN(14)
	if len(r.values) == 0 || choice < 3 {
		load := r.Load
		if p == Pointers-1 {
			load = r.Number
		}
		r.define(load(p, offset), func(_ []float64, at func(Pointer, int) *float64) float64 { return *at(p, offset) })
		return
	}
	pick := func() int { return len(r.values) - 1 - random.IntN(min(reach, len(r.values))) }
	i, j, k, c := pick(), pick(), pick(), float64(random.IntN(5))-1.5
	if choice < 5 && p != Pointers-1 {
		r.Store(p, offset, r.values[i])
		r.lines = append(r.lines, func(x []float64, at func(Pointer, int) *float64) []float64 { *at(p, offset) = x[i]; return x })
		return
	}
	u, v, w := r.values[i], r.values[j], r.values[k]
	// The steps that are not chosen are dead code.
	choices := []Value{r.Add(u, v), r.Sub(u, v), r.Mul(u, v), r.Div(u, v), r.Sqrt(r.Mul(u, u)), r.Constant(c),
		r.MulAdd(u, v, w), r.MulSub(u, v, w), r.NegMulAdd(u, v, w), r.NegMulSub(u, v, w)}
	choice = random.IntN(len(choices))
	r.define(choices[choice], func(x []float64, _ func(Pointer, int) *float64) float64 {
		u, v, w := x[i], x[j], x[k]
		return []float64{u + v, u - v, u * v, u / v, math.Sqrt(u * u), c,
			math.FMA(u, v, w), math.FMA(u, v, -w), math.FMA(-u, v, w), math.FMA(-u, v, -w)}[choice]
	})
}

func TestBlocksAgreeWithPlainGo(t *testing.T) {
	const size = 40
	spills, finite := 0, 0
	for seed := range uint64(300) {
		random, b := rand.New(rand.NewPCG(seed, 1)), NewBuilder()
		// Far positions need longer instructions.
		b.Vectors([]int{0, 100, 1100, 5000}[seed%4])
		numbers := make([]float64, size)
		for i := range numbers {
			numbers[i] = random.NormFloat64()
		}
		data, table := b.Vectors(size).Index, b.Table(numbers)
		r, reach := trial{Block: b.NewBlock()}, 1+random.IntN(1<<random.IntN(9))
		for range 1 + random.IntN(500) {
			r.grow(random, reach, data+size/2)
		}
		var paths []Path
		var starts, strides [Pointers]int
		for i := range Pointers {
			starts[i], strides[i] = 15+random.IntN(10), random.IntN(7)-3
			paths = append(paths, Walk(data+starts[i], strides[i]))
		}
		paths[Pointers-1] = table.Walk(starts[Pointers-1], strides[Pointers-1])
		turns := 1 + random.IntN(3)
		tape := r.Loop(turns, paths...)
		spills += avx512Kernel.Cost(tape).Spills

		start := make([]Vector, size)
		for i := range size * Lanes {
			start[i/Lanes][i%Lanes] = random.NormFloat64()
		}
		want := slices.Clone(start)
		for lane := range Lanes {
			for turn := range turns {
				var x []float64
				for _, line := range r.lines {
					x = line(x, func(p Pointer, offset int) *float64 {
						switch p {
						case Origin:
							return &want[offset-data][lane]
						case Pointers - 1:
							return &numbers[starts[p]+turn*strides[p]+offset]
						}
						return &want[starts[p]+turn*strides[p]+offset][lane]
					})
				}
			}
		}
		for _, k := range Available() {
			memory, lanes := b.Memory(), Lanes-random.IntN(2)*random.IntN(Lanes)
			copy(memory[data:], start)
			k.Compile(tape)(memory, lanes)
			for i := range want {
				if got := memory[data+i][:lanes]; !slices.EqualFunc(got, want[i][:lanes], sameBits) {
					t.Fatalf("seed %d, kernel %s: vector %d is %v, want %v", seed, k.Name, i, got, want[i])
				}
				if want[i] != start[i] && !math.IsNaN(want[i][0]) {
					finite++
				}
			}
		}
	}
	if spills == 0 || finite < 1000 {
		t.Errorf("the blocks test too little: %d spills, and %d results that are numbers", spills, finite)
	}
}

func TestLoopRefusesToLeaveMemory(t *testing.T) {
	b := NewBuilder()
	k, table := b.NewBlock(), b.Table([]float64{1})
	k.Store(0, 1, k.Load(0, 0))
	k.Loop(1, Walk(0, 0))
	data := b.Vectors(4).Index
	for _, paths := range [][]Path{{Walk(data, 1)}, {Walk(2, -1)}, {table.Walk(0, 0)}, nil} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("the paths %v are accepted", paths)
				}
			}()
			k.Loop(4, paths...)
		}()
	}
}

func TestChosen(t *testing.T) {
	absent := "neon"
	if slices.Contains(Available(), neonKernel) {
		absent = "avx2"
	}
	for name, fault := range map[string]string{"avx": "is not the name of a kernel", absent: "cannot run on this machine"} {
		t.Setenv("ORBITRUN_KERNEL", name)
		if _, err := Chosen(); err == nil || !strings.Contains(err.Error(), name+" "+fault) {
			t.Errorf("%s: got %v, want %q", name, err, fault)
		}
	}
	for _, want := range Available() {
		t.Setenv("ORBITRUN_KERNEL", want.Name)
		if got, err := Chosen(); got != want || err != nil {
			t.Errorf("%s: got %v, %v", want.Name, got, err)
		}
	}
}

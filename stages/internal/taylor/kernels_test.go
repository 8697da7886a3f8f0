package taylor

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// ring returns the model that has one equation on each site. Its argument names a neighbour.
func ring(sites int, equation func(x func(offset int) string) string) (m flowtest.Model) {
	for i := range sites {
		m.Variables += fmt.Sprint(" x", i)
		m.Equations = append(m.Equations, equation(func(offset int) string { return fmt.Sprint("x", (i+offset+sites)%sites) }))
	}
	return m
}

func lorenz96(sites int) flowtest.Model {
	return ring(sites, func(x func(int) string) string {
		return fmt.Sprintf("(%s - %s)*%s - %s + 8", x(1), x(-2), x(-1), x(0))
	})
}

// competition has a dense Jacobian, most of whose entries are multiples of a variable.
func competition(species int) flowtest.Model {
	return ring(species, func(x func(int) string) string {
		rate := "1"
		for j := range species {
			rate += fmt.Sprintf(" + (%d)/9*%s", j%7-3, x(j))
		}
		return fmt.Sprintf("%s*(%s)", x(0), rate)
	})
}

func TestKernelsAgreeOnRandomEquations(t *testing.T) {
	const count = 30
	finished := 0
	for seed := range uint64(count) {
		a := author{rand.New(rand.NewPCG(seed, 1))}
		equations := a.equations(3)
		m := flowtest.Model{Variables: "x y z", Equations: []string{equations[0].text, equations[1].text, equations[2].text}}
		f, starts := newFlow(t, m), make([][]float64, 5)
		for i := range starts {
			starts[i] = []float64{a.NormFloat64(), a.NormFloat64(), a.NormFloat64()}
		}
		var first string
		for _, f.kernel = range kernel.Available() {
			ends, err := solve(f, int(seed%4), 0.5, starts...)
			// Printing keeps every bit, and takes all NaNs for equal.
			if got := fmt.Sprint(ends, err); first == "" {
				first = got
				if err == nil {
					finished++
				}
			} else if got != first {
				t.Errorf("%q: kernel %s gives %s, but the fastest %s", m.Equations, f.kernel.Name, got, first)
			}
		}
	}
	if finished < count/2 {
		t.Errorf("only %d of %d systems were followed to the end", finished, count)
	}
}

// With -v this gives the table of instructions in docs/performance.md.
func TestCostOfAStep(t *testing.T) {
	cost := func(m flowtest.Model, tangents int, k kernel.Kernel) kernel.Cost {
		_, expand, sum := newFlow(t, m).layOut(flow.Options{Tolerance: 1e-12, Tangents: tangents, TangentTolerance: 1e-12})
		return k.Cost(slices.Concat(expand, sum))
	}
	for _, k := range kernel.All()[:3] {
		t.Logf("%s: two-mode %+v, with its tangents %+v", k.Name, cost(flowtest.TwoMode, 0, k), cost(flowtest.TwoMode, 4, k))
		few, many, whole := cost(lorenz96(40), 10, k), cost(lorenz96(400), 10, k), cost(lorenz96(40), 40, k)
		t.Logf("%s: Lorenz-96 with 10 tangents %+v, with 40 %+v, and on 400 sites with 10 %+v", k.Name, few, whole, many)
		// NEON needs more instructions to reach far addresses.
		if many.Instructions > 11*few.Instructions {
			t.Errorf("%s: ten times the sites take %d instructions, against %d", k.Name, many.Instructions, few.Instructions)
		}
		if whole.Bytes > few.Bytes*3/2 {
			t.Errorf("%s: four times the tangent vectors take %d bytes of code, against %d", k.Name, whole.Bytes, few.Bytes)
		}
	}
}

// The inner sites of a ring share their code, and those at its seam do not.
func TestKernelsAgreeOnLattices(t *testing.T) {
	const sites = 14
	lattices := []flowtest.Model{
		lorenz96(sites),
		ring(sites, func(x func(int) string) string {
			return fmt.Sprintf("sin(%s) - 3*%s*%s + %s/2", x(-1), x(0), x(2), x(1))
		}),
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, m := range lattices {
		f, start := newFlow(t, m), make([]float64, sites)
		for i := range start {
			start[i] = random.NormFloat64()
		}
		// Seven vectors make tiles of two widths, and ten make two tiles of one.
		for _, tangents := range []int{7, 10} {
			var first string
			for _, f.kernel = range kernel.Available() {
				ends, err := solve(f, tangents, 0.2, start)
				if err != nil {
					t.Fatal(err)
				}
				if got := fmt.Sprint(ends); first == "" {
					first = got
				} else if got != first {
					t.Errorf("%s with %d vectors: kernel %s differs from the fastest", m.Equations[0], tangents, f.kernel.Name)
				}
			}
		}
	}
}

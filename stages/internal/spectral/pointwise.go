package spectral

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/fourier"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// An evaluator writes the code that evaluates formulas on the grid. The kernel does
// their algebra between its transforms. A function that it lacks, such as a sine, and
// a mean, take a pass of their own beforehand, whose result is kept in memory.
type evaluator struct {
	Formulas
	builder *kernel.Builder
	grid    *fourier.Grid
	points  int
	// modes is the resolution, which need not be that of the formulas' domain, and
	// input the position of the state at which they are evaluated.
	modes, input int
	// kept holds the position of each node that is in memory: an array if it varies with x.
	kept map[expression.Node]place
	// before computes those nodes, and fill sets the ones that depend on x alone.
	before program
	fill   []func(memory []kernel.Vector)
}

type place struct {
	position int
	array    bool
}

// inKernel reports whether the kernel has an operation.
func inKernel(op expression.Op) bool {
	return op == expression.Sum || op == expression.Product || op == expression.Reciprocal || op == expression.Sqrt
}

// prepare arranges for all that some nodes need, beyond algebra on jets, to be in memory.
func (e *evaluator) prepare(roots ...expression.Node) {
	for _, n := range e.Graph.Below(roots...) {
		o := e.Graph.Operation(n)
		if _, done := e.kept[n]; done || inKernel(o.Op) {
			continue
		}
		switch v := int(o.A); {
		case slices.Equal(e.variables(n), []int{e.Place()}):
			e.tabulate(n)
		case o.Op != expression.Variable:
			e.callOut(n, o)
		case v < e.Place():
			e.kept[n] = place{position: e.input + v}
		case v >= e.Mean(0):
			integrand, mean := e.Means[v-e.Mean(0)], e.builder.Vectors(2).Index
			e.prepare(integrand)
			pass := e.pass([]expression.Node{integrand}, []fourier.Series{{}}, nil)
			e.before, e.kept[n] = append(e.before, part{tape: pass(e.input, mean, 0, 0)}), place{position: mean}
		}
	}
}

// tabulate keeps a function of x alone.
func (e *evaluator) tabulate(n expression.Node) {
	at, values := e.builder.Vectors(e.points).Index, make([]float64, e.points)
	program, x := e.Graph.Compile(n), make([]float64, e.Width())
	for i, j := range e.grid.Order() {
		x[e.Place()] = e.place(j, e.points)
		program.Evaluate(values[i:], x)
	}
	e.kept[n], e.fill = place{at, true}, append(e.fill, func(memory []kernel.Vector) {
		for i, value := range values {
			for lane := range kernel.Lanes {
				memory[at+i][lane] = value
			}
		}
	})
}

// callOut has the kernel store a function's operand, and Go apply the function.
func (e *evaluator) callOut(n expression.Node, o expression.Operation) {
	array, count := e.HasFields(n) || e.HasPlace(n), 1
	if array {
		count = e.points
	}
	at := e.builder.Vectors(count).Index
	var tape kernel.Tape
	if array {
		tape = e.pass([]expression.Node{o.A}, nil, []int{at})(e.input, 0, 0, 0)
	} else {
		w := fourier.NewWriter(e.builder)
		w.Store(kernel.Origin, at, e.algebra(w, 0, nil, nil, o.A)[0])
		tape = w.Loop(1)
	}
	e.kept[n], e.before = place{at, array}, append(e.before, part{tape, func(memory []kernel.Vector, lanes int) {
		for i := at; i < at+count; i++ {
			for lane := range lanes {
				memory[i][lane] = o.Apply(memory[i][lane])
			}
		}
	}})
}

// needed returns the nodes that the algebra of some roots takes, operands first.
func (e *evaluator) needed(roots []expression.Node) (nodes []expression.Node) {
	wanted := map[expression.Node]bool{}
	for _, n := range roots {
		wanted[n] = true
	}
	for _, n := range slices.Backward(e.Graph.Below(roots...)) {
		if o := e.Graph.Operation(n); wanted[n] {
			nodes = append(nodes, n)
			for _, operand := range o.Operands() {
				wanted[operand] = wanted[operand] || inKernel(o.Op)
			}
		}
	}
	slices.Reverse(nodes)
	return nodes
}

// series returns where some jets come from.
func (e *evaluator) series(jets []int) (series []fourier.Series) {
	for _, v := range jets {
		field, order, _ := e.jet(v)
		series = append(series, fourier.Series{Offset: e.WithModes(e.modes).Index(field, 0), Modes: e.modes, Derivative: order, Wavenumber: e.Wavenumber()})
	}
	return series
}

// pass evaluates prepared nodes on the grid. The first go into some series, and the
// rest into arrays at some offsets among the pass's first arrays.
func (e *evaluator) pass(roots []expression.Node, outputs []fourier.Series, arrays []int) fourier.Pass {
	var jets []int
	for _, n := range e.needed(roots) {
		if _, kept := e.kept[n]; !kept && e.Graph.Operation(n).Op == expression.Variable {
			jets = append(jets, int(e.Graph.Operation(n).A))
		}
	}
	return e.grid.Pass(e.series(jets), outputs, func(w *fourier.Writer, at int, inputs []fourier.Real) []fourier.Real {
		values := e.algebra(w, at, jets, inputs, roots...)
		for i, offset := range arrays {
			w.Store(fourier.FirstArrays, offset+at, values[len(outputs)+i])
		}
		return values[:len(outputs)]
	})
}

// algebra writes the values of prepared nodes at one point, given those of some jets.
func (e *evaluator) algebra(w *fourier.Writer, at int, jets []int, inputs []fourier.Real, roots ...expression.Node) []fourier.Real {
	values := map[expression.Node]fourier.Real{}
	for _, n := range e.needed(roots) {
		switch o, kept := e.Graph.Operation(n), e.kept[n]; {
		case kept.array:
			values[n] = w.Load(fourier.SecondArrays, kept.position+at)
		case kept.position > 0:
			values[n] = w.Load(kernel.Origin, kept.position)
		case o.Op == expression.Variable:
			values[n] = inputs[slices.Index(jets, int(o.A))]
		case o.Op == expression.Product:
			values[n] = w.Mul(values[o.A], values[o.B])
		case o.Op == expression.Reciprocal:
			values[n] = fourier.Of(w.Block.Div(w.Block.Constant(1), w.Value(values[o.A])))
		case o.Op == expression.Sqrt:
			values[n] = fourier.Of(w.Block.Sqrt(w.Value(values[o.A])))
		default:
			values[n] = w.Constant(o.Constant)
			for _, t := range o.Terms {
				values[n] = w.Add(values[n], values[t.Node].Times(t.Weight))
			}
		}
	}
	results := make([]fourier.Real, len(roots))
	for i, n := range roots {
		results[i] = values[n]
	}
	return results
}

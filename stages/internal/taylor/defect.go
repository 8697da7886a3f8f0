package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// An audit compares the series at the end of a step with the equations there. Their
// difference, the defect, shows an error that the last terms of the series hid by
// being small by chance, as they are near the top of exp(−x⁸).
type audit struct {
	// rows are the outputs of pieces.program to compare: velocities, and then the
	// operands of surfaces. Low polynomials need no audit.
	rows []int
	// evaluate computes the rows, from the values at inputs to those at outputs.
	evaluate        kernel.Routine
	memory          []kernel.Vector
	inputs, outputs []kernel.Slot
	// switches pairs positions in this memory with those in the stepper's.
	switches [][2]int
	// blocks lists for each variable those that share its size.
	blocks [][]int
	// allowed is the largest defect, times the step, relative to the variable's size.
	allowed float64
	errors  []float64
}

func (f *Flow) newAudit(main *compiler, surfaces []surface, order, lowestOrder int, tolerance float64) *audit {
	// The first term left out is about the tolerance, and its derivative order + 1 times that.
	const slack = 8
	a := &audit{
		blocks: make([][]int, f.Dim()), allowed: slack*float64(order+1)*tolerance + 32*epsilon,
		errors: make([]float64, f.Dim()+len(surfaces)),
	}
	for _, block := range f.blocks {
		for _, i := range block {
			a.blocks[i] = block
		}
	}
	var nodes []expression.Node
	degrees := newDegrees(main.graph, f.velocity)
	consider := func(row int, n expression.Node) {
		if degrees.of(n) >= highDegree(lowestOrder) {
			a.rows, nodes = append(a.rows, row), append(nodes, n)
		}
	}
	for i, n := range f.velocity {
		consider(i, n)
	}
	for j, s := range surfaces {
		consider(f.Dim()+j, s.u)
	}
	if len(nodes) == 0 {
		return a
	}
	c := newCompiler(main.graph, f.Dim())
	c.plan(nodes, nil)
	for _, n := range nodes {
		a.outputs = append(a.outputs, c.write(n))
	}
	for _, n := range c.switches {
		a.switches = append(a.switches, [2]int{c.slot(n).Index, main.slot(n).Index})
	}
	a.inputs, a.evaluate, a.memory = c.variables, f.kernel.Compile(c.Expand(c.Operations(), 0, 1)), c.Memory()
	return a
}

// verify halves each step, and takes it again, until its defect is small.
func (s *stepper) verify(steps []float64) {
	const mostHalvings = 200
	a := s.audit
	for halvings, again := 0, true; again; halvings++ {
		again = false
		if len(a.rows) > 0 {
			for i, input := range a.inputs {
				a.memory[input.Index] = s.state[i]
			}
			for _, pair := range a.switches {
				a.memory[pair[0]] = s.memory[pair[1]]
			}
			a.evaluate(a.memory, len(steps))
		}
		for lane, step := range steps {
			if h := math.Abs(step); !(h > 0 && h < math.Inf(1)) || s.plainlySound(lane, h) || s.sound(lane, h) {
				continue
			}
			steps[lane], s.courses[lane].reached, again = coarsen(step/2), none, true
			if halvings == mostHalvings {
				steps[lane] = math.NaN()
			}
		}
		if again {
			copy(s.sizes[:], steps)
			s.sum(s.memory, len(steps))
		}
	}
}

// doubtStartsAtRest marks for the audit each first step in which a variable starts
// at rest. Its series may then begin beyond the last term, even for a low polynomial.
func (s *stepper) doubtStartsAtRest(lanes int) {
	p := &s.parts[0]
	for i := range p.count {
		for lane, v := range s.memory[p.series.Index+i*kernel.Stride+1][:lanes] {
			if v == 0 {
				p.gaps |= s.loaded & (1 << lane)
			}
		}
	}
	s.loaded = 0
}

// plainlySound is the quick test, which makes no allowance for ill-conditioned formulas.
func (s *stepper) plainlySound(lane int, h float64) bool {
	a := s.audit
	for i, row := range a.rows {
		if !(s.excess(row, lane, h, a.memory[a.outputs[i].Index][lane&7]) <= 0) {
			return false
		}
	}
	// A series with gaps is doubtful whatever the equations.
	return s.parts[0].gaps&(1<<lane) == 0
}

// sound compares every row, and allows for the rounding error of its formula.
func (s *stepper) sound(lane int, h float64) bool {
	a, p := s.audit, s.pieces
	s.State(lane, p.x)
	p.program.EvaluateSided(p.before, p.x, s.courses[lane].sides)
	p.program.Errors(a.errors)
	for row, value := range p.before {
		if excess := s.excess(row, lane, h, value); math.IsNaN(excess) || excess > 8*epsilon*a.errors[row] {
			return false
		}
	}
	return true
}

// excess returns by how much the defect of a row exceeds what is allowed.
func (s *stepper) excess(row, lane int, h, value float64) float64 {
	a := s.audit
	if row >= len(s.state) {
		var p polynomial
		f := &s.surfaces[row-len(s.state)]
		f.load(&p, s.memory, lane)
		end, _ := p.at(s.sizes[lane])
		defect := math.Abs(end - value)
		// An error is harmless far from the surface.
		if s.courses[lane].sides[row-len(s.state)]*value > 4*defect {
			return 0
		}
		return defect - a.allowed*(f.size(s.memory, lane)+p.travel(h)+leastSize)
	}
	size := leastSize
	for _, i := range a.blocks[row] {
		size += math.Abs(s.state[i][lane&7]) + math.Abs(s.memory[s.parts[0].series.Index+i*kernel.Stride][lane&7])
	}
	return math.Abs(s.slopes[row][lane&7]-value) - a.allowed*size/(2*h)
}

// leastSize is the size below which a variable no longer keeps its relative accuracy.
const leastSize = 0x1p-200

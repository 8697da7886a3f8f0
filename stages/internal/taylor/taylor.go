// Package taylor integrates equations that are given as expressions, by
// Taylor's method with automatic differentiation (Jorba and Zou, Experimental
// Mathematics 14, 99, 2005).
package taylor

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A Flow is the equation dx/dt = v(x). Several goroutines may share one.
type Flow struct {
	velocity []expression.Node
	blocks   [][]int
	kernel   kernel.Kernel
	graph    *expression.Graph
}

// New returns the flow whose velocity has the given components. The graph must
// not change afterwards.
//
// Each variable's error is held small against its own size, so that one which
// becomes tiny near an invariant subspace keeps its digits. The two variables
// of a plane share one size.
func New(g *expression.Graph, velocity []expression.Node, planes [][2]int) *Flow {
	f := &Flow{velocity: velocity, kernel: kernel.Best(), graph: g}
	for _, plane := range planes {
		f.blocks = append(f.blocks, plane[:])
	}
	for i := range velocity {
		if !slices.ContainsFunc(planes, func(p [2]int) bool { return p[0] == i || p[1] == i }) {
			f.blocks = append(f.blocks, []int{i})
		}
	}
	return f
}

// Dim returns the number of variables.
func (f *Flow) Dim() int { return len(f.velocity) }

// NewStepper compiles the equations, and their linearisation if it is needed.
func (f *Flow) NewStepper(o flow.Options) flow.Stepper {
	s, expand, sum := f.layOut(o)
	s.expand, s.sum = f.kernel.Compile(expand), f.kernel.Compile(sum)
	if s.deferral != nil {
		s.deferral.compile(f.kernel)
	}
	return s
}

// layOut returns a stepper that lacks only its two routines, and their tapes.
func (f *Flow) layOut(o flow.Options) (s *stepper, expand, sum kernel.Tape) {
	// A private graph keeps the order of every sum, and so the bits of every
	// result, independent of which steppers were made before.
	c := newCompiler(f.graph.Clone(), f.Dim())
	s = &stepper{graph: c.graph, equations: f.velocity, tangents: o.Tangents, maxStep: o.MaxStep}
	stateOrder, tangentOrder := order(o.Tolerance), 0
	lowestOrder := stateOrder

	var jacobian [][]entry
	var linear kernel.Tape
	if o.Tangents > 0 {
		jacobian = c.jacobian(f.velocity)
		// A rough Jacobian gets a higher order than its tolerance asks for, so
		// that it does not shorten the steps of an accurate trajectory.
		tangentOrder = min(order(o.TangentTolerance)+1, stateOrder)
		lowestOrder = tangentOrder
	}
	s.guards, s.surfaces = findGuards(c.graph, f.velocity, lowestOrder, o.Tolerance), findSurfaces(c.graph, f.velocity)
	c.plan(f.velocity, jacobian)
	s.keepOperands(c)
	c.advance(f.velocity)
	s.writeOperands(c, stateOrder, o.Tolerance)
	s.parts = []part{newPart(c.Builder, c.variables, f.blocks, stateOrder, o.Tolerance)}
	stateOperations := c.Operations()
	if o.Tangents > 0 {
		matrix := c.linearise(jacobian)
		slots, all := make([]kernel.Slot, f.Dim()*o.Tangents), make([]int, f.Dim()*o.Tangents)
		for i := range all {
			slots[i], all[i] = c.Series(), i
		}
		linear = c.Linear(slots[0], o.Tangents, matrix, tangentOrder)
		s.parts = append(s.parts, newPart(c.Builder, slots, [][]int{all}, tangentOrder, o.TangentTolerance))
	}

	sizes := c.Vectors(1)
	var starts, measures kernel.Tape
	for i, p := range s.parts {
		starts = append(starts, kernel.Start(p.series, p.values, p.count)...)
		measures = append(measures, p.measure...)
		sum = append(sum, kernel.Horner(p.values, p.series, p.count, p.order, sizes, i == 0)...)
	}
	series := slices.Concat(c.Expand(c.Operations(), 0, tangentOrder), c.Expand(stateOperations, tangentOrder, s.parts[0].order))
	expand = slices.Concat(starts, series, linear, measures)
	if len(s.guards)+len(s.surfaces) == 0 && worthDeferring(jacobian, o.Tangents) {
		// Each part has one instruction in starts and in sum, the state's first.
		s.deferral = &deferral{
			resumeTape:   slices.Concat(starts[:1], series, kernel.Resumed(linear, sizes), measures),
			sumStateTape: sum[:1], sumTangentsTape: sum[1:],
		}
	}
	s.memory = c.Memory()
	s.sizes, s.state = &s.memory[sizes.Index], s.memory[s.parts[0].values.Index:][:f.Dim()]
	s.slopes = s.memory[s.parts[0].values.Index+f.Dim():][:f.Dim()]
	s.pieces, s.audit = newPieces(c.graph, f.velocity, s.surfaces), f.newAudit(c, s.surfaces, stateOrder, lowestOrder, o.Tolerance)
	for lane := range s.courses {
		s.courses[lane].sides = make([]float64, len(s.surfaces))
		s.SetState(lane, make([]float64, f.Dim()))
	}
	if o.Tangents > 0 {
		s.vectors = s.memory[s.parts[1].values.Index:][:s.parts[1].count]
	}
	return s, expand, sum
}

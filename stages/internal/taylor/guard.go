package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// The error control reads the last terms of the state's series. They say nothing of
// a function that is flat now and steep later, such as a saturated tanh, or of a
// weak singularity, such as that of sqrt(x² + 1e-12). A guard therefore bounds how
// far the operand u of a function may move in a step: only so far that the terms of
// the function's series are falling where it is cut off.
type guard struct {
	operand
	// node is the function, and u its operand. A high whole power has the op Product.
	node, u  expression.Node
	op       expression.Op
	exponent float64
	// stride is the farthest move of an exponent or an angle.
	stride float64
	// below and above describe the tails, for u < 0 and u > 0, of a function that has them.
	below, above tail
}

// A tail is where a function nears a limit exponentially. There u may move outward
// freely and inward by stride, or to |u| = flat, beyond which the function is constant
// for all purposes.
type tail struct{ stride, flat float64 }

const (
	// reach is the part of the distance to a singularity that a step may cover.
	reach = 0.5
	// The sizes of u at which exp(−|u|) is lost beside 1, is far below the least
	// size that the error control resolves, and is about to underflow.
	lostInRounding, belowNotice, nearUnderflow = 40, 230, 700
)

// newGuard returns the guard of a function, for series of an order and a tolerance.
func newGuard(n expression.Node, o expression.Operation, order int, tolerance float64) guard {
	g := guard{node: n, u: o.A, op: o.Op, exponent: o.Constant, stride: float64(order) / 4}
	vanishing := tail{g.stride, belowNotice}
	// Where the limit is not 0, the distance to it has a rounding error, which a move
	// inward by s multiplies by exp(s).
	rounded := tail{min(g.stride, 2+math.Log(max(1, tolerance/epsilon))), lostInRounding}
	switch o.Op {
	case expression.Exp:
		g.below = tail{g.stride, nearUnderflow}
	case expression.Tanh:
		g.below = tail{rounded.stride / 2, lostInRounding / 2}
		g.above = g.below
	case expression.Sech:
		g.below = tail{rounded.stride, belowNotice}
		g.above = g.below
	case expression.Logistic, expression.Softplus:
		g.below, g.above = vanishing, rounded
	case expression.Bose:
		g.below, g.above = rounded, vanishing
	}
	return g
}

// singularity returns the distance from u to the nearest real point at which the
// function is singular, if it has any.
func (g *guard) singularity(u float64) (float64, bool) {
	switch g.op {
	case expression.Reciprocal, expression.Log, expression.Sqrt, expression.Power, expression.Bose:
		return math.Abs(u), true
	case expression.Asin, expression.Acos:
		return 1 - math.Abs(u), true
	case expression.Tan:
		return math.Abs(math.Remainder(u-math.Pi/2, math.Pi)), true
	}
	return 0, false
}

func (g *guard) tailAt(u float64) *tail {
	if u < 0 {
		return &g.below
	}
	return &g.above
}

// leeway returns how far the operand may move from u, in any direction.
func (g *guard) leeway(u float64) float64 {
	size := math.Abs(u)
	switch g.op {
	case expression.Exp, expression.Sin, expression.Cos, expression.Sinh, expression.Cosh:
		return g.stride
	// The next three have poles on the imaginary axis.
	case expression.Tanh, expression.Sech:
		return min(g.tailAt(u).stride, reach*max(size, math.Pi/2))
	case expression.Logistic, expression.Softplus:
		return min(g.tailAt(u).stride, reach*max(size, math.Pi))
	case expression.Atan:
		return reach * math.Sqrt(u*u+1)
	case expression.Bose:
		return min(g.tailAt(u).stride, reach*size)
	case expression.Power:
		return size * min(reach, g.stride/math.Abs(g.exponent))
	case expression.Product:
		return max(size*min(reach, g.stride/g.exponent), g.above.flat-size)
	}
	distance, _ := g.singularity(u)
	return reach * distance
}

// limit shortens the steps that would take the operand too far, given the travel of
// its series. A step becomes NaN where rounding could carry u over a singularity.
func (g *guard) limit(memory []kernel.Vector, travels *kernel.Vector, steps []float64) {
	const indistinct = 32 * epsilon
	scale := math.Abs(g.weight)
	for lane, step := range steps {
		if !(math.Abs(step) > 0) {
			continue
		}
		u := g.value(memory, lane)
		if distance, singular := g.singularity(u); singular && !(distance > indistinct*g.size(memory, lane)) {
			steps[lane] = math.NaN()
		} else if leeway := g.leeway(u); !(scale*travels[lane&7] <= leeway) {
			var p polynomial
			g.load(&p, memory, lane)
			if h := g.longest(&p, leeway, step); !(h >= math.Abs(step)) {
				steps[lane] = math.Copysign(coarsen(h), step)
			}
		}
	}
}

// longest returns the size of the longest step up to the given one, where the
// operand has the series p.
func (g *guard) longest(p *polynomial, leeway, step float64) float64 {
	u, h := p.c[0], math.Abs(step)
	if !(p.travel(0) == 0 && leeway > 0) {
		return math.NaN()
	}
	t := g.tailAt(u)
	depth, side := math.Abs(u), math.Copysign(1, u)
	if g.op == expression.Exp {
		t, depth, side = &g.below, -u, -1
	} else if t.stride == 0 || depth < max(2*leeway, 1) {
		return p.confine(h, leeway)
	}
	// Deep in a tail u is huge, and so is its error, which would hide a narrow pulse.
	// So the tail is climbed in stages, and the series of u must be good to a part of what is left.
	const stage, spread = 64, 1e6
	goal := max(t.flat, depth/stage)
	margin, accuracy := max(leeway, depth-goal), max(leeway, goal-t.flat)/4
	h = p.confine(h, min(spread*accuracy, huge))
	for before, last := p.tail(h); before+last > accuracy; before, last = p.tail(h) {
		h = p.shorten(h, (before+last)/accuracy)
	}
	if fraction, found := p.exit(margin, side, math.Copysign(h, step)); found {
		return fraction * h
	}
	return h
}

// huge bounds the terms of a polynomial whose roots are sought, so that nothing overflows.
const huge = 1e295

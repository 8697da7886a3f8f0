package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A surface is where the operand u of abs, sign, min or max is zero. Each lane
// remembers its side of it, and takes the series of that side's smooth equations.
// A step ends where it first reaches a surface, and the lane then changes sides.
type surface struct {
	operand
	// node is a switch on the surface, and u its operand.
	node, u expression.Node
	// jumps says that the equations may be discontinuous here. Otherwise they have a kink.
	jumps bool
	// sign and side are the positions in memory of its Sign and its Side, or −1.
	sign, side int
	// dependents are the surfaces whose operands jump here.
	dependents []int
	// precision holds the largest ratios of the last two terms of u's series to its size.
	precision [2]float64
}

// A course is what a lane remembers from step to step.
type course struct {
	// fresh says that its state was set, and it has not moved since.
	fresh bool
	// sides holds −1 or 1 for each surface, or 0 while the lane stays on it.
	sides []float64
	// reached is the surface at which the step ends, or none.
	reached int
	// carried is a surface just ahead whose jump the tangent vectors have made already, or none.
	carried int
	// stuck is a surface that the lane cannot leave, or none.
	stuck int
	// approaches counts the steps in a row that stopped short of a surface, to see it better.
	approaches int
	// pace is the last step that was a number.
	pace float64
}

const none = -1

// limit ends each step where it first reaches this surface, which is number j.
func (f *surface) limit(j int, memory []kernel.Vector, travels *kernel.Vector, steps []float64, courses []course) {
	scale := math.Abs(f.weight)
	if !f.straight {
		// The terms that the series of u leaves out are less than those it has.
		scale *= 2
	}
	for lane, step := range steps {
		c := &courses[lane]
		if !(math.Abs(step) > 0) || scale*travels[lane&7] < c.sides[j]*f.value(memory, lane) {
			continue
		}
		var p polynomial
		f.load(&p, memory, lane)
		size := f.size(memory, lane)
		if !(p.travel(0) == 0 && size < math.Inf(1)) {
			steps[lane] = math.NaN()
			continue
		}
		if !f.straight || !(travels[lane&7] < huge) {
			if h := f.resolved(&p, size, math.Abs(step)); h < math.Abs(step) {
				step, c.reached = math.Copysign(coarsen(h), step), none
			}
		}
		steps[lane] = f.cut(j, &p, size, step, c)
	}
}

// resolved shortens h until the series p of u is as accurate as the state's.
func (f *surface) resolved(p *polynomial, size, h float64) float64 {
	h = p.confine(h, huge)
	for {
		before, last := p.tail(h)
		excess := max(before/f.precision[0], last/f.precision[1]) / (size + p.travel(h) + leastSize)
		if !(excess > 1) {
			return h
		}
		h = p.shorten(h, excess)
	}
}

// cut returns the part of a step that lies before the surface.
func (f *surface) cut(j int, p *polynomial, size, step float64, c *course) float64 {
	side := c.sides[j]
	if side == 0 {
		if departure(p, step) == 0 {
			return step
		}
		c.reached = j
		return 0
	}
	// The lane goes past the surface by its rounding error, so that one which only
	// grazes it, or rests on it, does not change sides back and forth.
	fraction, found := p.exit(max(side*p.c[0], 0)+epsilon*size, side, step)
	if !found {
		return step
	}
	step, c.reached = fraction*step, j
	// A shallow crossing, seen from afar, is blurred by the rounding of large terms.
	const shallow, mostApproaches = 16, 16
	if f.jumps && !f.straight && c.approaches < mostApproaches {
		if _, slope := p.at(step); shallow*math.Abs(slope*step) < p.travel(math.Abs(step)) {
			c.reached, c.approaches = none, c.approaches+1
			return coarsen(step * 7 / 8)
		}
	}
	c.approaches = 0
	return step
}

// departure returns the sign that p takes first as t goes from 0 toward step.
func departure(p *polynomial, step float64) float64 {
	direction := 1.0
	for _, c := range p.c[:p.degree+1] {
		if c != 0 {
			return math.Copysign(1, c*direction)
		}
		direction *= math.Copysign(1, step)
	}
	return 0
}

// store tells the kernel a lane's side.
func (f *surface) store(memory []kernel.Vector, lane int, side float64) {
	if f.sign != none {
		memory[f.sign][lane] = side
	}
	if f.side != none {
		memory[f.side][lane] = math.Copysign(1, side)
	}
}

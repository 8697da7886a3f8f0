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
	// approaching says that the step stops short of a surface, to see it better, and
	// approaches counts such steps in a row.
	approaching bool
	approaches  int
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
		travel := p.travel(h)
		excess := max(before/f.precision[0], last/f.precision[1]) / (size + travel + leastSize)
		if size > 0 {
			// Nor may its terms be so large that their rounding blurs its roots.
			excess = max(excess, travel/(blur*size+2*math.Abs(p.c[1])*h+leastSize))
		}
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
	margin := max(side*p.c[0], 0)
	if size > 0 {
		margin += epsilon*size + leastSize
	}
	fraction, found := p.exit(margin, side, step)
	if !f.straight && c.approaches < mostApproaches {
		if short, ok := f.approach(p, size, side, step, fraction, found); ok {
			c.reached, c.approaching = none, true
			return coarsen(short)
		}
	}
	if !found {
		return step
	}
	c.reached = j
	return fraction * step
}

const (
	// blur is the factor by which rounding may be magnified in locating a surface.
	blur = 16
	// mostApproaches ends the approach to a multiple root, which never looks any better.
	mostApproaches = 100
)

// approach returns a step that stops short of a curved surface, if that is needed to
// see it well. From afar, the errors of large terms blur a shallow crossing, and hide
// a thin layer such as that of sign(1 − (1000·x)⁸).
func (f *surface) approach(p *polynomial, size, side, step, fraction float64, crosses bool) (float64, bool) {
	if crosses {
		if _, slope := p.at(fraction * step); blur*math.Abs(slope*fraction*step) >= p.travel(math.Abs(fraction*step)) {
			return 0, false
		}
	}
	if height := side * p.c[0]; height > size/4 && (f.offset != 0 || len(f.parts) > 0) {
		if near, found := p.exit(height-size/blur, side, step); found {
			return near * step, true
		}
	}
	return fraction * step * 7 / 8, crosses && f.jumps && fraction > 0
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

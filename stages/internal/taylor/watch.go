package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// keepOperands has the compiler store the series that the guards and surfaces read.
func (s *stepper) keepOperands(c *compiler) {
	for _, g := range s.guards {
		c.keep(g.u)
	}
	for _, f := range s.surfaces {
		c.keep(f.u)
	}
}

// writeOperands puts those series on the tape, and notes where they and the switches lie.
func (s *stepper) writeOperands(c *compiler, order int, tolerance float64) {
	for i := range s.guards {
		s.guards[i].operand = c.operand(s.guards[i].u, order)
	}
	for j := range s.surfaces {
		f := &s.surfaces[j]
		f.operand = c.operand(f.u, order)
		for i := range f.precision {
			f.precision[i] = math.Pow(tolerance, float64(f.degree-1+i)/float64(f.degree+1))
		}
	}
	c.writeSlopes()
	for j := range s.surfaces {
		f := &s.surfaces[j]
		for _, n := range c.switches {
			if o := c.graph.Operation(n); o.A == f.u && o.Op == expression.Sign {
				f.sign = c.slot(n).Index
			} else if o.A == f.u {
				f.side = c.slot(n).Index
			}
		}
	}
}

// watchedStep is Step for equations with guards or surfaces.
func (s *stepper) watchedStep(all *[flow.Lanes]float64, lanes int) {
	// The powers of a step up to this long do not overflow.
	const longest = 0x1p40
	steps, asked := all[:lanes], *all
	for lane, step := range steps {
		c := &s.courses[lane]
		if c.fresh && step != 0 && len(s.surfaces) > 0 {
			s.start(lane, math.Copysign(1, step))
			c.fresh = false
		}
	}
	// A lane that is on a surface may have to change sides before it can move. Then
	// the series are computed again, which leaves those of the other lanes as they were.
	for round, again := 0, true; again; round++ {
		for lane := range steps {
			c := &s.courses[lane]
			steps[lane], c.reached = asked[lane], none
			if math.Abs(steps[lane]) > longest {
				steps[lane] = math.Copysign(longest, steps[lane])
			}
			if c.stuck != none {
				steps[lane] = math.NaN()
			}
		}
		s.propose(steps)
		s.watch(steps)
		again = false
		for lane, step := range steps {
			if c := &s.courses[lane]; step == 0 && c.reached != none {
				again = true
				if s.leave(lane, math.Copysign(1, asked[lane])); round > 4*len(s.surfaces) {
					c.stuck = c.reached
				}
			}
		}
	}
	s.take(all, lanes)
	for lane, step := range steps {
		if c, direction := &s.courses[lane], math.Copysign(1, step); math.Abs(step) > 0 {
			if c.approaches++; !c.approaching {
				c.approaches = 0
			}
			c.pace, c.approaching = step, false
			if c.reached != none {
				s.cross(lane, c.reached, -c.sides[c.reached], direction)
			} else if s.pieces.jumps && step == asked[lane] {
				s.anticipate(lane, direction)
			}
		}
	}
}

// watch shortens the steps to what every guard and surface allows.
func (s *stepper) watch(steps []float64) {
	// Steps only shrink, so the travels of a series serve all operands in a row that share it.
	var travels kernel.Vector
	series := none
	measure := func(o *operand) {
		if o.series != series {
			series = o.series
			o.travels(&travels, s.memory, steps)
		}
	}
	for i := range s.guards {
		measure(&s.guards[i].operand)
		s.guards[i].limit(s.memory, &travels, steps)
	}
	for j := range s.surfaces {
		measure(&s.surfaces[j].operand)
		s.surfaces[j].limit(j, s.memory, &travels, steps, s.courses[:])
	}
}

// leave takes a lane that starts its step on a surface to the side that it moves toward.
func (s *stepper) leave(lane int, direction float64) {
	c := &s.courses[lane]
	side := -c.sides[c.reached]
	if side == 0 {
		var p polynomial
		s.surfaces[c.reached].load(&p, s.memory, lane)
		side = departure(&p, direction)
	}
	s.cross(lane, c.reached, side, direction)
}

package model

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// buildClock makes the time one more coordinate, if the equations have it. With
// a forcing period it is an angle, and a forced system then needs no method of its own.
func (c *compilation) buildClock() {
	if c.Discrete {
		c.Tick = 1
	}
	for i, symbol := range slices.Concat(c.Invariants, c.Syzygies) {
		key := "invariants"
		if i >= len(c.Invariants) {
			key = "syzygies"
		}
		if symbol.Timed && !c.Clocked {
			c.report([]string{key, symbol.Name}, "%s depends on the time t, which the equations do not", symbol.Name)
		}
	}
	if c.Clocked && c.Names.domain == nil {
		c.Equations = append(c.Equations, c.advanced(c.Names.Graph, len(c.Variables), c.Names.Graph.Constant(1)))
	}
	if c.spec.ForcingPeriod == nil {
		return
	}
	path := []string{"forcing_period"}
	built, err := c.Names.buildMean(*c.spec.ForcingPeriod, c.find)
	switch period, constant := c.Names.Graph.Value(built.Node); {
	case err != nil:
		c.add(problemIn(err, path...))
	case !constant || !(period > 0):
		c.report(path, "the forcing period is a positive number, or a formula in the parameters such as 2*pi/omega, and %s is not", c.spec.ForcingPeriod)
	case c.Discrete && period != math.Trunc(period):
		c.report(path, "the forcing period of a map is a whole number of iterations, not %g", period)
	case !c.Clocked && len(c.problems) == 0:
		c.report(path, "the equations do not have the time t in them, so they are not forced; write the forcing in t, or remove forcing_period")
	default:
		c.Tick = period
		c.Group.Angles = append(c.Group.Angles, symmetry.Angle{Index: len(c.Variables), Period: period})
	}
}

// checkAngles checks that the equations repeat with each angle, the clock included.
func (c *compilation) checkAngles() {
	if len(c.Equations) == 0 || len(c.Group.Angles) == 0 {
		return
	}
	// The image of an angle under a map may gain whole turns; a velocity may not.
	var modulo []symmetry.Angle
	if c.Discrete {
		modulo = c.Group.Angles
	}
	program := c.Names.Graph.Compile(c.Equations...)
	width := c.Dim()
	if c.Names.domain != nil {
		width = c.Names.domain.Width()
	}
	for _, a := range c.Group.Angles {
		// Every site of a ring has the same equations, so the first speaks for all.
		if a.Index%c.Names.ring.count() != 0 {
			continue
		}
		switch breakers := a.Breakers(program, width, len(c.Equations), modulo); {
		case len(breakers) == 0:
		case a.Index == len(c.Variables):
			c.report([]string{"forcing_period"}, "the equation for %s does not repeat after a time of %.15g; "+
				"give the period exactly, as a formula such as 2*pi/omega, or remove it if the forcing is not periodic", c.rulePath(breakers[0])[1], a.Period)
		default:
			c.report(c.rulePath(breakers[0]), "%s is listed under angles, but the equation for %s changes when it grows by 2π",
				c.Variables[a.Index], c.Variables[breakers[0]])
		}
	}
}

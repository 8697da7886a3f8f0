package spectral

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A judge measures the error of a step, by comparing it with two of half its length.
// An error in a mode that is damped faster than the state moves is soon forgotten,
// and does not add up as the others do, so it counts for that much less.
type judge struct {
	*Equation
	stepper *stepper
	// peaks holds the largest size of each field so far.
	peaks, whole, halves []float64
	// growths holds the linear part's growth rate for each mode.
	growths []float64
}

func (e *Equation) newJudge(b build) *judge {
	s := e.newStepper(b, b.modes)
	j := &judge{e, s, make([]float64, e.Fields), make([]float64, s.Dim()), make([]float64, s.Dim()), make([]float64, b.modes+1)}
	linear := e.linearPart(b.stiffness)
	for mode := range j.growths {
		j.growths[mode], _ = linear.growth(e.Fields, float64(mode)*e.Wavenumber())
	}
	return j
}

// size returns the root mean square of a field in x. A
// conserved mean is no part of the motion, and counts only for its rounding error.
func (j *judge) size(field int, x []float64) float64 {
	d, square := j.stepper.domain, 0.0
	for i := d.Index(field, 0); i < d.Index(field+1, 0); i++ {
		switch part := x[i]; {
		case i >= d.Index(field, 1):
			square += 2 * part * part
		case j.Conserved[field]:
			square += 1e-4 * part * part
		default:
			square += part * part
		}
	}
	return math.Sqrt(square)
}

// sizes returns those by which the fields' errors are measured at a state. A field
// that passes through 0, or is only beginning to grow, is not held to its own size.
func (j *judge) sizes(x []float64) (sizes [MaxFields]float64) {
	largest := 1e-140
	for field := range j.Fields {
		if sizes[field] = j.size(field, x); sizes[field] < math.Inf(1) {
			largest = max(largest, sizes[field])
		}
	}
	for field, peak := range j.peaks {
		sizes[field] = max(sizes[field], 1e-3*peak, 1e-6*largest)
	}
	return sizes
}

// relative returns the size of a change in a state, in the field where it matters most.
func (j *judge) relative(change, x []float64) (worst float64) {
	sizes := j.sizes(x)
	for field := range j.Fields {
		worst = max(worst, j.size(field, change)/sizes[field])
	}
	return worst
}

// rate returns the speed of a state, relative to its size.
func (j *judge) rate(x []float64) float64 {
	j.stepper.Velocity(j.whole, x)
	return j.relative(j.whole, x)
}

// error returns the largest relative error of a step from any of some states.
func (j *judge) error(h float64, states ...[]float64) (worst float64) {
	const leastShare = 1e-3
	for _, x := range states {
		rate := j.rate(x)
		j.stepper.SetState(0, x)
		j.stepper.SetState(1, x)
		j.stepper.Step(&[flow.Lanes]float64{h, h / 2})
		j.stepper.State(0, j.whole)
		j.stepper.Step(&[flow.Lanes]float64{0, h / 2})
		j.stepper.State(1, j.halves)
		for i := range j.stepper.coefficients {
			j.whole[i] -= j.halves[i]
			if damping := -j.growths[i/2%len(j.growths)]; damping > rate {
				j.whole[i] *= max(rate/damping, leastShare)
			}
		}
		worst = max(worst, j.relative(j.whole, j.halves))
	}
	if math.IsNaN(worst) {
		return math.Inf(1)
	}
	return worst
}

// step returns the longest step between two bounds that keeps to a tolerance at some states.
func (j *judge) step(tolerance, shortest, longest float64, states [][]float64) float64 {
	if j.error(longest, states...) <= tolerance {
		return longest
	}
	for longest > 1.02*shortest {
		if h := math.Sqrt(shortest * longest); j.error(h, states...) <= tolerance {
			shortest = h
		} else {
			longest = h
		}
	}
	return shortest
}

// A cautious flow halves its step wherever that errs by more than a tolerance, and
// doubles it again when it can. It steps only lane 0, forward.
type cautious struct {
	discretisation
	tolerance float64
	// A step is halved at most deepest times, and one that passes is trusted for patience more.
	deepest, patience int
}

func (c cautious) NewStepper(o flow.Options) flow.Stepper {
	b := c.build(o)
	return &cautiousStepper{stepper: c.newStepper(b, c.modes), flow: c, judge: c.newJudge(b), x: make([]float64, c.Dim())}
}

type cautiousStepper struct {
	*stepper
	flow  cautious
	judge *judge
	x     []float64
	// The step has been halved depth times. elapsed counts the shortest possible steps.
	depth, trusted int
	elapsed        uint64
}

func (c *cautiousStepper) Step(steps *[flow.Lanes]float64) {
	length := func() float64 { return min(steps[0], math.Ldexp(c.forward, -c.depth)) }
	span := func() uint64 { return 1 << (c.flow.deepest - c.depth) }
	// Steps grow only where they stay in time with the longest ones.
	aligned := c.depth > 0 && c.elapsed%(2*span()) == 0
	if c.trusted--; c.trusted < 0 || aligned {
		c.State(0, c.x)
		for field, peak := range c.judge.peaks {
			c.judge.peaks[field] = max(peak, c.judge.size(field, c.x))
		}
		err := c.judge.error(length(), c.x)
		if aligned && 40*err < c.flow.tolerance {
			c.depth--
			err = c.judge.error(length(), c.x)
		}
		for err > c.flow.tolerance && c.depth < c.flow.deepest {
			c.depth++
			err = c.judge.error(length(), c.x)
		}
		c.trusted = c.flow.patience
	}
	steps[0], c.elapsed = length(), c.elapsed+span()
	c.stepper.Step(steps)
}

// Cautious returns the flow for one trajectory. That may begin far from where it
// settles, and need shorter steps there, unless the step has been dictated.
func (e *Equation) Cautious(s flow.Stepping) flow.Flow {
	d := discretisation{e, e.Modes, e.Modes, s, 1}
	if s.Grid.Tolerance == 0 {
		return d
	}
	return cautious{d, 10 * s.Grid.Tolerance, 10, 15}
}

package stages

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

// A stableCycle is the failure of a system that has one. The multiplier is the modulus of
// its leading one, and reached says that the trajectory was seen to settle on it.
type stableCycle struct {
	length             int
	period, multiplier float64
	reached            bool
}

func (e stableCycle) Error() string {
	cycle := fmt.Sprintf("a stable cycle of length %d, with period %.7g and |Λ| = %.2g", e.length, e.period, e.multiplier)
	if e.reached {
		return "the trajectory is not chaotic: it settles on " + cycle + "; try other parameters"
	}
	return "the return map has " + cycle + ". The trajectory has not settled on it yet, but may, as in a periodic window; try other parameters"
}

// A crossingOrbit is a trajectory's consecutive crossings, with their times.
type crossingOrbit struct {
	sys       *model.System
	crossings result.Crossings
	points    [][]float64
	times     []float64
}

// newCrossingOrbit returns the crossings, unless they settle down or drift away.
func newCrossingOrbit(sys *model.System, c result.Crossings, extend bool) (crossingOrbit, error) {
	o := crossingOrbit{sys, c, list.Make(c.Samples.Len(), c.Samples.Point), slices.Clone(c.Samples.Times)}
	if len(sys.Variables) == 1 && c.Measured && !sys.Discrete {
		return o, errors.New("one signal alone gives no return map, since all its crossings of a level are the same point; " +
			"give the system three variables, and name the column under signal in read_trajectory, which makes them its delay coordinates")
	}
	if extend {
		if err := o.extend(); err != nil {
			return o, o.illustrate(err)
		}
	}
	return o, o.illustrate(cmp.Or(o.recurrence(), o.drift()))
}

// extend continues a short trajectory, so that its length decides nothing.
func (o *crossingOrbit) extend() error {
	const enough = 600
	returner := o.returner()
	for last := len(o.points) - 1; last+1 < enough; last++ {
		flight := returner.Fly(o.points[last])[0]
		if flight.Err != nil {
			return nameEscape(o.sys, o.points[0], fmt.Errorf("after %d crossings %w; it escapes, or its attractor does not cross this section", last+1, flight.Err))
		}
		o.sys.Group.Wrap(flight.End)
		o.points, o.times = append(o.points, slices.Clone(flight.End)), append(o.times, o.times[last]+flight.Time)
	}
	return nil
}

func (o crossingOrbit) motion() flow.System { return o.sys.Motion(o.crossings.Section.Stepping) }

func (o crossingOrbit) section() poincare.Section { return o.crossings.Section.Compile(o.sys) }

func (o crossingOrbit) returner() *poincare.Returner { return o.section().NewReturner(o.motion()) }

// illustrate gives an error, unless it is nil, the picture of the crossings.
func (o crossingOrbit) illustrate(err error) error {
	if err == nil {
		return nil
	}
	return runner.Illustrate(err, views.SectionFigures(o.sys, o.crossings)...)
}

// drift names a variable that keeps growing.
func (o crossingOrbit) drift() error {
	if o.crossings.Measured || len(o.points) < interval.LeastCrossings {
		return nil
	}
	j := attractor.Drifter(o.motion(), slices.Concat(o.points...))
	if j < 0 || j >= len(o.sys.Variables) {
		return nil
	}
	// A slow transient may drift too, but not by far more than the variable swings in a flight.
	first, last, swing := o.points[0], o.points[len(o.points)-1], 0.0
	for state := range slices.Chunk(o.returner().Fly(last)[0].States, len(last)) {
		swing = max(swing, math.Abs(state[j]-last[j]))
	}
	if math.Abs(last[j]-first[j]) < 10*swing {
		return nil
	}
	return fmt.Errorf("%s grows without bound, going from %.6g to %.6g, so the crossings never return and have no map; "+
		"if it is an angle, list it under angles, and if it is a clock, write t in its place and give forcing_period",
		o.sys.Variables[j], first[j], last[j])
}

// recurrence says what the crossings settle on, if they do.
func (o crossingOrbit) recurrence() error {
	last, length := len(o.points)-1, interval.StablePeriod(o.points, o.sys.Group)
	if length == 0 {
		return nil
	}
	period := o.times[last] - o.times[last-length]
	if o.crossings.Measured {
		return fmt.Errorf("the crossings repeat themselves, or tend to, after %d of them and a time of %.7g, so they fill no curve", length, period)
	}
	// Crossings also converge on an equilibrium that lies on the section; then the flow slows down.
	motion := o.motion()
	if halfway := last - last/2/length*length; motion.Autonomous() && o.speed(last) < max(o.speed(halfway)/2, 1e-7*o.speed(0)) {
		return fmt.Errorf("the trajectory is not chaotic: it spirals into the equilibrium of the reduced flow near %.6g; try other parameters", o.points[last])
	}
	const neutral = 1e-5
	cycle, closes := o.closeCycle(o.points[last+1-length:])
	switch {
	case !closes || math.Abs(cycle.period/period-1) > 0.01:
	case cycle.multiplier < 1-neutral:
		cycle.reached = true
		return cycle
	case cycle.multiplier > 1+neutral && o.sys.Group.Distance(o.points[last], o.points[last-length]) == 0:
		return fmt.Errorf("the trajectory stays on a cycle of length %d, though that is unstable, with |Λ| = %.3g: it started there, or rounding "+
			"has put it there, as it does for a map whose slope is a power of 2; change the start, or a parameter in its last digits", length, cycle.multiplier)
	}
	return nil
}

// speed is that of the reduced flow at crossing i.
func (o crossingOrbit) speed(i int) float64 {
	velocity := make([]float64, o.sys.Dim())
	o.motion().NewStepper(flow.Options{Tolerance: flow.Rounding}).Velocity(velocity, o.points[i])
	o.sys.Slice(o.crossings.Section.Template).ReduceVelocity(velocity, o.points[i], symmetry.Identity)
	return floats.Norm(velocity, 2)
}

// closeCycle refines the cycle through about some consecutive points of the section, and
// finds its leading multiplier, which need not be stable.
func (o crossingOrbit) closeCycle(points [][]float64) (_ stableCycle, closes bool) {
	motion := o.motion()
	solver := shooting.NewSectionSolver(motion, o.section())
	if solver.Guess(slices.Concat(points...), slices.Repeat([]int{2}, len(points))) != nil || solver.Refine(40, 1e-9, true) != nil {
		return stableCycle{}, false
	}
	spectrum, err := newSpectrometer(motion, nil, motion.Leading)(*solver.Orbit())
	if err != nil || len(spectrum.Transverse) == 0 {
		return stableCycle{}, false
	}
	return stableCycle{length: len(points), period: solver.Orbit().Period(), multiplier: math.Exp(spectrum.Transverse[0].Log)}, true
}

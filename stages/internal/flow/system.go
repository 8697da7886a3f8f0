package flow

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A System is all that the methods for orbits and exponents know of a dynamical
// system, whether it is a flow, a forced flow, a map or a field.
type System struct {
	Flow
	Group symmetry.Group
	// Discrete says that the system is a map, whose every step has length 1.
	Discrete bool
	// Clocked says that the system depends on the time, which is then its last
	// coordinate, the clock.
	Clocked bool
	// Tick is the time of which every cycle's period is a multiple: 1 for a map,
	// and the forcing period. It is 0 where a period may be any number.
	Tick float64
	// Fixed lists the coordinates that no perturbation moves, such as the clock.
	Fixed []int
	// Units lists sets of coordinates whose sizes are to be compared with each
	// other, as those of a plane are. Any other coordinate has a unit of its own.
	Units [][]int
	// Size is the usual size of a coordinate, or 0 where that is not known.
	Size float64

	// Coarse, if not nil, stands in for the system where a few digits are enough.
	Coarse *Coarse
	// Rival, if not nil, discretises the same equations in another way, on the
	// same coordinates. Its distance from Flow estimates the error of Flow.
	Rival Flow
	// Leading, if not 0, is the number of a cycle's multipliers that are wanted by
	// default, because the whole spectrum is too long to compute unasked.
	Leading int
}

// A Coarse system is a cheap approximation, on part of the coordinates. Those
// that it leaves out must be strongly damped.
type Coarse struct {
	System
	// Kept holds, for each of its coordinates, the position in the full state.
	Kept []int
}

// Autonomous reports whether a shift in time takes solutions to solutions, which
// makes the velocity a marginal direction.
func (s *System) Autonomous() bool { return !s.Discrete && !s.Clocked }

// Marginal returns the number of directions that neither grow nor shrink along
// any bounded orbit: the velocity of an autonomous flow, and a rotation's tangent.
func (s *System) Marginal() (count int) {
	if s.Autonomous() {
		count++
	}
	if s.Group.Continuous() {
		count++
	}
	return count
}

// MarginalDirections stores those directions at x in dst, one after another.
func (s *System) MarginalDirections(dst []float64, stepper Stepper, x []float64) {
	if s.Autonomous() {
		stepper.Velocity(dst[:len(x)], x)
		dst = dst[len(x):]
	}
	if s.Group.Continuous() {
		s.Group.Tangent(dst[:len(x)], x)
	}
}

// Free lists the coordinates that are not fixed. There is an exponent for each.
func (s *System) Free() (free []int) {
	for i := range s.Dim() {
		if !slices.Contains(s.Fixed, i) {
			free = append(free, i)
		}
	}
	return free
}

// Rough returns the coarse system, which is the system itself if it has none.
func (s *System) Rough() Coarse {
	if s.Coarse != nil {
		return *s.Coarse
	}
	kept := make([]int, s.Dim())
	for i := range kept {
		kept[i] = i
	}
	return Coarse{*s, kept}
}

// Restrict returns consecutive points of dimension dim in the coarse coordinates.
func (c *Coarse) Restrict(points []float64, dim int) (coarse []float64) {
	for x := range slices.Chunk(points, dim) {
		for _, i := range c.Kept {
			coarse = append(coarse, x[i])
		}
	}
	return coarse
}

// Extend returns consecutive coarse points in dimension dim, with 0 for what they lack.
func (c *Coarse) Extend(coarse []float64, dim int) []float64 {
	points := make([]float64, len(coarse)/len(c.Kept)*dim)
	for k, x := range coarse {
		points[k/len(c.Kept)*dim+c.Kept[k%len(c.Kept)]] = x
	}
	return points
}

// Limit returns the flow with no step longer than maxStep, unless that is 0.
func Limit(f Flow, maxStep float64) Flow { return limited{f, maxStep} }

type limited struct {
	Flow
	maxStep float64
}

func (l limited) NewStepper(o Options) Stepper {
	if o.MaxStep == 0 {
		o.MaxStep = l.maxStep
	}
	return l.Flow.NewStepper(o)
}

// ToTick returns the time from a point to the next multiple of the tick, or 0 if
// the system has no clock.
func (s *System) ToTick(x []float64) float64 {
	if !s.Clocked || s.Tick == 0 {
		return 0
	}
	clock := x[len(x)-1]
	return max(s.Tick*math.Ceil(clock/s.Tick-1e-9)-clock, 0)
}

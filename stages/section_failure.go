package stages

import (
	"fmt"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// restingPoint returns the equilibrium on which a trajectory settles, or nil. The
// fixed point of a map or of a strobe is a cycle, and has its crossings.
func restingPoint(sys *model.System, t *result.Trajectory) []float64 {
	if sys.Discrete || sys.Clocked {
		return nil
	}
	rest := t.Samples.Rest(nil)
	if rest == nil || t.Measured {
		return rest
	}
	velocity := make([]float64, len(rest))
	sys.Motion(t.Stepping).NewStepper(flow.Options{Tolerance: flow.Rounding}).Velocity(velocity, rest)
	sys.Slice(t.Template).ReduceVelocity(velocity, rest, symmetry.Identity)
	return t.Samples.Rest(velocity)
}

func settled(sys *model.System, rest []float64) error {
	where := "the equilibrium"
	if sys.Group.Continuous() {
		where += " of the reduced flow"
	}
	return fmt.Errorf("the trajectory is not chaotic: it settles on %s at %s; try another start or other parameters", where, flow.Describe(rest))
}

// neverCrossed explains a section without crossings.
func neverCrossed(sys *model.System, t *result.Trajectory, s result.Surface, leaps int) error {
	if s.Strobe {
		return fmt.Errorf("the section is never crossed: the trajectory ends before the strobe's next multiple of %g; integrate for longer", sys.Tick)
	}
	name, direction, other := s.Formula, "rising", "falling"
	if name == "" {
		name = "the distance from the plane"
	}
	if s.Falling {
		direction, other, s.Falling = other, direction, false
	}
	extent, err := scanners(sys, t, s)().Extent()
	if err != nil {
		return err
	}
	ranges := fmt.Sprintf("the section is never crossed: along the trajectory %s ranges from %.6g to %.6g", name, extent.Low, extent.High)
	switch {
	case extent.Low > extent.High:
		return fmt.Errorf("the section is never crossed: %s is undefined all along the trajectory", name)
	case leaps > 0:
		return fmt.Errorf("%s, but passes 0 only by a jump or through a pole, %s; give a surface that is continuous there", ranges, howOften(leaps))
	case extent.Low < 0 && extent.High > 0 && !s.Both:
		return fmt.Errorf("%s, but is never %s through 0; try direction: %s, or integrate for longer", ranges, direction, other)
	}
	return fmt.Errorf("%s, and never passes through 0; move the surface into that range, or integrate for longer", ranges)
}

func howOften(count int) string {
	if count == 1 {
		return "once"
	}
	return fmt.Sprint(count, " times")
}

package stages

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

// notChaotic is the failure of a flow whose attractor is a cycle.
type notChaotic struct {
	crossings int
	period    float64
}

func (e notChaotic) Error() string {
	return fmt.Sprintf("the flow is not chaotic here: it settles on a stable cycle of length %d, with period %.7g; try other parameters", e.crossings, e.period)
}

// stableCycle times the cycle through consecutive points of the section.
func stableCycle(returner *poincare.Returner, points [][]float64) error {
	failure := notChaotic{crossings: len(points)}
	for _, flight := range returner.Fly(slices.Concat(points...)) {
		failure.period += flight.Time
	}
	return failure
}

// chaoticOrbit returns the crossings, unless they settle down. With the flow it
// first continues a short trajectory, so that its length decides nothing.
func chaoticOrbit(sys *model.System, c result.Crossings, withFlow bool) ([][]float64, error) {
	const enough = 600
	orbit, times := list.Make(c.Samples.Len(), c.Samples.Point), slices.Clone(c.Samples.Times)
	if withFlow {
		returner := c.Section.Compile(sys).NewReturner(sys.Motion(c.Section.Stepping))
		for len(orbit) < enough {
			flight := returner.Fly(orbit[len(orbit)-1])[0]
			if flight.Err != nil {
				return nil, fmt.Errorf("after %d crossings %w; the flow is not chaotic here, or its attractor does not cross this section", len(orbit), flight.Err)
			}
			orbit, times = append(orbit, slices.Clone(flight.End)), append(times, times[len(times)-1]+flight.Time)
		}
	}
	last, period := len(orbit)-1, unimodal.StablePeriod(orbit, sys.Group)
	if period == 0 {
		return orbit, nil
	}
	// Crossings also converge on an equilibrium that lies on the section; then the flow slows down.
	speed := func(i int) float64 { return reducedSpeed(sys, c.Section, orbit[i]) }
	halfway := last - last/2/period*period
	if withFlow && speed(last) < max(speed(halfway)/2, 1e-7*speed(0)) {
		return nil, fmt.Errorf("the flow is not chaotic here: it spirals into the equilibrium of the reduced flow near %.6g; "+
			"try other parameters", orbit[last])
	}
	return nil, notChaotic{period, times[last] - times[last-period]}
}

func reducedSpeed(sys *model.System, s result.Surface, point []float64) float64 {
	velocity := make([]float64, sys.Dim())
	sys.Motion(s.Stepping).NewStepper(flow.Options{Tolerance: flow.Rounding}).Velocity(velocity, point)
	sys.Slice(s.Template).ReduceVelocity(velocity, point, symmetry.Identity)
	return floats.Norm(velocity, 2)
}

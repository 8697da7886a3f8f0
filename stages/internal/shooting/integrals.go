package shooting

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// Integrals returns the integrals of some observables over each segment of an orbit.
// The stepper's flow has the orbit's variables, and then one that adds up each observable.
func Integrals(stepper flow.Stepper, o *Orbit) (parts [][]float64, err error) {
	dim := len(o.Point(0))
	count, x := stepper.Dim()-dim, make([]float64, stepper.Dim())
	parts = slices.Collect(slices.Chunk(make([]float64, o.Len()*count), count))
	flow.Drive(stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			clear(x[copy(x, o.Point(i)):])
			stepper.SetState(lane, x)
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			if step.Last {
				stepper.State(step.Lane, x)
				copy(parts[step.Task], x[dim:])
			}
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return parts, err
}

package shooting

import "github.com/orbitrun/orbitrun/stages/internal/flow"

// Integrals returns the integrals of some observables over an orbit. The stepper's
// flow has the orbit's variables, and then one whose velocity is each observable.
func Integrals(stepper flow.Stepper, o *Orbit) (_ []float64, err error) {
	dim := len(o.Point(0))
	count, x := stepper.Dim()-dim, make([]float64, stepper.Dim())
	parts := make([]float64, o.Len()*count)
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
				copy(parts[step.Task*count:], x[dim:])
			}
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	integrals := make([]float64, count)
	for i, part := range parts {
		integrals[i%count] += part
	}
	return integrals, err
}

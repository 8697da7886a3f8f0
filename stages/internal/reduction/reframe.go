package reduction

import (
	"context"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Reframe moves full-space points of a flow's trajectory, one for each time, into
// a slice. It integrates between them, so that the phase loses no turn however
// far apart they are.
func Reframe(ctx context.Context, f flow.Flow, slice *symmetry.Slice, times, points []float64) (Samples, error) {
	samples := Samples{times, slices.Clone(points), make([]float64, len(times))}
	stepper := f.NewStepper(flow.Options{Tolerance: flow.Rounding})
	x, v := make([]float64, f.Dim()), make([]float64, f.Dim())
	frame, err := slice.Fix(samples.Point(0))
	if err != nil {
		return Samples{}, &BorderError{times[0], samples.Point(0)}
	}
	for i := 0; i < len(times) && err == nil; i++ {
		frame, _ = slice.Follow(frame, samples.Point(i))
		slice.Reduce(samples.Point(i), frame)
		samples.Phases[i], err = frame.Phase(), ctx.Err()
		flow.Drive(stepper, flow.Tasks{
			Count: min(len(times)-1-i, 1), MaxSteps: maxSteps,
			Begin: func(_, lane int) float64 {
				stepper.SetState(lane, points[i*len(x):])
				return times[i+1] - times[i]
			},
			Stepped: func(step flow.Step) bool {
				next, reached, border := slice.Track(frame, func(t float64) []float64 {
					stepper.Within(step.Lane, t, x, v)
					return x
				}, 0, step.Size)
				frame = next
				if border != nil {
					err = &BorderError{times[i] + step.Time - step.Size + reached, x}
				}
				return err == nil
			},
			Failed: func(_ int, failure error) { err = failure },
		})
	}
	return samples, err
}

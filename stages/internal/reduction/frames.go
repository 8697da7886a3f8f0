package reduction

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// MovingFrames integrates in the full space, where nothing is singular, and
// rotates each sample into the slice.
func MovingFrames(ctx context.Context, f flow.Flow, slice *symmetry.Slice, start []float64, schedule Schedule) (samples Samples, err error) {
	stepper := f.NewStepper(flow.Options{Tolerance: schedule.Tolerance})
	x, v := slices.Clone(start), make([]float64, f.Dim())
	frame, err := slice.Fix(start)
	if err != nil && schedule.AtBorder == nil {
		return samples, &BorderError{0, start}
	}
	record := func(time float64) error {
		slice.Reduce(x, frame)
		return samples.add(time, x, frame.Phase(), schedule.Time)
	}
	var step flow.Step
	var lookout flow.Lookout
	path := func(t float64) []float64 {
		if t == step.Size && schedule.Interval > 0 { // Most steps then need no more than their end.
			stepper.State(step.Lane, x)
		} else {
			stepper.Within(step.Lane, t, x, v)
		}
		return x
	}
	// advance carries the frame through the last step, with the samples on the way.
	advance := func() (err error) {
		began := step.Time - step.Size
		for from := 0.0; from < step.Size; {
			time, sampled := schedule.due(samples.Len(), samples.Times[samples.Len()-1], step.Time)
			to := step.Size
			if sampled && time < step.Time {
				to = time - began
			}
			if schedule.AtBorder != nil {
				frame, from = trackPast(slice, frame, path, from, to, func() { schedule.AtBorder(began) }), to
			} else if frame, from, err = slice.Track(frame, path, from, to); err != nil {
				return &BorderError{began + from, path(from)}
			}
			path(to)
			if sampled {
				if err := record(time); err != nil {
					return err
				}
			}
		}
		return nil
	}
	err = record(0)
	flow.Drive(stepper, flow.Tasks{
		Count: 1, MaxSteps: maxSteps,
		Begin: func(_, lane int) float64 {
			stepper.SetState(lane, start)
			return schedule.Time
		},
		Stepped: func(s flow.Step) bool {
			step = s
			if s.Count%flow.LookoutSteps == 0 {
				stepper.State(s.Lane, x)
				err = cmp.Or(ctx.Err(), lookout.Look(s.Time, schedule.Time, x))
			}
			if err == nil {
				err = advance()
			}
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return samples, err
}

// trackPast is Track for a path that may meet the border. There the frame jumps, and
// while the path lies in the border, to rounding error, the frame stays. Either way it calls passed.
func trackPast(slice *symmetry.Slice, frame symmetry.Frame, path func(float64) []float64, from, to float64, passed func()) symmetry.Frame {
	const lost = 1e-13
	x, size := path(to), 0.0
	for _, p := range slice.Fixes() {
		size = max(size, math.Abs(x[p.X]), math.Abs(x[p.Y]))
	}
	next, continuous := slice.Follow(frame, x)
	switch {
	case size <= lost*floats.Norm(x, math.Inf(1)) || size < 1e-280:
		passed()
		return frame
	case continuous:
		return next
	}
	if tracked, _, err := slice.Track(frame, path, from, to); err == nil {
		return tracked
	}
	passed()
	return next
}

// Measurements moves full-space points, one for each time, into a slice. Between
// them it follows the phase along their interpolation.
func Measurements(times, points []float64, slice *symmetry.Slice) (Samples, error) {
	path := NewInterpolant(times, points)
	dim := path.Dim()
	samples := Samples{times, slices.Clone(points), make([]float64, len(times))}
	x, v := make([]float64, dim), make([]float64, dim)
	frame, err := slice.Fix(points[:dim])
	for i := 0; err == nil; i++ {
		slice.Reduce(samples.Point(i), frame)
		samples.Phases[i] = frame.Phase()
		if i == len(times)-1 {
			return samples, nil
		}
		path.Select(i)
		at := func(t float64) []float64 {
			if t == times[i+1]-times[i] {
				return points[(i+1)*dim:][:dim]
			}
			path.Within(0, t, x, v)
			return x
		}
		var reached float64
		if frame, reached, err = slice.Track(frame, at, 0, times[i+1]-times[i]); err != nil {
			return Samples{}, &BorderError{times[i] + reached, at(reached)}
		}
	}
	return Samples{}, &BorderError{times[0], points[:dim]}
}

package poincare

import (
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Flight is a trajectory from the section to its next crossing.
type Flight struct {
	// End is the crossing, in the slice.
	End         []float64
	Time, Phase float64
	// Times, States and Frames hold the start of each step, in the full space.
	Times, States []float64
	Frames        []symmetry.Frame
	Err           error
}

// A Returner computes the Poincaré map. It is for one goroutine.
type Returner struct {
	stepper flow.Stepper
	watcher *Watcher
	flights []Flight
	lanes   [flow.Lanes]*Flight
	x       []float64
}

// NewReturner returns the Poincaré map of a flow.
func (s Section) NewReturner(f flow.Flow) *Returner {
	r := &Returner{stepper: f.NewStepper(flow.Options{Tolerance: flow.Rounding}), x: make([]float64, f.Dim())}
	r.watcher = s.NewWatcher(r.stepper)
	r.watcher.Crossed = func(lane int, time, phase float64, point []float64) {
		if flight := r.lanes[lane]; len(flight.End) == 0 {
			flight.End, flight.Phase = append(flight.End, point...), phase
			flight.Time = flight.Times[len(flight.Times)-1] + time
			// Beside an equilibrium on the section, the rest of the step is crossings of rounding error.
			r.watcher.abandon()
		}
	}
	return r
}

// longestFlight is the number of steps after which a flight is given up.
const longestFlight = 20_000

// Fly follows each of the consecutive points in starts to its next crossing. The
// flights are valid until the next call.
func (r *Returner) Fly(starts []float64) []Flight {
	dim := len(r.x)
	count := len(starts) / dim
	for len(r.flights) < count {
		r.flights = append(r.flights, Flight{})
	}
	flow.Drive(r.stepper, flow.Tasks{
		Count: count, MaxSteps: longestFlight,
		Begin: func(task, lane int) float64 {
			f, start := &r.flights[task], starts[task*dim:][:dim]
			*f = Flight{
				End: f.End[:0], Times: append(f.Times[:0], 0), States: append(f.States[:0], start...),
				Frames: append(f.Frames[:0], symmetry.Identity),
			}
			r.lanes[lane] = f
			r.stepper.SetState(lane, start)
			r.stepper.Velocity(r.x, start)
			r.watcher.Begin(lane, start, r.x, 0)
			return math.Inf(1)
		},
		Stepped: func(s flow.Step) bool {
			f := r.lanes[s.Lane]
			if f.Err = r.watcher.Stepped(s.Lane, s.Size); f.Err != nil || len(f.End) > 0 {
				return false
			}
			r.stepper.State(s.Lane, r.x)
			f.Times, f.States, f.Frames = append(f.Times, s.Time), append(f.States, r.x...), append(f.Frames, r.watcher.Frame(s.Lane))
			return true
		},
		Failed: func(task int, err error) { r.flights[task].Err = err },
	})
	for i := range r.flights[:count] {
		if f := &r.flights[i]; len(f.End) > 0 {
			f.Err = nil
		} else if f.Err == nil {
			f.Err = fmt.Errorf("the trajectory from %.6g does not return to the section", starts[i*dim:][:dim])
		} else {
			f.Err = fmt.Errorf("the trajectory from %.6g does not return to the section: %w", starts[i*dim:][:dim], f.Err)
		}
	}
	return r.flights[:count]
}

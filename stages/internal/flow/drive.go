package flow

import (
	"fmt"
	"math"
)

// A Step is a step that one trajectory has just taken.
type Step struct {
	Task, Lane int
	// Count is the number of steps so far, and Time their sum. Both include this one.
	Count      int
	Time, Size float64
	// Last says that the trajectory has reached its end.
	Last bool
}

// Tasks is a list of trajectories to compute.
type Tasks struct {
	Count int
	// Begin loads a task into a lane, and returns its duration, which is not zero.
	Begin func(task, lane int) float64
	// Stepped is called after every step, and ends the task by returning false.
	Stepped func(Step) (goOn bool)
	// Failed is called in place of Stepped when a task cannot go on.
	Failed func(task int, err error)
	// MaxSteps bounds the steps of each task.
	MaxSteps int
}

// Drive computes the trajectories, refilling each lane as soon as it is free.
func Drive(s Stepper, tasks Tasks) {
	var (
		lanes            [Lanes]Step
		durations, sizes [Lanes]float64
		busy             [Lanes]bool
	)
	for next, running := 0, 0; next < tasks.Count || running > 0; {
		for l := range lanes {
			if !busy[l] && next < tasks.Count {
				lanes[l], durations[l], busy[l] = Step{Task: next, Lane: l}, tasks.Begin(next, l), true
				next, running = next+1, running+1
			}
			if sizes[l] = 0; busy[l] {
				sizes[l] = durations[l] - lanes[l].Time
			}
		}
		s.Step(&sizes)
		for l := range lanes {
			if !busy[l] {
				continue
			}
			step := &lanes[l]
			step.Count, step.Size = step.Count+1, sizes[l]
			step.Last = step.Size == durations[l]-step.Time
			if !step.Last && (!(math.Abs(step.Size) > collapsed*math.Abs(step.Time)) || step.Count >= tasks.MaxSteps) {
				tasks.Failed(step.Task, breakdown(s, *step, tasks.MaxSteps))
				busy[l], running = false, running-1
				continue
			}
			if step.Time += step.Size; step.Last {
				step.Time = durations[l]
			}
			if !tasks.Stepped(*step) || step.Last {
				busy[l], running = false, running-1
			}
		}
	}
}

// collapsed is the ratio of a step to the time so far at which the step is
// taken to have collapsed.
const collapsed = 1e-12

// A Breakdown is the end of a trajectory that cannot be continued.
type Breakdown struct {
	Cause string
	Time  float64
	// State is where the failed step began.
	State []float64
}

func (b *Breakdown) Error() string {
	return fmt.Sprintf("%s at time %.8g, near the point %.6g", b.Cause, b.Time, b.State)
}

func breakdown(s Stepper, step Step, maxSteps int) error {
	b := &Breakdown{Time: step.Time, State: make([]float64, s.Dim())}
	s.Within(step.Lane, 0, b.State, make([]float64, s.Dim()))
	switch {
	case math.IsNaN(step.Size):
		b.Cause = "the solution blows up or leaves the domain of its equations"
	case step.Count >= maxSteps:
		b.Cause = fmt.Sprintf("the limit of %d steps is reached, with steps of %.2g,", maxSteps, math.Abs(step.Size))
	default:
		b.Cause = fmt.Sprintf("the step size collapses to %.2g, as it does when a solution blows up,", math.Abs(step.Size))
	}
	return b
}

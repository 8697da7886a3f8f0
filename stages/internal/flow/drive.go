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
	// AllStepped, if not nil, is called when every lane has reported its step.
	AllStepped func()
	// MaxSteps bounds the steps of each task. One that is clearly on course to
	// exceed it fails early.
	MaxSteps int
}

// Drive computes the trajectories, refilling each lane as soon as it is free.
func Drive(s Stepper, tasks Tasks) {
	var (
		lanes            [Lanes]Step
		durations, sizes [Lanes]float64
		marks            [Lanes]float64
		busy             [Lanes]bool
		// crawls counts the steps in a row that were tiny beside the time.
		crawls [Lanes]int
	)
	for next, running := 0, 0; next < tasks.Count || running > 0; {
		for l := range lanes {
			if !busy[l] && next < tasks.Count {
				lanes[l], durations[l], busy[l] = Step{Task: next, Lane: l}, tasks.Begin(next, l), true
				next, running, crawls[l] = next+1, running+1, 0
			}
			sizes[l] = 0
			if busy[l] {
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
			exhausted := step.Count >= tasks.MaxSteps
			if step.Count%stretch == 0 {
				// A solution that grows without bound takes ever shorter steps, and would
				// run for hours before it reached the limit.
				if step.Count > stretch && !math.IsInf(durations[l], 0) {
					exhausted = exhausted || stretch*(durations[l]-step.Time)/(step.Time-marks[l]) > 2*float64(tasks.MaxSteps)
				}
				marks[l] = step.Time
			}
			stalled := false
			if math.Abs(step.Size) > collapsed*math.Abs(step.Time) {
				crawls[l] = 0
			} else {
				crawls[l]++
				stalled = !(math.Abs(step.Size) > 0) || crawls[l] > longestCrawl || crawls[l] == 1 && obstacle(s, l).Term == ""
			}
			if !step.Last && (stalled || exhausted) {
				tasks.Failed(step.Task, breakdown(s, *step, exhausted))
				busy[l], running = false, running-1
				continue
			}
			step.Time += step.Size
			if step.Last {
				step.Time = durations[l]
			}
			// Field by field, since a copy of *step would wait for the stores just made to it.
			if !tasks.Stepped(Step{step.Task, l, step.Count, step.Time, step.Size, step.Last}) || step.Last {
				busy[l], running = false, running-1
			}
		}
		if tasks.AllStepped != nil {
			tasks.AllStepped()
		}
	}
}

const (
	// collapsed is the ratio of a step to the time so far at which the step is
	// taken to have collapsed.
	collapsed = 1e-12
	// longestCrawl is the number of such steps in a row that a steep term, or two
	// switches at nearly one time, may take.
	longestCrawl = 1000
	// stretch is the number of steps from whose pace the rest is foreseen.
	stretch = 1 << 15
)

// A Breakdown is the end of a trajectory that cannot be continued.
type Breakdown struct {
	Cause string
	// Term is the part of the equations that is to blame, if there is one.
	Term string
	// Abrupt says that the steps collapsed or overflowed for no other known cause.
	Abrupt bool
	Time   float64
	// State is where the failed step began.
	State []float64
}

func (b *Breakdown) Error() string {
	return fmt.Sprintf("%s at time %.8g, near the point %s", b.Cause, b.Time, Describe(b.State))
}

func obstacle(s Stepper, lane int) Obstacle {
	if e, ok := s.(Explainer); ok {
		return e.Obstacle(lane)
	}
	return Obstacle{}
}

func breakdown(s Stepper, step Step, exhausted bool) error {
	o := obstacle(s, step.Lane)
	b := &Breakdown{Term: o.Term, Abrupt: !exhausted && o.Cause == "", Time: step.Time, State: make([]float64, s.Dim())}
	s.Within(step.Lane, 0, b.State, make([]float64, s.Dim()))
	switch size := math.Abs(step.Size); {
	case exhausted && !math.IsNaN(size) && o.Term != "":
		b.Cause = fmt.Sprintf("steps of %.2g are too short to reach the end, as when a solution is stiff or blows up; %s varies fastest", size, o.Term)
	case exhausted && !math.IsNaN(size):
		b.Cause = fmt.Sprintf("steps of %.2g are too short to reach the end, as when a solution is stiff or blows up,", size)
	case o.Cause != "":
		b.Cause = o.Cause
	case o.Term != "":
		b.Cause = fmt.Sprintf("%s varies too fast for any step to follow, being too steep or growing without bound,", o.Term)
	case math.IsNaN(size):
		b.Cause = "the solution blows up: it, or its rate of change, is too large for double precision"
	default:
		b.Cause = fmt.Sprintf("the step size collapses to %.2g, as it does when a solution blows up,", size)
	}
	return b
}

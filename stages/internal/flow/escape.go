package flow

import (
	"fmt"
	"math"
	"slices"
)

// An Escape is the end of a trajectory that runs off to infinity with ever shorter steps.
type Escape struct {
	// Coordinate is the one that is growing, and Value where it has got to.
	Coordinate  int
	Value, Time float64
}

func (e *Escape) Error() string {
	return fmt.Sprintf("it has reached %.3g at time %.6g, and the steps shrink as it grows, so that the end cannot be reached", e.Value, e.Time)
}

// LookoutSteps is the number of steps between two looks of a lookout.
const LookoutSteps = 256

// A Lookout sees an escape long before a bound on the steps would end it. Its
// evidence is that the steps have shrunk eightfold three times running, at a rate
// that does not slacken, and that one coordinate has doubled each time. A clock or
// a drifting angle does not shorten the steps, and a bounded orbit lets them recover.
// The zero value is ready for one trajectory.
type Lookout struct {
	time float64
	// sizes holds the largest size of each coordinate since the first mark.
	sizes []float64
	// marks has one entry for each eightfold shrinking since the steps last recovered.
	marks []lookoutMark
}

type lookoutMark struct {
	time, step float64
	sizes      []float64
}

// Look takes the state at a time, and returns an *Escape if the end is out of reach.
func (l *Lookout) Look(time, end float64, state []float64) error {
	const shrinking, recovery, manySteps = 8, 4, 1e6
	step := (time - l.time) / LookoutSteps
	l.time = time
	if len(l.marks) == 0 || step > recovery*l.marks[len(l.marks)-1].step {
		l.marks, l.sizes = l.marks[:0], make([]float64, len(state))
	}
	for i, x := range state {
		if size := math.Abs(x); size > l.sizes[i] {
			l.sizes[i] = size
		}
	}
	if len(l.marks) > 0 && !(step*shrinking <= l.marks[len(l.marks)-1].step) {
		return nil
	}
	l.marks = append(l.marks, lookoutMark{time, step, slices.Clone(l.sizes)})
	if len(l.marks) < 4 {
		return nil
	}
	m := l.marks[len(l.marks)-4:]
	lately := m[3].time - m[2].time
	if lately > 2*(m[2].time-m[1].time) || (end-time)/step < manySteps || end-time < 3*lately {
		return nil
	}
	var escape *Escape
	for i, size := range l.sizes {
		growing := size > 2*m[2].sizes[i] && m[2].sizes[i] > 2*m[1].sizes[i] && m[1].sizes[i] > 2*m[0].sizes[i]
		if growing && (escape == nil || size > l.sizes[escape.Coordinate]) {
			escape = &Escape{i, math.Copysign(size, state[i]), time}
		}
	}
	if escape == nil {
		return nil
	}
	return escape
}

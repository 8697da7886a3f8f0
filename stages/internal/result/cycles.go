package result

import (
	"context"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/hunt"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A Cycles holds the cycle of each word.
type Cycles struct {
	Section  Surface
	Words    []symbolic.Word
	Cycles   []hunt.Cycle
	Coverage Coverage
}

// Phase returns the accumulated phase of cycle i, or under a flip 0 or π.
func (c Cycles) Phase(sys *model.System, i int) float64 {
	switch orbit := &c.Cycles[i].Orbit; {
	case sys.Group.Continuous():
		return orbit.Phase()
	case orbit.Flipped():
		return math.Pi
	}
	return 0
}

// Path samples cycle i densely, for some repeats.
func (c Cycles) Path(sys *model.System, i, repeats int) (path reduction.Samples) {
	const perSymbol = 1600
	orbit, slice := &c.Cycles[i].Orbit, sys.Slice(c.Section.Template)
	schedule := reduction.Schedule{Interval: orbit.Period() / float64(perSymbol*len(c.Words[i])), Tolerance: flow.Rounding}
	time, phase := 0.0, 0.0
	for k := range repeats * orbit.Len() {
		k %= orbit.Len()
		schedule.Time = orbit.Times[k]
		// The segment has been integrated before, so it cannot fail.
		part, _ := reduction.MovingFrames(context.Background(), sys.Flow(), slice, orbit.Point(k), schedule)
		for j := min(path.Len(), 1); j < part.Len(); j++ {
			path.Times, path.Phases = append(path.Times, time+part.Times[j]), append(path.Phases, phase+part.Phases[j])
			path.Points = append(path.Points, part.Point(j)...)
		}
		time, phase = time+orbit.Times[k], phase+orbit.PhaseOf(k)
	}
	if len(sys.Group.Flip) > 0 {
		// Trajectories under a flip are drawn in the full space.
		path.Points, path.Phases = path.Full(sys.Group), make([]float64, path.Len())
	}
	return path
}

// ClosingRepeats is the number of repeats after which cycle i closes as it is drawn.
func (c Cycles) ClosingRepeats(sys *model.System, i int) int {
	if len(sys.Group.Flip) > 0 && c.Cycles[i].Orbit.Flipped() {
		return 2
	}
	return 1
}

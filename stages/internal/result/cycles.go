package result

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Cycles is a set of prime cycles.
type Cycles struct {
	Cycles []Cycle
	// Template is that of the slice in which their points lie and their phases are counted.
	Template []float64
	Stepping flow.Stepping
	Coverage Coverage
	// Alphabet is that of the itineraries, if the cycles have them.
	Alphabet symbolic.Alphabet
	// Scales, if not empty, are units in which the coordinates are of one size.
	Scales flow.Scales
	// Census is nil unless the set comes from a search.
	Census *Census
	// Warnings are reasons to doubt the set, which every table made from it repeats.
	// Notes are repeated by the tables of its cycles.
	Warnings, Notes []string
}

// A Cycle is a periodic or relative periodic orbit, with what is known about it.
type Cycle struct {
	Orbit    shooting.Orbit
	Residual float64
	// Itinerary is empty unless the cycle was found through it, and Label is empty if it was.
	Itinerary symbolic.Word
	Label     string
	// Length counts iterations, forcing periods or crossings. It is 0 where none is defined.
	Length int
	// Windings holds the whole turns that each of the group's angles makes.
	Windings []int
	// PeriodError estimates the error from a field's discretisation.
	PeriodError float64
	// Hits is the number of a search's guesses that led to the cycle. Outside says
	// that the trajectory comes near no part of it.
	Hits    int
	Outside bool
	// Mirrored says that the flip leaves every point of the cycle where it is.
	Mirrored bool
}

// Name returns the name by which tables and plots know the cycle.
func (c *Cycle) Name() string { return cmp.Or(string(c.Itinerary), c.Label) }

// Phase returns the accumulated phase, or 0 or π under a flip alone.
func (c *Cycle) Phase(g symmetry.Group) float64 {
	switch e := c.Orbit.Closure(); {
	case e.Flipped && g.Folds():
		return math.Pi
	case e.Flipped:
		// A rotation after a reflection only moves the mirror.
		return 0
	default:
		return e.Phase
	}
}

// ClosingRepeats is the number of repeats after which the cycle closes as it is drawn.
func (c *Cycle) ClosingRepeats() int {
	if c.Orbit.Closure().Flipped {
		return 2
	}
	return 1
}

// Index returns the position of the cycle with a name, or −1. An itinerary may be
// given in any of its rotations.
func (c Cycles) Index(name string) int {
	var word symbolic.Word
	if len(c.Alphabet) > 0 && word.UnmarshalText([]byte(name)) == nil {
		name = string(word.Canonical())
	}
	return slices.IndexFunc(c.Cycles, func(cycle Cycle) bool { return cycle.Name() == name })
}

// Lacks is the error for a name that no cycle of the set has.
func (c Cycles) Lacks(name string) error {
	if c.Cycles[0].Itinerary != "" {
		return fmt.Errorf("the cycle %s is not among those found; raise max_length, or choose another", name)
	}
	names := list.Make(len(c.Cycles), func(i int) string { return c.Cycles[i].Name() })
	return fmt.Errorf("the cycle %s is not among those found, whose names are in the column cycle and begin with %s%s", name, names[0], param.Suggest(name, names))
}

// Path samples cycle i for some repeats, at an interval or, if that is 0, densely.
// Under a flip alone the samples are in the full space.
func (c Cycles) Path(sys *model.System, i, repeats int, interval float64) (reduction.Samples, error) {
	const perSegment, least = 400, 1600
	orbit := &c.Cycles[i].Orbit
	if interval == 0 && sys.Discrete {
		interval = 1
	} else if interval == 0 {
		interval = orbit.Period() / float64(max(perSegment*min(orbit.Len(), 24), least))
	}
	if samples, limit := float64(repeats)*orbit.Period()/interval, reduction.MaxSamples(sys.Dim()); samples >= float64(limit) {
		return reduction.Samples{}, fmt.Errorf("this makes %.2g samples, past the limit of %d; ask for fewer repeats, or a longer interval", samples, limit)
	}
	times := []float64{0}
	for end := float64(repeats) * orbit.Period(); times[len(times)-1] < end; {
		if times = append(times, float64(len(times))*interval); times[len(times)-1] > end*(1-1e-14) {
			times[len(times)-1] = end
		}
	}
	motion := sys.Motion(c.Stepping)
	points, err := shooting.NewTracer(motion, flow.Rounding).At(orbit, times)
	if err != nil {
		return reduction.Samples{}, err
	}
	if !sys.Group.Continuous() {
		return reduction.Samples{Times: times, Points: points, Phases: make([]float64, len(times))}, nil
	}
	return reduction.Reframe(context.Background(), motion, sys.Slice(c.Template), times, points)
}

// Package reduction makes symmetry-reduced trajectories: by moving frames, from
// the flow or from measurements, and by integrating the reduced flow itself.
package reduction

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Samples are points of a trajectory in a slice. The full-space point at
// Times[i] is D(Phases[i]) times point i.
type Samples struct {
	Times, Points, Phases []float64
}

// MaxNumbers bounds the numbers in the samples of one trajectory.
const MaxNumbers = 50_000_000

// MaxSamples returns the most samples that a trajectory in a dimension may have.
func MaxSamples(dim int) int { return MaxNumbers / (dim + 2) }

// Len returns the number of samples.
func (s *Samples) Len() int { return len(s.Times) }

// Point returns sample i, in the slice.
func (s *Samples) Point(i int) []float64 {
	dim := len(s.Points) / s.Len()
	return s.Points[i*dim:][:dim]
}

// Full returns all points in the full space, one after another.
func (s *Samples) Full(g symmetry.Group) []float64 {
	full, dim := slices.Clone(s.Points), len(s.Points)/s.Len()
	for i, phase := range s.Phases {
		g.Act(full[i*dim:][:dim], dim, phase)
	}
	return full
}

// add appends a point of the slice. end is the time of the last sample to come,
// from which it foresees how many there will be.
func (s *Samples) add(time float64, point []float64, phase, end float64) error {
	if n := s.Len(); n >= 4096 && n == cap(s.Times) {
		foreseen := float64(n) * (end - s.Times[0]) / (time - s.Times[0])
		if limit := MaxSamples(len(point)); n >= limit || foreseen > 2*float64(limit) {
			return fmt.Errorf("at time %.6g, near the point %s, the trajectory is on course for %.2g samples, past the limit of %d; "+
				"shorten time or set interval, or, if the steps have shrunk, see whether the solution blows up", time, flow.Describe(point), foreseen, limit)
		}
		// Growing once keeps memory near that of the output. Room to spare costs little,
		// since make, unlike append, does not touch fresh pages.
		room := min(max(int(1.25*foreseen), n+n/8), MaxSamples(len(point)))
		grow := func(x []float64, room int) []float64 { return append(make([]float64, 0, room), x...) }
		s.Times, s.Phases, s.Points = grow(s.Times, room), grow(s.Phases, room), grow(s.Points, room*len(point))
	}
	s.Times, s.Points, s.Phases = append(s.Times, time), append(s.Points, point...), append(s.Phases, phase)
	return nil
}

// A BorderError says where a trajectory meets the slice border.
type BorderError struct {
	Time  float64
	State []float64
}

func (e *BorderError) Error() string {
	return fmt.Sprintf("%v at time %.8g, at the point %s, where its phase is undefined; "+
		"choose a template in a plane that stays away from zero there (rescale_time serves only for a near miss)",
		symmetry.ErrBorder, e.Time, flow.Describe(e.State))
}

func (e *BorderError) Unwrap() error { return symmetry.ErrBorder }

// A Schedule says how long to integrate, and when to sample.
type Schedule struct {
	Time float64
	// Interval is the time between samples; at 0 there is one after every step.
	Interval  float64
	Tolerance float64
	// AtBorder, if not nil, lets moving frames go on where they meet the slice border, and is told when.
	AtBorder func(time float64)
}

// due returns the time of the next sample within a step that ends at a given
// time, if there is one, when some have been taken, the last of them at previous.
func (s Schedule) due(taken int, previous, end float64) (float64, bool) {
	next := end
	if s.Interval > 0 {
		next = float64(taken) * s.Interval
	}
	if next > s.Time*(1-1e-14) {
		next = s.Time
	}
	return next, next <= end && next > previous
}

// maxSteps bounds the steps of a trajectory that is sampled seldom.
const maxSteps = 200_000_000

package shooting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Survey puts the refined orbit's points in the slice, and those that began on
// the section back on it. Then it follows the orbit once round: it returns the
// residual, counts the phase's whole turns, and fails if the orbit crosses the
// section anywhere else.
func (s *Solver) Survey() (residual float64, err error) {
	if err := s.reduce(); err != nil {
		return 0, err
	}
	if err := s.slide(); err != nil {
		return 0, err
	}
	extra := 0
	s.watcher.Crossed = func(int, float64, float64, []float64) { extra++ }
	residual, err = s.shoot(true, func(step flow.Step) error {
		i := step.Task
		if step.Count == 1 {
			s.linear.Within(step.Lane, 0, s.x, s.v)
			s.watcher.Begin(step.Lane, s.x, s.v, s.height(i, 0))
		}
		if !step.Last {
			return s.watcher.Stepped(step.Lane, step.Size)
		}
		// Ending just short of the section leaves only the crossings that should not be.
		err := s.watcher.SteppedTo(step.Lane, step.Size, s.height(i+1, -math.SmallestNonzeroFloat64))
		if err == nil && s.slice.Continuous() {
			err = s.countTurns(i, s.watcher.Frame(step.Lane).Phase())
		}
		return err
	})
	if err == nil && extra > 0 {
		err = fmt.Errorf("it converges to an orbit that crosses the section %d more times", extra)
	}
	return residual, err
}

// countTurns gives segment i the whole turns of the phase that was followed along
// it. They change when Newton's method takes an orbit past the slice border.
func (s *Solver) countTurns(i int, followed float64) error {
	turn, phase := s.slice.Turn(), &s.orbit.Phases[i]
	*phase += turn * math.Round((followed-*phase)/turn)
	if math.Abs(followed-*phase) > 1e-3 {
		return errors.New("it converges to an orbit that does not close in the slice")
	}
	return nil
}

// height returns the surface's value at point i, or the given one on the section.
func (s *Solver) height(i int, onSection float64) float64 {
	if s.orbit.OnSection(i) {
		return onSection
	}
	return s.watcher.Height(s.orbit.Point(i))
}

// reduce rotates every point into the slice.
func (s *Solver) reduce() error {
	for i := range s.orbit.Len() {
		if err := s.reducePoint(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *Solver) reducePoint(i int) error {
	o := &s.orbit
	if !s.slice.Continuous() {
		return nil
	}
	frame, near := s.slice.Follow(symmetry.Identity, o.Point(i))
	if !near {
		var err error
		if frame, err = s.slice.Fix(o.Point(i)); err != nil {
			return err
		}
	}
	s.slice.Reduce(o.Point(i), frame)
	o.Phases[i] -= frame.Phase()
	o.Phases[(i+o.Len()-1)%o.Len()] += frame.Phase()
	return nil
}

// slide moves points along the flow onto the section, by Newton's method in time.
func (s *Solver) slide() (err error) {
	o, close := &s.orbit, 1e-14*s.orbit.Period()/float64(s.orbit.Len())
	var moving []int
	for range 12 {
		moving, s.along = moving[:0], s.along[:0]
		for i := range o.Len() {
			if !o.OnSection(i) {
				continue
			}
			s.plain.Velocity(s.v, o.Point(i))
			if lead := s.watcher.Lead(o.Point(i), s.v); !(math.Abs(lead) < close) {
				moving, s.along = append(moving, i), append(s.along, -lead)
			}
		}
		if len(moving) == 0 {
			break
		}
		flow.Drive(s.plain, flow.Tasks{
			Count: len(moving), MaxSteps: 100,
			Begin: func(task, lane int) float64 {
				s.plain.SetState(lane, o.Point(moving[task]))
				return s.along[task]
			},
			Stepped: func(step flow.Step) bool {
				s.plain.State(step.Lane, o.Point(moving[step.Task]))
				return true
			},
			Failed: func(_ int, failure error) { err = failure },
		})
		for task, i := range moving {
			o.Times[i] -= s.along[task]
			o.Times[(i+o.Len()-1)%o.Len()] += s.along[task]
			err = errors.Join(err, s.reducePoint(i))
		}
		// A nearly tangent crossing is located less sharply, so each round asks less.
		close *= 3
	}
	if err != nil || len(moving) > 0 || !(slices.Min(o.Times) > 0) {
		return errors.New("it converges to an orbit that misses the section")
	}
	return nil
}

// Slopes returns, for each flight of a surveyed orbit, the factor by which it
// stretches the unstable direction. It is negative where that direction turns
// against a curve on the section, whose tangent at crossing k the function gives.
func (s *Solver) Slopes(dst []float64, tangent func(k int, point []float64) []float64) []float64 {
	o, dim, m := &s.orbit, s.dim, s.transverse
	unstable, image := s.x[:m], s.v[:m]
	transverse := func(dst []float64, i, k int) {
		inFrame(dst, s.frame(i)[s.marginal*dim:], tangent(k, o.Point(i)), dim)
	}
	transverse(unstable, 0, 0)
	// The first time round only lets the vector settle on the unstable direction.
	for round := range 2 {
		dst = dst[:0]
		stretch := 1.0
		for i := range o.Len() {
			inFrame(image, s.maps[(i*dim+s.marginal)*m:][:m*m], unstable, m)
			size := math.Sqrt(dot(image, image))
			stretch *= size
			for j := range unstable {
				unstable[j] = image[j] / size
			}
			last := i == o.Len()-1
			if !o.OnSection(i+1) || round == 0 && !last {
				continue
			}
			if last {
				transverse(image, 0, 0)
			} else {
				transverse(image, i+1, len(dst)+1)
			}
			if dot(image, unstable) < 0 {
				stretch = -stretch
				for j := range unstable {
					unstable[j] = -unstable[j]
				}
			}
			dst, stretch = append(dst, stretch), 1
		}
	}
	return dst
}

// Compact returns a copy of the orbit for keeping. A flight that stretches
// little becomes one segment, since its first point gives the rest accurately.
func (s *Solver) Compact(slopes []float64) Orbit {
	const tame = 100
	o, flight := &s.orbit, -1
	kept := &s.previous
	kept.copyFrom(&Orbit{})
	for i := range o.Len() {
		if o.OnSection(i) {
			flight++
		} else if math.Abs(slopes[flight]) > tame {
			kept.Interior = append(kept.Interior, int32(kept.Len()))
		} else {
			kept.Times[kept.Len()-1] += o.Times[i]
			if len(o.Phases) > 0 {
				kept.Phases[kept.Len()-1] += o.Phases[i]
			}
			continue
		}
		kept.Points, kept.Times = append(kept.Points, o.Point(i)...), append(kept.Times, o.Times[i])
		if len(o.Phases) > 0 {
			kept.Phases = append(kept.Phases, o.Phases[i])
		}
	}
	var compact Orbit
	compact.copyFrom(kept)
	return compact
}

package shooting

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A SectionSolver is a solver for orbits that are given by their crossings of a section.
type SectionSolver struct {
	*Solver
	slice    *symmetry.Slice
	returner *poincare.Returner
	watcher  *poincare.Watcher
}

// NewSectionSolver returns a solver for the orbits of a system that cross a section.
func NewSectionSolver(system flow.System, section poincare.Section) *SectionSolver {
	s := &SectionSolver{Solver: NewSolver(system, flow.Rounding), slice: section.Slice, returner: section.NewReturner(system)}
	// A cycle that grazes the slice border depends on all the digits of these planes.
	s.watcher, s.delicate = section.NewWatcher(s.follower()), section.Slice.Fixes()
	return s
}

// Guess starts a new orbit from consecutive points of the section. It follows
// each to its next crossing, and cuts that flight into pieces[i] segments of
// equally many steps, which makes them short where the flow is fast.
func (s *SectionSolver) Guess(points []float64, pieces []int) error {
	o := &s.orbit
	o.copyFrom(&Orbit{})
	for i, flight := range s.returner.Fly(points) {
		if flight.Err != nil {
			return flight.Err
		}
		steps := len(flight.Times)
		count := min(pieces[i], max(steps/2, 1))
		for piece := range count {
			from, to := piece*steps/count, (piece+1)*steps/count
			end, phase := flight.Time, flight.Phase
			if to < steps {
				end, phase = flight.Times[to], flight.Frames[to].Phase()
			}
			if piece > 0 {
				o.Interior = append(o.Interior, int32(o.Len()))
			}
			o.Add(s.slice.Group, flight.States[from*s.dim:][:s.dim], end-flight.Times[from], symmetry.Element{Phase: phase - flight.Frames[from].Phase()})
			s.slice.Reduce(o.Point(o.Len()-1), flight.Frames[from])
		}
		o.Follow(-1, symmetry.Element{Flipped: s.slice.Align(flight.End, points[(i+1)%len(pieces)*s.dim:])})
	}
	return nil
}

// Survey puts the refined orbit's points in the slice, and those that began on
// the section back on it. Then it follows the orbit once round: it returns the
// residual, counts the phase's whole turns, and fails if the orbit crosses the
// section anywhere else.
func (s *SectionSolver) Survey() (residual float64, err error) {
	if s.system.Discrete {
		return s.shoot(true, nil)
	}
	if err := s.reduce(); err != nil {
		return 0, err
	}
	if err := s.slide(); err != nil {
		return 0, err
	}
	extra := 0
	s.watcher.Crossed = func(int, float64, float64, []float64) { extra++ }
	s.watcher.Retracted = func(int) { extra-- }
	residual, err = s.shoot(true, func(step flow.Step) error {
		i := step.Task
		if step.Count == 1 {
			s.follower().Within(step.Lane, 0, s.x, s.v)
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
func (s *SectionSolver) countTurns(i int, followed float64) error {
	turn, phase := s.slice.Turn(), &s.orbit.Phases[i]
	*phase += turn * math.Round((followed-*phase)/turn)
	if math.Abs(followed-*phase) > 1e-3 {
		return errors.New("it converges to an orbit that does not close in the slice")
	}
	return nil
}

// height returns the surface's value at point i, or the given one on the section.
func (s *SectionSolver) height(i int, onSection float64) float64 {
	if s.orbit.OnSection(i) {
		return onSection
	}
	return s.watcher.Height(s.orbit.Point(i))
}

// reduce rotates every point into the slice.
func (s *SectionSolver) reduce() error {
	for i := range s.orbit.Len() {
		if err := s.reducePoint(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *SectionSolver) reducePoint(i int) error {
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
func (s *SectionSolver) slide() (err error) {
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

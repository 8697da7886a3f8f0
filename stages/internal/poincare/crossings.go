package poincare

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// A Scanner finds the crossings between the samples of a trajectory, in one goroutine.
type Scanner struct {
	samples *reduction.Samples
	watcher *Watcher
	// One of these fills in the trajectory between its samples.
	stepper     flow.Stepper
	interpolant *reduction.Interpolant

	// noise is that of measured samples. It is nil until it is needed.
	noise *noiseBand

	found []Crossing
	// intervals and clocks say where each lane's current step begins.
	intervals [flow.Lanes]int
	clocks    [flow.Lanes]float64
	v         []float64
}

// A Crossing is a point of the section, after sample Interval of a trajectory.
type Crossing struct {
	Interval    int
	Time, Phase float64
	Point       []float64
}

// NewScanner returns a scanner that integrates again from each sample, and so
// locates crossings to rounding error.
func (s Section) NewScanner(f flow.Flow, samples *reduction.Samples) *Scanner {
	stepper := f.NewStepper(flow.Options{Tolerance: flow.Rounding})
	return s.newScanner(&Scanner{samples: samples, stepper: stepper}, stepper)
}

// NewMeasuredScanner returns a scanner that interpolates, given the samples'
// points in the full space.
func (s Section) NewMeasuredScanner(samples *reduction.Samples, full []float64) *Scanner {
	interpolant := reduction.NewMeasuredInterpolant(samples.Times, full)
	return s.newScanner(&Scanner{samples: samples, interpolant: interpolant}, interpolant)
}

func (s Section) newScanner(scanner *Scanner, path Path) *Scanner {
	scanner.watcher, scanner.v = s.NewWatcher(path), make([]float64, path.Dim())
	scanner.watcher.Crossed = func(lane int, time, phase float64, point []float64) {
		i := scanner.intervals[lane]
		scanner.found = append(scanner.found, Crossing{
			i, scanner.samples.Times[i] + (scanner.clocks[lane] + time), phase, append([]float64(nil), point...),
		})
	}
	return scanner
}

// Height returns the surface's value at sample i.
func (s *Scanner) Height(i int) float64 { return s.watcher.Height(s.samples.Point(i)) }

// Scan returns the crossings from sample first to sample last, in no fixed order.
func (s *Scanner) Scan(first, last int) (_ []Crossing, err error) {
	s.found = nil
	if s.stepper == nil {
		return s.interpolate(first, last)
	}
	flow.Drive(s.stepper, flow.Tasks{
		Count: last - first, MaxSteps: math.MaxInt,
		Begin: func(task, lane int) float64 {
			i := first + task
			s.intervals[lane], s.clocks[lane] = i, 0
			s.stepper.SetState(lane, s.samples.Point(i))
			s.stepper.Velocity(s.v, s.samples.Point(i))
			s.watcher.Begin(lane, s.samples.Point(i), s.v, s.Height(i))
			return s.samples.Times[i+1] - s.samples.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			height := math.NaN()
			if step.Last {
				height = s.Height(first + step.Task + 1)
			}
			if s.watcher.SteppedTo(step.Lane, step.Size, height) != nil {
				i := first + step.Task
				err = &reduction.BorderError{Time: s.samples.Times[i] + step.Time, State: s.samples.Point(i)}
			}
			if step.Last && err == nil {
				err = s.checkArrival(step.Lane, first+step.Task+1)
			}
			s.clocks[step.Lane] = step.Time
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	for k := range s.found {
		s.found[k].Phase += s.samples.Phases[s.found[k].Interval]
	}
	return s.found, err
}

// checkArrival makes sure that a lane has retraced the trajectory up to sample i.
// Over a long interval, chaos takes it elsewhere.
func (s *Scanner) checkArrival(lane, i int) error {
	s.stepper.State(lane, s.v)
	s.watcher.slice.Reduce(s.v, s.watcher.Frame(lane))
	size := max(floats.Norm(s.samples.Point(i-1), 1), floats.Norm(s.samples.Point(i), 1))
	if floats.Distance(s.v, s.samples.Point(i), 1) > size/100 {
		return fmt.Errorf("the trajectory cannot be retraced from its sample at time %.6g to the next; "+
			"integrate it with a shorter interval or a smaller tolerance", s.samples.Times[i-1])
	}
	return nil
}

// interpolate takes only the crossings that the samples themselves show, since a
// polynomial through noise can cross where the trajectory did not.
func (s *Scanner) interpolate(first, last int) ([]Crossing, error) {
	x := make([]float64, len(s.v))
	for i := first; i < last; i++ {
		if !s.rises(i) || !s.standsForPassage(i) {
			continue
		}
		s.intervals[0] = i
		s.interpolant.Select(i)
		s.interpolant.Within(0, 0, x, s.v)
		s.watcher.beginIn(0, x, s.v, s.Height(i), s.samples.Phases[i])
		known := len(s.found)
		if s.watcher.SteppedTo(0, s.samples.Times[i+1]-s.samples.Times[i], s.Height(i+1)) != nil {
			return nil, &reduction.BorderError{Time: s.samples.Times[i], State: x}
		}
		s.found = s.found[:min(known+1, len(s.found))]
	}
	return s.found, nil
}

// Debounce keeps one of the ordered crossings for each passage of the samples
// from below −noise to above it.
func (s *Scanner) Debounce(crossings []Crossing, noise float64) (kept []Crossing) {
	armed, next, since := false, 0, 0
	for i := range s.samples.Len() {
		for next < len(crossings) && crossings[next].Interval < i {
			next++
		}
		switch height := s.Height(i); {
		case s.interpolant != nil && s.withinNoise(i):
			// The band is never narrower than the one that chose the crossings.
		case height < -noise:
			armed, since = true, next
		case height > noise && armed:
			armed = false
			if next > since {
				kept = append(kept, crossings[(since+next-1)/2])
			}
		}
	}
	return kept
}

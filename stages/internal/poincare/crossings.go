package poincare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// A Scanner finds the crossings between the samples of a trajectory, in one goroutine.
type Scanner struct {
	samples *reduction.Samples
	watcher *Watcher
	period  float64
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
	scanner.period = s.Period
	scanner.watcher.Crossed = func(lane int, time, phase float64, point []float64) {
		i := scanner.intervals[lane]
		c := Crossing{i, scanner.samples.Times[i] + (scanner.clocks[lane] + time), phase, slices.Clone(point)}
		if s.Period > 0 {
			c.Time, c.Point[len(point)-1] = s.Period*math.Round(c.Time/s.Period), 0
		}
		scanner.found = append(scanner.found, c)
	}
	scanner.watcher.Retracted = func(lane int) {
		for k, c := range slices.Backward(scanner.found) {
			if c.Interval == scanner.intervals[lane] {
				scanner.found = slices.Delete(scanner.found, k, k+1)
				return
			}
		}
	}
	return scanner
}

// Height returns the surface's value at sample i.
func (s *Scanner) Height(i int) float64 {
	time := s.samples.Times[i]
	// Rounding must not decide whether a trajectory of whole periods reaches the last.
	if s.period > 0 && math.Abs(math.Remainder(time, s.period)) <= 1e-15*math.Abs(time) {
		return 0
	}
	return s.watcher.heightAt(s.samples.Point(i), time)
}

// Leaps returns the times that the last scan saw the surface's value rise past 0
// by a jump or through a pole.
func (s *Scanner) Leaps() int { return s.watcher.Leaps }

// Extent returns the range of the surface's value along the trajectory. For a
// flow's own trajectory that includes what lies between the samples.
func (s *Scanner) Extent() (extent expression.Interval, err error) {
	extent = expression.Interval{Low: math.Inf(1), High: math.Inf(-1)}
	for i := range s.samples.Len() {
		include(&extent, s.Height(i))
	}
	if s.stepper != nil {
		s.watcher.extent = &extent
		_, err = s.Scan(0, s.samples.Len()-1)
		s.watcher.extent = nil
	}
	return extent, err
}

// Scan returns the crossings from sample first to sample last, in no fixed order.
func (s *Scanner) Scan(first, last int) (_ []Crossing, err error) {
	s.found, s.watcher.Leaps, s.watcher.audits = nil, 0, auditedSteps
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
			s.watcher.beginIn(lane, s.samples.Point(i), s.v, s.Height(i), 0, s.samples.Times[i])
			return s.samples.Times[i+1] - s.samples.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			height := math.NaN()
			if step.Last {
				height = s.Height(first + step.Task + 1)
			}
			if failure := s.watcher.SteppedTo(step.Lane, step.Size, height); failure != nil {
				err = placed(failure, s.samples.Times[first+step.Task]+step.Time, s.samples.Point(first+step.Task))
			}
			if limit := reduction.MaxSamples(len(s.v)); len(s.found) > limit {
				err = fmt.Errorf("the section has more than %d crossings; shorten the trajectory, or give a slower surface", limit)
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

// placed says where a watcher has failed.
func placed(err error, time float64, state []float64) error {
	if errors.Is(err, errTooFine) {
		return fmt.Errorf("%w, in the step before time %.8g", err, time)
	}
	return &reduction.BorderError{Time: time, State: state}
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
		s.watcher.beginIn(0, x, s.v, s.Height(i), s.samples.Phases[i], s.samples.Times[i])
		known := len(s.found)
		if err := s.watcher.SteppedTo(0, s.samples.Times[i+1]-s.samples.Times[i], s.Height(i+1)); err != nil {
			return nil, placed(err, s.samples.Times[i], x)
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

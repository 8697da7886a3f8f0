package stages

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/search"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A finisher gives the cycles of a search their place in a set, in one goroutine.
type finisher struct {
	sys    *model.System
	slice  *symmetry.Slice
	tracer *shooting.Tracer
	// These serve to count crossings, if there is a section. The scanner reads samples.
	worker  *search.Worker
	scanner *poincare.Scanner
	samples reduction.Samples
}

func newFinisher(sys *model.System, set *result.Cycles, plan *search.Plan, crossings *result.Crossings) *finisher {
	motion := sys.Motion(set.Stepping)
	f := &finisher{sys: sys, slice: sys.Slice(set.Template), tracer: shooting.NewTracer(motion, flow.Rounding)}
	if crossings != nil && !crossings.Section.Strobe {
		f.worker, f.scanner = search.NewWorker(motion, plan), crossings.Section.Compile(sys).NewScanner(motion, &f.samples)
	}
	return f
}

func (f *finisher) finish(c search.Cycle) (result.Cycle, error) {
	c.Orbit = c.Orbit.Clone()
	length := 0
	if f.scanner != nil {
		times, err := f.crossings(&c.Orbit)
		if length = len(times); err == nil && length > 0 && f.sys.Tick == 0 {
			err = f.worker.Restart(&c, slices.Min(times))
		}
		if err != nil {
			return result.Cycle{}, fmt.Errorf("the crossings of cycle %s cannot be counted: %w; search without the section", c.Name, err)
		}
	} else if f.sys.Discrete {
		length = int(math.Round(c.Orbit.Period()))
	} else if f.sys.Tick > 0 {
		length = int(math.Round(c.Orbit.Period() / f.sys.Tick))
	}
	search.Place(&c, f.tracer, f.slice)
	return result.Cycle{
		Orbit: c.Orbit, Residual: c.Residual, Label: c.Name, Length: length,
		Windings: c.Windings, PeriodError: c.PeriodError, Mirrored: c.Mirrored,
	}, nil
}

// crossings returns the times in a period at which an orbit crosses the section.
// They are counted from within its first segment, since a first point that is on the
// section, as a forced orbit's may be, would count twice or never.
func (f *finisher) crossings(o *shooting.Orbit) (times []float64, err error) {
	s, offset := &f.samples, o.Times[0]/math.Pi
	s.Times, s.Phases = list.Make(o.Len()+1, func(i int) float64 { return offset + float64(i)*o.Period()/float64(o.Len()) }), make([]float64, o.Len()+1)
	if s.Points, err = f.tracer.At(o, s.Times); err != nil {
		return nil, err
	}
	for i := range s.Len() {
		frame, err := f.slice.Fix(s.Point(i))
		if err != nil {
			return nil, err
		}
		f.slice.Reduce(s.Point(i), frame)
	}
	found, err := f.scanner.Scan(0, o.Len())
	return list.Make(len(found), func(i int) float64 { return found[i].Time }), err
}

package shooting

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Tracer gives the points of orbits between those that they store. It is for one goroutine.
type Tracer struct {
	system  flow.System
	stepper flow.Stepper
	x, v    []float64
}

// NewTracer returns a tracer that integrates to a tolerance.
func NewTracer(system flow.System, tolerance float64) *Tracer {
	return &Tracer{
		system: system, stepper: system.NewStepper(flow.Options{Tolerance: tolerance}),
		x: make([]float64, system.Dim()), v: make([]float64, system.Dim()),
	}
}

// A stretch is one passage through a segment, with the rising times, counted from
// the orbit's start, of which it holds those from first to before end.
type stretch struct {
	segment, first, end int
	start               float64
	element             symmetry.Element
}

// At returns the points at rising times from 0, one after another, in the full
// space. The times may span several periods. Each point is integrated from the
// start of its own segment, so errors do not grow from one period to the next.
func (t *Tracer) At(o *Orbit, times []float64) (points []float64, err error) {
	dim, group := len(t.x), t.system.Group
	var stretches []stretch
	for s, k := (stretch{}), 0; s.first < len(times); k++ {
		s.segment, s.end = k%o.Len(), s.first
		for s.end < len(times) && times[s.end] < s.start+o.Times[s.segment] {
			s.end++
		}
		if s.end > s.first || len(group.Angles) > 0 {
			stretches = append(stretches, s)
		}
		s.first, s.start, s.element = s.end, s.start+o.Times[s.segment], s.element.Times(o.Element(s.segment))
	}
	points, ends := make([]float64, len(times)*dim), make([]float64, len(stretches)*dim)
	next := list.Make(len(stretches), func(k int) int { return stretches[k].first })
	flow.Drive(t.stepper, flow.Tasks{
		Count: len(stretches), MaxSteps: longestSegment,
		Begin: func(k, lane int) float64 {
			copy(t.x, o.Point(stretches[k].segment))
			group.Apply(stretches[k].element, t.x, dim)
			t.stepper.SetState(lane, t.x)
			return o.Times[stretches[k].segment]
		},
		Stepped: func(step flow.Step) bool {
			s := &stretches[step.Task]
			for i := &next[step.Task]; *i < s.end && (step.Last || times[*i]-s.start <= step.Time); *i++ {
				within := min(max(times[*i]-s.start-(step.Time-step.Size), 0), step.Size)
				t.stepper.Within(step.Lane, within, points[*i*dim:][:dim], t.v)
			}
			if step.Last {
				t.stepper.State(step.Lane, ends[step.Task*dim:][:dim])
			}
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	t.unwind(o, stretches, points, ends)
	return points, err
}

// unwind gives each stretch's angles the whole turns that the ones before it have made.
func (t *Tracer) unwind(o *Orbit, stretches []stretch, points, ends []float64) {
	dim, group := len(t.x), t.system.Group
	for k := 1; k < len(stretches) && len(group.Angles) > 0; k++ {
		s := &stretches[k]
		copy(t.x, o.Point(s.segment))
		group.Apply(s.element, t.x, dim)
		for _, a := range group.Angles {
			gain := a.Period * a.Turns(ends[(k-1)*dim+a.Index]-t.x[a.Index])
			ends[k*dim+a.Index] += gain
			for i := s.first; i < s.end; i++ {
				points[i*dim+a.Index] += gain
			}
		}
	}
}

// Reduce moves every point of an orbit into a slice, and gives each segment the
// whole turns of the phase that is followed along it. It fails, with the orbit
// still sound, if that meets the slice border.
func (t *Tracer) Reduce(o *Orbit, slice *symmetry.Slice) (err error) {
	for i := range o.Len() {
		frame, err := slice.Fix(o.Point(i))
		if err != nil {
			return err
		}
		o.Move(slice.Group, i, symmetry.Element{Phase: -frame.Phase()})
		slice.Flatten(o.Point(i))
	}
	var frames [flow.Lanes]symmetry.Frame
	flow.Drive(t.stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			t.stepper.SetState(lane, o.Point(i))
			frames[lane] = symmetry.Identity
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			frame, _, border := slice.Track(frames[step.Lane], func(time float64) []float64 {
				t.stepper.Within(step.Lane, time, t.x, t.v)
				return t.x
			}, 0, step.Size)
			if frames[step.Lane], err = frame, cmp.Or(err, border); step.Last {
				turn, phase := slice.Turn(), &o.Phases[step.Task]
				*phase += turn * math.Round((frame.Phase()-*phase)/turn)
			}
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return err
}

// Spread returns up to n points of an orbit, at equal intervals as nearly as a map allows.
func (t *Tracer) Spread(o *Orbit, n int) ([]float64, error) {
	interval := o.Period() / float64(n)
	times := list.Make(n, func(i int) float64 { return float64(i) * interval })
	if t.system.Discrete {
		times = slices.Compact(list.Make(n, func(i int) float64 { return math.Floor(times[i]) }))
	}
	return t.At(o, times)
}

// Even returns points of an orbit at equal intervals, no longer than one given, or
// every point of a map's.
func (t *Tracer) Even(o *Orbit, interval float64) ([]float64, error) {
	if t.system.Discrete {
		interval = 1
	}
	return t.Spread(o, int(math.Ceil(o.Period()/interval)))
}

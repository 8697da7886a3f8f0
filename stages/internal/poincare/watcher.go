// Package poincare finds where trajectories cross a section of the slice.
package poincare

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Section is the part of a surface g(x̂) = 0 in a slice where g is rising.
type Section struct {
	Slice *symmetry.Slice
	// Surface gives g and then its gradient.
	Surface *expression.Program
	// Timed says that g reads the time, which the state lacks, as one more variable.
	Timed bool
	// Period, if not 0, says that the crossings are at its multiples in time.
	Period float64
	// Discrete is for a map, which crosses at every iterate where g is not negative.
	Discrete bool
}

// A Path gives full-space states and velocities within the last step of each lane.
type Path interface {
	Dim() int
	Within(lane int, t float64, x, v []float64)
}

// A probe is what a trajectory looks like from the section, at a time within a step.
type probe struct {
	time, height, rate float64
	frame              symmetry.Frame
	// values and rates are those of the variables that the surface reads, unless
	// the surface is plain.
	values, rates []float64
}

// A track is what a watcher knows of one lane.
type track struct {
	// last is the probe at the end of the last step, and clock the time there.
	last  probe
	clock float64
	// side is the sign of g so far, with 0 counted as positive. It is 0 where g is undefined.
	side int
	// risen says that the last change of side was a crossing.
	risen bool
}

// A Watcher follows the lanes of a path, step by step, with their moving frames.
type Watcher struct {
	// Crossed is called at each crossing, in order, with its time within the step.
	// The point, in the slice, is valid during the call.
	Crossed func(lane int, time, phase float64, point []float64)
	// Retracted, if not nil, takes back a lane's last crossing; see SteppedTo.
	Retracted func(lane int)
	// Leaps counts the times that g has risen past 0 by a jump or through a pole.
	Leaps int

	slice           *symmetry.Slice
	surface, height *expression.Program
	path            Path
	discrete        bool
	lanes           [flow.Lanes]track
	// x and v hold a state and its velocity, and then the time and 1 if g needs them.
	x, v, gradient []float64
	dim            int
	search
}

// NewWatcher returns a watcher of a path.
func (s Section) NewWatcher(path Path) *Watcher {
	count := path.Dim()
	if s.Timed {
		count++
	}
	w := &Watcher{
		slice: s.Slice, surface: s.Surface.Clone(), height: s.Surface.First(), path: path, discrete: s.Discrete, dim: path.Dim(),
		x: make([]float64, count), v: make([]float64, count), gradient: make([]float64, 1+count), search: newSearch(s.Surface, count),
	}
	for i := range w.lanes {
		w.lanes[i].last = w.newProbe()
	}
	return w
}

// Height returns g at a point of the slice.
func (w *Watcher) Height(reduced []float64) float64 { return w.heightAt(reduced, 0) }

func (w *Watcher) heightAt(reduced []float64, time float64) float64 {
	if len(w.x) > w.dim {
		reduced = append(reduced[:w.dim:w.dim], time)
	}
	w.height.Evaluate(w.gradient, reduced)
	return w.gradient[0]
}

// Begin starts a lane at a point of the slice, with its velocity. The height says
// on which side of the section it counts as being: at 0 it has just crossed, even
// if it is in truth a little short of that.
func (w *Watcher) Begin(lane int, reduced, velocity []float64, height float64) {
	w.beginIn(lane, reduced, velocity, height, 0, 0)
}

// beginIn is Begin for a point of the full space, whose phase and time are known.
func (w *Watcher) beginIn(lane int, x, velocity []float64, height, phase, time float64) {
	t := &w.lanes[lane]
	t.clock, t.side, t.risen = time, sideOf(height), false
	copy(w.x, x[:w.dim])
	copy(w.v, velocity[:w.dim])
	w.measure(&t.last, time, 0, symmetry.FrameAt(phase))
}

func sideOf(height float64) int {
	switch {
	case height < 0:
		return -1
	case height >= 0:
		return 1
	}
	return 0
}

// Lead returns the time by which a point of the slice, with its velocity, is past
// the section, to first order.
func (w *Watcher) Lead(reduced, velocity []float64) float64 {
	copy(w.x, reduced)
	copy(w.v, velocity)
	w.measure(&w.trial, 0, 0, symmetry.Identity)
	return w.trial.height / w.trial.rate
}

// Frame returns a lane's moving frame, which began as the identity.
func (w *Watcher) Frame(lane int) symmetry.Frame { return w.lanes[lane].last.frame }

// Stepped looks through the step that a lane has just taken.
func (w *Watcher) Stepped(lane int, size float64) error {
	return w.SteppedTo(lane, size, math.NaN())
}

// SteppedTo is Stepped for a step that ends where another trajectory begins, at
// the given height. Taking that for true, the two count a crossing once: one that
// falls in the gap is added, and one that the other will also find is retracted.
func (w *Watcher) SteppedTo(lane int, size, height float64) error {
	t := &w.lanes[lane]
	if w.discrete {
		if w.probe(&w.end, lane, &t.last, size); w.end.height >= 0 {
			w.Crossed(lane, size, 0, w.x[:w.dim])
		}
		return nil
	}
	w.startStep(size)
	if err := w.advance(lane, size, 0); err != nil {
		return err
	}
	switch side := sideOf(height); {
	case side < 0 && t.side > 0 && t.risen && t.last.rate > 0 && w.Retracted != nil:
		w.Retracted(lane)
	case side > 0 && t.side < 0 && w.enclosure.Breaks && !(height-t.last.height <= size*math.Abs(t.last.rate)):
		w.Leaps++
	case side > 0 && t.side < 0:
		w.cross(lane, &t.last, size)
	}
	t.clock, t.last.time = t.clock+size, 0
	return nil
}

// advance takes a lane's last probe on to a later time, in pieces so short that
// the moving frame can be followed.
func (w *Watcher) advance(lane int, time float64, halvings int) error {
	a := &w.lanes[lane].last
	switch continuous := w.probe(&w.end, lane, a, time); {
	case continuous:
		err := w.lookThrough(lane, a, &w.end)
		*a, w.end = w.end, *a
		return err
	case halvings == symmetry.MaxHalvings:
		return symmetry.ErrBorder
	}
	if err := w.advance(lane, (a.time+time)/2, halvings+1); err != nil {
		return err
	}
	return w.advance(lane, time, halvings+1)
}

// probe fills p at a time within the step, and reports whether its frame surely
// continues that of an earlier probe.
func (w *Watcher) probe(p *probe, lane int, earlier *probe, time float64) bool {
	w.path.Within(lane, time, w.x[:w.dim], w.v[:w.dim])
	frame, continuous := w.slice.Follow(earlier.frame, w.x)
	w.measure(p, w.lanes[lane].clock, time, frame)
	return continuous
}

// measure fills p from the point and the velocity in w.x and w.v, and reduces them.
func (w *Watcher) measure(p *probe, clock, time float64, frame symmetry.Frame) {
	w.slice.Reduce(w.x[:w.dim], frame)
	w.slice.ReduceVelocity(w.v[:w.dim], w.x[:w.dim], frame)
	if len(w.x) > w.dim {
		w.x[w.dim], w.v[w.dim] = clock+time, 1
	}
	w.surface.Evaluate(w.gradient, w.x)
	rate := 0.0
	for i, v := range w.v {
		rate += w.gradient[1+i] * v
	}
	p.time, p.frame, p.height, p.rate = time, frame, w.gradient[0], rate
	for k := range p.values {
		p.values[k], p.rates[k] = w.x[w.enclosure.Variables[k]], w.v[w.enclosure.Variables[k]]
	}
}

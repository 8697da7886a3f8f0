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
}

// A Watcher follows the lanes of a path, step by step, with their moving frames.
type Watcher struct {
	// Crossed is called at each crossing, with its time within the step. The
	// point, in the slice, is valid during the call.
	Crossed func(lane int, time, phase float64, point []float64)

	slice          *symmetry.Slice
	surface        *expression.Program
	path           Path
	discrete       bool
	lanes          [flow.Lanes]probe
	x, v, gradient []float64
}

// NewWatcher returns a watcher of a path.
func (s Section) NewWatcher(path Path) *Watcher {
	dim := path.Dim()
	return &Watcher{
		slice: s.Slice, surface: s.Surface.Clone(), path: path, discrete: s.Discrete,
		x: make([]float64, dim), v: make([]float64, dim), gradient: make([]float64, 1+dim),
	}
}

// Height returns g at a point of the slice.
func (w *Watcher) Height(reduced []float64) float64 {
	w.surface.Evaluate(w.gradient, reduced)
	return w.gradient[0]
}

// Begin starts a lane at a point of the slice, where g has the given height, with
// its velocity. At height 0 the trajectory counts as having just crossed.
func (w *Watcher) Begin(lane int, reduced, velocity []float64, height float64) {
	w.beginIn(lane, reduced, velocity, height, 0)
}

// beginIn is Begin for a point of the full space, whose phase is known.
func (w *Watcher) beginIn(lane int, x, velocity []float64, height, phase float64) {
	copy(w.x, x)
	copy(w.v, velocity)
	w.lanes[lane] = w.measure(0, symmetry.FrameAt(phase))
	w.lanes[lane].height = height
}

// Lead returns the time by which a point of the slice, with its velocity, is past
// the section, to first order.
func (w *Watcher) Lead(reduced, velocity []float64) float64 {
	copy(w.x, reduced)
	copy(w.v, velocity)
	p := w.measure(0, symmetry.Identity)
	return p.height / p.rate
}

// Frame returns a lane's moving frame, which began as the identity.
func (w *Watcher) Frame(lane int) symmetry.Frame { return w.lanes[lane].frame }

// Stepped looks through the step that a lane has just taken.
func (w *Watcher) Stepped(lane int, size float64) error {
	return w.SteppedTo(lane, size, math.NaN())
}

// SteppedTo is Stepped for a step that ends where another trajectory begins, at
// the given height. Taking that for true, the two count a crossing once.
func (w *Watcher) SteppedTo(lane int, size, height float64) error {
	if w.discrete {
		if end, _ := w.probe(lane, w.lanes[lane], size); end.height >= 0 {
			w.Crossed(lane, size, 0, w.x)
		}
		return nil
	}
	end, err := w.scan(lane, w.lanes[lane], size, height, 0)
	end.time = 0
	w.lanes[lane] = end
	return err
}

// measure probes the point and the velocity in w.x and w.v, and reduces them.
func (w *Watcher) measure(time float64, frame symmetry.Frame) probe {
	w.slice.Reduce(w.x, frame)
	w.slice.ReduceVelocity(w.v, w.x, frame)
	p := probe{time: time, frame: frame, height: w.Height(w.x)}
	for i, v := range w.v {
		p.rate += w.gradient[1+i] * v
	}
	return p
}

func (w *Watcher) probe(lane int, earlier probe, time float64) (probe, bool) {
	w.path.Within(lane, time, w.x, w.v)
	frame, continuous := w.slice.Follow(earlier.frame, w.x)
	return w.measure(time, frame), continuous
}

// scan looks for crossings from a probe to a later time. It halves the interval
// while the frame turns fast, or g may touch zero and turn back.
func (w *Watcher) scan(lane int, a probe, time, height float64, halvings int) (probe, error) {
	b, continuous := w.probe(lane, a, time)
	if !math.IsNaN(height) {
		b.height = height
	}
	grazing := a.rate*b.rate < 0 && (a.height < 0) == (b.height < 0) && (a.rate > 0) == (a.height < 0) &&
		max(math.Abs(a.height), math.Abs(b.height)) < 2*(time-a.time)*max(math.Abs(a.rate), math.Abs(b.rate))
	switch {
	case (grazing || !continuous) && halvings < symmetry.MaxHalvings:
		middle, err := w.scan(lane, a, (a.time+time)/2, math.NaN(), halvings+1)
		if err != nil {
			return middle, err
		}
		return w.scan(lane, middle, time, height, halvings+1)
	case !continuous:
		return a, symmetry.ErrBorder
	case a.height < 0 && b.height >= 0:
		w.locate(lane, a, b)
	}
	return b, nil
}

// locate finds the crossing between two probes by Newton's method, bracketed.
func (w *Watcher) locate(lane int, a, b probe) {
	low, high := a.time, b.time
	time := low + (high-low)*a.height/(a.height-b.height)
	var p probe
	for i, close := 0, false; i < 100; i++ {
		p, _ = w.probe(lane, a, time)
		if close || p.height == 0 {
			break
		}
		if p.height < 0 {
			low = time
		} else {
			high = time
		}
		next := time - p.height/p.rate
		close = math.Abs(next-time) < 1e-9*(b.time-a.time)
		if !close && !(next > low && next < high) {
			next = (low + high) / 2
		}
		time = next
	}
	w.Crossed(lane, p.time, p.frame.Phase(), w.x)
}

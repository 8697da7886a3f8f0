package shooting

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Solver turns guesses into orbits. It reuses its memory from one to the next,
// and is for one goroutine.
type Solver struct {
	slice    *symmetry.Slice
	returner *poincare.Returner
	// plain carries states alone, and linear their transverse tangents as well.
	plain, linear flow.Stepper
	watcher       *poincare.Watcher
	framer        framer
	cyclic        cyclicSolver
	// A frame has marginal directions, then transverse ones: dim in all.
	dim, marginal, transverse int

	orbit, previous Orbit
	// These hold a block for each segment. A mismatch is the end of the segment
	// minus the next point. Maps takes transverse coordinates at its start to all
	// coordinates at the next point. Directions are the marginal ones, in the frame.
	mismatches, frames, maps, directions []float64
	// along and across are the Newton step of each segment: its time and phase,
	// and its point's transverse coordinates.
	along, across []float64
	scales        []float64
	x, v, vectors []float64
}

// jacobianTolerance is enough for Newton's method: the error of its Jacobians
// only multiplies the residual.
const jacobianTolerance = 1e-6

// NewSolver returns a solver for the orbits of a flow that cross a section.
func NewSolver(f flow.Flow, section poincare.Section) *Solver {
	dim, marginal := f.Dim(), section.Slice.Marginal()
	s := &Solver{
		slice: section.Slice, returner: section.NewReturner(f),
		dim: dim, marginal: marginal, transverse: dim - marginal,
		plain:  f.NewStepper(flow.Options{Tolerance: flow.Rounding}),
		linear: f.NewStepper(flow.Options{Tolerance: flow.Rounding, Tangents: dim - marginal, TangentTolerance: jacobianTolerance}),
		scales: make([]float64, dim), x: make([]float64, dim), v: make([]float64, dim),
		vectors: make([]float64, dim*(dim-marginal)),
	}
	s.watcher, s.framer = section.NewWatcher(s.linear), newFramer(s.plain, section.Slice.Group)
	return s
}

// Guess starts a new orbit from consecutive points of the section. It follows
// each to its next crossing, and cuts that flight into pieces[i] segments of
// equally many steps, which makes them short where the flow is fast.
func (s *Solver) Guess(points []float64, pieces []int) error {
	o, symmetric := &s.orbit, s.slice.Continuous() || len(s.slice.Flip) > 0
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
			o.Points, o.Times = append(o.Points, flight.States[from*s.dim:][:s.dim]...), append(o.Times, end-flight.Times[from])
			if symmetric {
				o.Phases = append(o.Phases, phase-flight.Frames[from].Phase())
			}
			s.slice.Reduce(o.Points[len(o.Points)-s.dim:], flight.Frames[from])
		}
		if s.slice.Align(flight.End, points[(i+1)%len(pieces)*s.dim:]) {
			o.Phases[o.Len()-1] = math.Pi
		}
	}
	return nil
}

// longestSegment is the number of steps after which a segment is given up.
const longestSegment = 20_000

// shoot integrates every segment, and returns the residual. With tangents, it
// also renews the frames and the maps. If watch is not nil, it sees every step.
func (s *Solver) shoot(tangents bool, watch func(flow.Step) error) (residual float64, err error) {
	o, dim, stepper := &s.orbit, s.dim, s.plain
	s.mismatches = resize(s.mismatches, o.Len()*dim)
	if tangents {
		stepper = s.linear
		s.buildFrames()
	}
	flow.Drive(stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			stepper.SetState(lane, o.Point(i))
			if tangents {
				stepper.SetTangents(lane, s.frame(i)[s.marginal*dim:])
			}
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			if watch != nil && err == nil {
				err = watch(step)
			}
			if step.Last {
				s.land(stepper, step.Task, step.Lane, tangents)
			}
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	if err != nil {
		return math.Inf(1), err
	}
	return s.residual(), nil
}

func (s *Solver) frame(i int) []float64 {
	return s.frames[i%s.orbit.Len()*s.dim*s.dim:][:s.dim*s.dim]
}

func (s *Solver) buildFrames() {
	n, dim, marginal := s.orbit.Len(), s.dim, s.marginal
	s.frames, s.maps = resize(s.frames, n*dim*dim), resize(s.maps, n*dim*s.transverse)
	s.directions = resize(s.directions, n*marginal*marginal)
	for i := range n {
		s.framer.frame(s.frame(i), s.orbit.Point(i))
		inFrame(s.directions[i*marginal*marginal:], s.frame(i)[:marginal*dim], s.framer.directions, dim)
	}
}

// land records the end of segment i.
func (s *Solver) land(stepper flow.Stepper, i, lane int, tangents bool) {
	mismatch, phase := s.mismatches[i*s.dim:][:s.dim], s.orbit.PhaseOf(i)
	stepper.State(lane, mismatch)
	s.slice.Act(mismatch, s.dim, -phase)
	for j, x := range s.orbit.Point(i + 1) {
		mismatch[j] -= x
	}
	if tangents {
		stepper.Tangents(lane, s.vectors)
		s.slice.Act(s.vectors, s.dim, -phase)
		inFrame(s.maps[i*len(s.vectors):], s.frame(i+1), s.vectors, s.dim)
	}
}

// residual returns the largest mismatch, relative to its variable's range on the
// orbit. In the planes that fix the slice it is relative to their size on the
// segment, because a cycle that grazes the border depends on all their digits.
func (s *Solver) residual() float64 {
	o := &s.orbit
	clear(s.scales)
	largest, worst := 0.0, 0.0
	for i := range o.Len() {
		for j, x := range o.Point(i) {
			s.scales[j], largest = max(s.scales[j], math.Abs(x)), max(largest, math.Abs(x))
		}
	}
	size := func(x []float64) (size float64) {
		for _, p := range s.slice.Fixes() {
			size = max(size, math.Abs(x[p.X]), math.Abs(x[p.Y]))
		}
		return size
	}
	for i := range o.Len() {
		mismatch := s.mismatches[i*s.dim:][:s.dim]
		for j, e := range mismatch {
			worst = max(worst, math.Abs(e)/max(s.scales[j], largest/100))
		}
		if s.slice.Continuous() {
			worst = max(worst, size(mismatch)/max(size(o.Point(i)), size(o.Point(i+1))))
		}
	}
	return worst
}

package shooting

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Solver turns guesses into orbits. It reuses its memory from one to the next,
// and is for one goroutine.
//
// Its Jacobians are those of the coarse system. The coordinates that this leaves
// out are slaved: being strongly damped, they are simply set at each point to what
// the segment before it ends with (the Newton–Picard method).
type Solver struct {
	system flow.System
	rough  flow.Coarse
	// plain carries states alone, and linear coarse states with transverse tangents.
	plain, linear flow.Stepper
	framer        framer
	cyclic        cyclicSolver
	damped        dampedSolver
	// unknowns lists the coordinates that frames span, in the coarse state. slaved
	// and free list coordinates of the full state.
	unknowns, slaved, free []int
	// A frame has marginal directions, then transverse ones: size in all.
	dim, size, marginal, transverse int
	// delicate lists planes whose mismatch is measured against their own size.
	delicate []symmetry.Plane

	orbit, previous Orbit
	// These hold a block for each segment. A mismatch is the end of the segment
	// minus the next point. A map is the segment's Jacobian: size rows, in the next
	// point's frame, by transverse columns. Directions are the marginal ones, in the frame.
	mismatches, frames, maps, directions []float64
	// windings holds the whole turns that each angle makes in a period.
	windings []int
	// along and across are the Newton step of each segment: its time and phase,
	// and its point's transverse coordinates. The mismatches that it mends are in mended.
	along, across, mended []float64

	// slid and ends are the work of slideEnds.
	slid, ends []float64
	// best is the lowest orbit of a descent.
	best           Orbit
	bestMismatches []float64

	scales, x, v, vectors, images []float64
}

// jacobianTolerance is enough for Newton's method: the error of its Jacobians
// only multiplies the residual.
const jacobianTolerance = 1e-6

// NewSolver returns a solver that integrates to a tolerance.
func NewSolver(system flow.System, tolerance float64) *Solver {
	s := &Solver{system: system, rough: system.Rough(), free: system.Free(), dim: system.Dim(), marginal: system.Marginal()}
	s.unknowns = s.rough.Free()
	s.size, s.transverse = len(s.unknowns), len(s.unknowns)-s.marginal
	spanned := make([]int, s.size)
	for k, i := range s.unknowns {
		spanned[k] = s.rough.Kept[i]
	}
	s.slaved = slices.DeleteFunc(slices.Clone(s.free), func(i int) bool { return slices.Contains(spanned, i) })

	s.plain = system.NewStepper(flow.Options{Tolerance: tolerance})
	s.linear = s.rough.NewStepper(flow.Options{Tolerance: tolerance, Tangents: s.transverse, TangentTolerance: max(jacobianTolerance, 100*tolerance)})
	s.framer, s.windings = newFramer(&s.system, s.plain, spanned), make([]int, len(system.Group.Angles))
	s.scales, s.x, s.v = make([]float64, s.dim), make([]float64, s.dim), make([]float64, s.dim)
	s.vectors, s.images = make([]float64, s.transverse*s.rough.Dim()), make([]float64, s.transverse*s.size)
	return s
}

// Start makes a copy of a guess the solver's orbit.
func (s *Solver) Start(guess *Orbit) { s.orbit.copyFrom(guess) }

// Orbit returns the solver's orbit, which its other methods change.
func (s *Solver) Orbit() *Orbit { return &s.orbit }

// Residual integrates the orbit, and returns its largest relative mismatch.
func (s *Solver) Residual() (float64, error) { return s.shoot(false, nil) }

// Windings returns the whole turns of each angle, as of the last integration.
func (s *Solver) Windings() []int { return slices.Clone(s.windings) }

// longestSegment is the number of steps after which a segment is given up.
const longestSegment = 200_000

// follower returns the stepper that gives the mismatches in a shot with tangents.
func (s *Solver) follower() flow.Stepper {
	if s.system.Coarse != nil {
		return s.plain
	}
	return s.linear
}

// shoot integrates every segment, and returns the residual. With tangents, it
// also renews the frames and the maps. If watch is not nil, it sees every step.
func (s *Solver) shoot(tangents bool, watch func(flow.Step) error) (residual float64, err error) {
	s.mismatches = resize(s.mismatches, s.orbit.Len()*s.dim)
	clear(s.windings)
	stepper := s.plain
	if tangents {
		s.buildFrames()
		if stepper = s.follower(); stepper != s.linear {
			err = s.drive(s.linear, false, nil)
		}
	}
	if err == nil {
		err = s.drive(stepper, true, watch)
	}
	if err != nil {
		return math.Inf(1), err
	}
	return s.residual(), nil
}

// drive takes a stepper along every segment. With follow, it gives the mismatches.
func (s *Solver) drive(stepper flow.Stepper, follow bool, watch func(flow.Step) error) (err error) {
	o, linear := &s.orbit, stepper == s.linear
	flow.Drive(stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			if linear {
				gather(s.x, o.Point(i), s.rough.Kept, s.dim)
				scatter(s.vectors, s.frame(i)[s.marginal*s.size:], s.unknowns, stepper.Dim())
				stepper.SetState(lane, s.x[:stepper.Dim()])
				stepper.SetTangents(lane, s.vectors)
			} else {
				stepper.SetState(lane, o.Point(i))
			}
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			if watch != nil && err == nil {
				err = watch(step)
			}
			if step.Last && follow {
				s.land(stepper, step.Task, step.Lane)
			}
			if step.Last && linear {
				s.landTangents(step.Task, step.Lane)
			}
			return err == nil
		},
		Failed: func(_ int, failure error) { err = failure },
	})
	return err
}

func (s *Solver) frame(i int) []float64 {
	return s.frames[i%s.orbit.Len()*s.size*s.size:][:s.size*s.size]
}

// inFrame stores the coordinates of a vector of the state space in frame i in dst.
func (s *Solver) inFrame(dst []float64, i int, vector []float64) {
	gather(s.v, vector, s.framer.spanned, s.dim)
	inFrame(dst, s.frame(i), s.v[:s.size], s.size)
}

func (s *Solver) buildFrames() {
	n, size, marginal := s.orbit.Len(), s.size, s.marginal
	s.frames, s.maps = resize(s.frames, n*size*size), resize(s.maps, n*size*s.transverse)
	s.directions = resize(s.directions, n*marginal*marginal)
	for i := range n {
		s.framer.frame(s.frame(i), s.orbit.Point(i))
		inFrame(s.directions[i*marginal*marginal:], s.frame(i)[:marginal*size], s.framer.directions, size)
	}
}

// land records the end of segment i.
func (s *Solver) land(stepper flow.Stepper, i, lane int) {
	mismatch, group := s.mismatches[i*s.dim:][:s.dim], &s.system.Group
	stepper.State(lane, mismatch)
	group.Apply(s.orbit.Element(i).Inverse(), mismatch, s.dim)
	for j, x := range s.orbit.Point(i + 1) {
		mismatch[j] -= x
	}
	for k, a := range group.Angles {
		turns := int(a.Turns(mismatch[a.Index]))
		// Past an odd number of flips, the orbit is the mirror image of its points.
		for j := 0; j <= i && turns != 0 && slices.Contains(group.Flip, a.Index); j++ {
			turns *= int(s.orbit.Element(j).Sense())
		}
		s.windings[k] += turns
	}
	group.Wrap(mismatch)
}

// landTangents records the map of segment i.
func (s *Solver) landTangents(i, lane int) {
	s.linear.Tangents(lane, s.vectors)
	s.rough.Group.Apply(s.orbit.Element(i).Inverse(), s.vectors, s.linear.Dim())
	gather(s.images, s.vectors, s.unknowns, s.linear.Dim())
	inFrame(s.maps[i*len(s.images):], s.frame(i+1), s.images, s.size)
}

// residual returns the largest mismatch, relative to its variable's range on the
// orbit. In the delicate planes it is relative to their size on the segment.
func (s *Solver) residual() float64 {
	o := &s.orbit
	clear(s.scales)
	for _, a := range s.system.Group.Angles {
		s.scales[a.Index] = 1
	}
	largest, worst := math.SmallestNonzeroFloat64*100, 0.0
	for i := range o.Len() {
		for _, j := range s.free {
			s.scales[j] = max(s.scales[j], math.Abs(o.Points[i*s.dim+j]))
			largest = max(largest, s.scales[j])
		}
	}
	largest = max(largest, s.system.Size)
	size := func(x []float64) (size float64) {
		for _, p := range s.delicate {
			size = max(size, math.Abs(x[p.X]), math.Abs(x[p.Y]))
		}
		return size
	}
	for i := range o.Len() {
		mismatch := s.mismatches[i*s.dim:][:s.dim]
		for _, j := range s.free {
			worst = max(worst, math.Abs(mismatch[j])/max(s.scales[j], largest/100))
		}
		if len(s.delicate) > 0 {
			worst = max(worst, size(mismatch)/max(size(o.Point(i)), size(o.Point(i+1))))
		}
	}
	return worst
}

package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A level closes and compares orbits at one accuracy: roughly, for the search, or
// to rounding error. Its system is in the plan's scales.
type level struct {
	plan    *Plan
	system  flow.System
	solver  *shooting.Solver
	tracer  *shooting.Tracer
	matcher *symmetry.Matcher
	printer printer
	rule    shooting.Rule
	// alike is the difference within which two prints are those of one orbit.
	alike float64
}

func newLevel(plan *Plan, system flow.System, starts []float64, tolerance, alike float64, rule shooting.Rule) *level {
	return &level{
		plan: plan, system: system, solver: shooting.NewSolver(system, tolerance), tracer: shooting.NewTracer(system, tolerance),
		matcher: system.Group.NewMatcher(system.Dim()), printer: newPrinter(system.Group, starts, system.Dim()), rule: rule, alike: alike,
	}
}

// An arc is a stretch of a trajectory: its samples in the full space, at equal
// intervals, with both ends.
type arc struct {
	points   []float64
	interval float64
	// extra is a time by which it goes on past its last sample. It may be negative.
	extra float64
}

// chain returns the guess that runs through some arcs in turn, each in its share
// of the segments. The group bridges the gap from each to the next as best it can.
func (l *level) chain(arcs ...arc) (o shooting.Orbit) {
	dim, total := l.system.Dim(), 0.0
	for _, a := range arcs {
		total += a.interval * float64(len(a.points)/dim-1)
	}
	segments, passed := l.plan.segments(&l.system, total), 0.0
	for k, a := range arcs {
		steps := len(a.points)/dim - 1
		passed += a.interval * float64(steps)
		count := min(max(int(math.Round(float64(segments)*passed/total))-o.Len(), 1), steps)
		for i := range count {
			from, to := i*steps/count, (i+1)*steps/count
			o.Add(l.system.Group, a.points[from*dim:][:dim], float64(to-from)*a.interval, symmetry.Element{})
		}
		bridge, _ := l.matcher.Nearest(arcs[(k+1)%len(arcs)].points[:dim], a.points[steps*dim:])
		o.Follow(-1, bridge)
		o.Times[o.Len()-1] += a.extra
	}
	return o
}

// evenChain returns the guess with a segment from each of some points, at equal
// intervals, to the next. The last is only the end of the last segment.
func (l *level) evenChain(points []float64, interval float64) (o shooting.Orbit) {
	dim := l.system.Dim()
	for point := range slices.Chunk(points[:len(points)-dim], dim) {
		o.Add(l.system.Group, point, interval, symmetry.Element{})
	}
	bridge, _ := l.matcher.Nearest(points[:dim], points[len(points)-dim:])
	o.Follow(-1, bridge)
	return o
}

// recut returns the guess that follows an orbit from one time for a period, in
// segments of equal time.
func (l *level) recut(o *shooting.Orbit, start, period float64, segments int) (shooting.Orbit, error) {
	interval := period / float64(segments)
	points, err := l.tracer.At(o, list.Make(segments+1, func(i int) float64 { return start + float64(i)*interval }))
	return l.evenChain(points, interval), err
}

// ticks returns the number of ticks in a period, or 0 if there is no tick.
func (l *level) ticks(period float64) int {
	if l.system.Tick == 0 {
		return 0
	}
	return int(math.Round(period / l.system.Tick))
}

// prime returns the shortest orbit that a sighted one repeats. A fraction of the
// period is taken only if it closes to an orbit with the same averages, since a
// long orbit may pass very near itself.
func (l *level) prime(s Sighting, settle func(shooting.Orbit) (Sighting, error)) Sighting {
	period, ticks, dim := s.Orbit.Period(), l.ticks(s.Orbit.Period()), l.system.Dim()
	var times []float64
	for k := max(ticks, int(4*period/l.plan.Loop)+2); k > 1; k-- {
		if ticks%k == 0 {
			times = append(times, period/float64(k))
		}
	}
	points, err := l.tracer.At(&s.Orbit, times)
	for i := 0; i < len(times) && err == nil; i++ {
		if math.Sqrt(l.matcher.Square(s.Orbit.Point(0), points[i*dim:][:dim])) > max(30*l.alike, 1e-4)*l.plan.Radius {
			continue
		}
		guess, _ := l.recut(&s.Orbit, 0, times[i], l.plan.segments(&l.system, times[i])) // It has just been traced.
		if short, err := settle(guess); err == nil && floats.EqualApprox(short.Print.Means[:], s.Print.Means[:], 10*l.alike) {
			return short
		}
	}
	return s
}

// rests reports whether a closed orbit of an unforced flow stays at one point, but
// for the symmetry. A coarse discretisation's traveling wave does, though the
// equations themselves give it some speed.
func (l *level) rests(o *shooting.Orbit) bool {
	near := max(10*l.alike, 1e-3) * l.plan.Radius
	moved := func(x []float64) bool { return l.matcher.Square(o.Point(0), x) > near*near }
	if !l.system.Autonomous() || slices.ContainsFunc(list.Make(o.Len(), o.Point), moved) {
		return false
	}
	// The points of a repeated orbit may coincide, but not with one that lies between them.
	between, err := l.tracer.At(o, []float64{o.Times[0] / math.Phi})
	return err == nil && !moved(between)
}

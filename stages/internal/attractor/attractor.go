// Package attractor describes the part of the state space that a trajectory
// explores: its size in each coordinate, the time of a loop around it, and which
// points are near to which, with the symmetry divided out.
package attractor

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Portrait holds the scales of a trajectory. They follow from the trajectory
// alone, so whatever is measured in them is the same in any units.
type Portrait struct {
	// Scales make the spread of each coordinate about 1. All lengths are in them.
	Scales flow.Scales
	// Radius is the root mean square distance between two points of the trajectory,
	// and Near the distance that one pair in ten is within.
	Radius, Near float64
	// Loop is the time of a typical oscillation: 2π times the spread over the speed.
	// Where periods are multiples of a tick, it is one of those.
	Loop float64
}

// ErrAtRest says that a trajectory has no scales.
var ErrAtRest = errors.New("the trajectory has come to rest")

// NewPortrait measures points that lie evenly in time along a trajectory.
func NewPortrait(system flow.System, points []float64) (Portrait, error) {
	dim := system.Dim()
	p := Portrait{Scales: system.NewScales(spreads(system, points))}
	points = slices.Clone(points)
	p.Scales.Shrink(points)
	cloud := NewCloud(system.Group, points, dim)
	p.Radius, p.Near = pairDistances(system.Group.NewMatcher(dim), cloud)
	p.Loop = loopTime(system.Rescaled(p.Scales), cloud)
	switch {
	case system.Discrete:
		p.Loop = system.Tick
	case system.Tick > 0 && !(p.Loop > system.Tick && p.Loop < 1000*system.Tick):
		p.Loop = system.Tick
	case system.Tick > 0:
		p.Loop = system.Tick * math.Floor(p.Loop/system.Tick)
	case !(p.Radius > 1e-4 && p.Loop < math.Inf(1)):
		return p, ErrAtRest
	}
	// A map may rest on a fixed point, which is a cycle.
	p.Radius, p.Near = max(p.Radius, 1e-3), max(p.Near, 1e-4)
	return p, nil
}

// spreads returns each coordinate's standard deviation. That of a coordinate which
// hardly moves is raised toward its size, or its rounding errors would count as motion.
func spreads(system flow.System, points []float64) []float64 {
	dim, n := system.Dim(), len(points)/system.Dim()
	return list.Make(dim, func(j int) float64 {
		mean, deviation := stat.PopMeanStdDev(list.Make(n, func(i int) float64 { return points[i*dim+j] }), nil)
		if slices.ContainsFunc(system.Group.Planes, func(p symmetry.Plane) bool { return p.X == j || p.Y == j }) {
			return math.Hypot(mean, deviation)
		}
		return max(deviation, 1e-4*math.Abs(mean))
	})
}

func pairDistances(matcher *symmetry.Matcher, cloud Cloud) (radius, near float64) {
	random := rand.New(rand.NewPCG(1, 1))
	squares := list.Make(2000, func(int) float64 {
		return matcher.Square(cloud.Point(random.IntN(cloud.Len())), cloud.Point(random.IntN(cloud.Len())))
	})
	slices.Sort(squares)
	return math.Sqrt(stat.Mean(squares, nil)), math.Sqrt(squares[len(squares)/10])
}

// loopTime leaves out the motion along a rotation, by using the planes' radii.
func loopTime(system flow.System, cloud Cloud) float64 {
	dim, free := system.Dim(), system.Free()
	stepper, v := system.NewStepper(flow.Options{Tolerance: 1e-4}), make([]float64, dim)
	values, speed := make([]float64, 0, len(cloud.Points)), 0.0
	for i := range cloud.Len() {
		x := cloud.Point(i)
		stepper.Velocity(v, x)
		values = append(values, x...)
		reduced := values[i*dim:]
		system.Group.Wrap(reduced)
		for _, p := range system.Group.Planes {
			radius := math.Hypot(x[p.X], x[p.Y])
			reduced[p.X], reduced[p.Y] = radius, 0
			v[p.X], v[p.Y] = (x[p.X]*v[p.X]+x[p.Y]*v[p.Y])/max(radius, 1e-300), 0
		}
		for _, j := range free {
			speed += v[j] * v[j] / float64(cloud.Len())
		}
	}
	variance := 0.0
	for _, j := range free {
		variance += stat.PopVariance(list.Make(cloud.Len(), func(i int) float64 { return values[i*dim+j] }), nil)
	}
	return 2 * math.Pi * math.Sqrt(variance/speed)
}

// Drifter returns a coordinate that never comes back, or −1. The points lie evenly
// in time. Such a coordinate's values in their last quarter are well beyond those in
// the second, and it does not slow down as a transient would.
func Drifter(system flow.System, points []float64) int {
	dim := system.Dim()
	quarter := len(points) / dim / 4
	for _, j := range system.Free() {
		periodic := slices.ContainsFunc(system.Group.Angles, func(a symmetry.Angle) bool { return a.Index == j }) ||
			slices.ContainsFunc(system.Group.Planes, func(p symmetry.Plane) bool { return p.X == j || p.Y == j })
		if periodic || quarter < 8 {
			continue
		}
		var means, deviations [4]float64
		for k := range means {
			means[k], deviations[k] = stat.MeanStdDev(list.Make(quarter, func(i int) float64 { return points[(k*quarter+i)*dim+j] }), nil)
		}
		early, late := means[2]-means[0], means[3]-means[1]
		if early*late > 0 && math.Abs(late) > math.Abs(early)/2 && math.Abs(late) > 1.5*(deviations[1]+deviations[3])+1e-6*math.Abs(means[3]) {
			return j
		}
	}
	return -1
}

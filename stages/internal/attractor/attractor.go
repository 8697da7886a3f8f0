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
	// Lap is the mean of that time over the variables. Where a slow one sets the pace
	// of fast spikes, it is longer than Loop, and nearer to the time of a return.
	Lap float64
	// Noise is the rounding error of a coordinate, which an offset makes large.
	Noise float64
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
	p.Loop, p.Lap = loopTimes(system.Rescaled(p.Scales), cloud)
	for i, x := range points {
		if !slices.ContainsFunc(system.Group.Angles, func(a symmetry.Angle) bool { return a.Index == i%dim }) {
			p.Noise = max(p.Noise, 0x1p-52*math.Abs(x))
		}
	}
	switch {
	case system.Discrete:
		p.Loop = system.Tick
	case system.Tick > 0 && !(p.Loop > system.Tick && p.Loop < 1000*system.Tick):
		p.Loop = system.Tick
	case system.Tick > 0:
		p.Loop = system.Tick * math.Floor(p.Loop/system.Tick)
	case !(p.Radius > 1e-3 && p.Loop < math.Inf(1)):
		return p, ErrAtRest
	}
	if system.Tick > 0 {
		p.Lap = p.Loop
	}
	// A map may rest on a fixed point, which is a cycle.
	p.Radius, p.Near = max(p.Radius, 1e-3), max(p.Near, 1e-4)
	return p, nil
}

// spreads returns each coordinate's standard deviation. One that is constant but for
// rounding, or that dies away, gets a size beside which its motion does not count.
func spreads(system flow.System, points []float64) []float64 {
	dim, n := system.Dim(), len(points)/system.Dim()
	return list.Make(dim, func(j int) float64 {
		values := list.Make(n, func(i int) float64 { return points[i*dim+j] })
		mean, deviation := stat.PopMeanStdDev(values, nil)
		switch late := stat.PopStdDev(values[n/2:], nil); {
		case slices.ContainsFunc(system.Group.Planes, func(p symmetry.Plane) bool { return p.X == j || p.Y == j }):
			return math.Hypot(mean, deviation)
		case !(late > 1e-10*math.Abs(mean)) || late < 1e-4*deviation:
			return math.Abs(mean) + 1e4*deviation
		}
		return deviation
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

// loopTimes leaves out the motion along a rotation, by using the planes' radii.
func loopTimes(system flow.System, cloud Cloud) (loop, lap float64) {
	dim := system.Dim()
	stepper, v := system.NewStepper(flow.Options{Tolerance: 1e-4}), make([]float64, dim)
	values, speeds, variances := slices.Clone(cloud.Points), make([]float64, dim), make([]float64, dim)
	for x := range slices.Chunk(values, dim) {
		stepper.Velocity(v, x)
		system.Group.Wrap(x)
		for _, p := range system.Group.Planes {
			radius := math.Hypot(x[p.X], x[p.Y])
			v[p.X], v[p.Y] = (x[p.X]*v[p.X]+x[p.Y]*v[p.Y])/max(radius, 1e-300), 0
			x[p.X], x[p.Y] = radius, 0
		}
		for j, rate := range v {
			speeds[j] += rate * rate / float64(cloud.Len())
		}
	}
	var variance, speed, shares float64
	for _, j := range system.Free() {
		variances[j] = stat.PopVariance(list.Make(cloud.Len(), func(i int) float64 { return values[i*dim+j] }), nil)
		variance, speed = variance+variances[j], speed+speeds[j]
	}
	loop = 2 * math.Pi * math.Sqrt(variance/speed)
	for j, share := range variances {
		if share > 0 {
			lap, shares = lap+share*min(2*math.Pi*math.Sqrt(share/speeds[j]), 30*loop), shares+share
		}
	}
	return loop, max(lap/shares, loop)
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

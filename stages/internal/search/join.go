package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A Pair is two orbits to join. With no second one, the first is to be split.
type Pair struct {
	First, Second shooting.Orbit
	// Junction says which of the places where they meet to use, the nearest being 0.
	Junction int
}

// A loop is an orbit sampled evenly, twice round.
type loop struct {
	attractor.Cloud
	samples  int
	interval float64
}

func (l *loop) arc(from, samples int) arc {
	return arc{points: l.Points[from*l.Dim : (from+samples+1)*l.Dim], interval: l.interval}
}

func (w *Worker) sample(o *shooting.Orbit) (loop, error) {
	l := w.rough()
	interval, _ := w.plan.spacing(&l.system)
	samples, start := max(int(math.Round(o.Period()/interval)), 1), l.system.ToTick(o.Point(0))
	interval = o.Period() / float64(samples)
	points, err := l.tracer.At(o, list.Make(samples, func(i int) float64 { return start + float64(i)*interval }))
	again := slices.Clone(points)
	l.system.Group.Apply(o.Closure(), again, l.system.Dim())
	return loop{attractor.NewCloud(l.system.Group, append(points, again...), l.system.Dim()), samples, interval}, err
}

// A junction is a pair of samples, one on each orbit, that are near each other.
type junction struct {
	first, second int
	square        float64
}

// junctions returns the guess from a place where the orbits of a pair pass close.
// It goes once round the first orbit from there, and then once round the second.
// An orbit that passes close to itself gives the two loops on either side.
func (w *Worker) junctions(pair Pair) []shooting.Orbit {
	l, alone := w.rough(), pair.Second.Len() == 0
	a, err := w.sample(&pair.First)
	b := a
	if err == nil && !alone {
		b, err = w.sample(&pair.Second)
	}
	if err != nil {
		return nil
	}
	found := w.meetings(&a, &b, alone, pair.Junction+1)
	if len(found) <= pair.Junction {
		return nil
	}
	j := found[pair.Junction]
	if gap := j.second - j.first; alone {
		return []shooting.Orbit{l.chain(a.arc(j.first, gap)), l.chain(a.arc(j.second, a.samples-gap))}
	}
	return []shooting.Orbit{l.chain(a.arc(j.first, a.samples), b.arc(j.second, b.samples))}
}

// meetings returns the nearest junctions, up to a number, each from another passage.
func (w *Worker) meetings(a, b *loop, alone bool, most int) (taken []junction) {
	l := w.rough()
	interval, perTick := w.plan.spacing(&l.system)
	perLoop := int(math.Round(w.plan.Loop / interval))
	bound, stride := 4*w.plan.Near*w.plan.Near, max(perLoop/8, 1)
	var all []junction
	row := make([]float64, b.samples)
	for i := 0; i < a.samples; i += stride {
		for j := range row {
			if row[j] = bound; (i-j)%perTick == 0 {
				row[j] = a.Square(l.matcher, i, &b.Cloud, j, bound)
			}
		}
		for j, square := range row {
			least := l.system.Tick > 0 || square < row[(j+len(row)-1)%len(row)] && square <= row[(j+1)%len(row)]
			if square < bound && least && (!alone || min(j-i, a.samples-j+i) > perLoop/4) {
				all = append(all, junction{i, j, square})
			}
		}
	}
	slices.SortStableFunc(all, func(x, y junction) int { return cmp.Compare(x.square, y.square) })
	for _, j := range all {
		// Where the orbits run side by side, every junction gives the same orbit.
		along := func(t junction) bool {
			for shift := -2 * perLoop; shift <= 2*perLoop; shift++ {
				if around(t.first+shift-j.first, a.samples) == 0 && around(t.second+shift-j.second, b.samples) <= perLoop/4 {
					return true
				}
			}
			return false
		}
		if len(taken) < most && !slices.ContainsFunc(taken, along) {
			taken = append(taken, j)
		}
	}
	return taken
}

// around returns the distance of i from 0 on a circle of n places.
func around(i, n int) int {
	i = (i%n + n) % n
	return min(i, n-i)
}

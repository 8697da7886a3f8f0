package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/attractor"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A closeReturn is a time at which a trajectory comes back near an earlier sample.
type closeReturn struct {
	lane, start, lag int
	// extra is the part of a sample's interval by which the return is later than lag.
	extra float64
	// rank orders the returns: nearer ones first, on the whole.
	rank float64
}

// closeReturns follows an ensemble, and returns guesses from its close returns.
//
// The very closest would lead to the least unstable orbits again and again. So
// each bin of the period has its own quota, and ranks are blurred by chance.
func (w *Worker) closeReturns(piece Piece) (guesses []shooting.Orbit) {
	if piece.Returns == [Bins]Quota{} {
		return nil
	}
	l, random := w.rough(), rand.New(rand.NewPCG(uint64(w.plan.Seed), uint64(piece.Number)))
	interval, perTick := w.plan.spacing(&l.system)
	perLoop := int(math.Round(w.plan.Loop / interval))
	stride, longest := max(perLoop/3, 1), int(w.plan.MaxPeriod/interval*(1+1e-9))+1
	// Each trajectory is compared with its own future at this many of its samples.
	starts := min(max(30_000/longest, 64), 192)
	var clouds []attractor.Cloud
	if len(piece.Sources) > 0 {
		clouds = w.offshoots(random, piece.Sources, interval, longest/2+longest+2)
	} else {
		clouds = w.ensemble(random, interval, starts*stride+longest+2)
	}

	var bins [Bins][]closeReturn
	for lane := range clouds {
		for start := 0; start+longest+1 < clouds[lane].Len(); start += stride {
			for _, r := range w.returnsTo(&clouds[lane], start, max(perLoop/4, 1), longest, perTick) {
				bin := w.plan.bin(float64(r.lag) * interval)
				r.lane, r.rank = lane, r.rank*math.Exp(piece.Returns[bin].Blur*random.NormFloat64())
				bins[bin] = append(bins[bin], r)
			}
		}
	}
	for bin, returns := range bins {
		slices.SortFunc(returns, func(a, b closeReturn) int { return cmp.Compare(a.rank, b.rank) })
		var taken []closeReturn
		for _, r := range returns {
			// Neighbours along one passage would all lead to the same orbit.
			same := func(t closeReturn) bool {
				return t.lane == r.lane && distance(t.start, r.start) <= max(perLoop, r.lag/4) && distance(t.lag, r.lag) <= perLoop/4
			}
			if len(taken) < piece.Returns[bin].Count && !slices.ContainsFunc(taken, same) {
				c := &clouds[r.lane]
				taken = append(taken, r)
				guesses = append(guesses, l.chain(arc{c.Points[r.start*c.Dim : (r.start+r.lag+1)*c.Dim], interval, r.extra * interval}))
			}
		}
	}
	return guesses
}

func distance(a, b int) int { return max(a-b, b-a) }

// returnsTo lists the returns to a sample, with lags in a range, ranked by distance.
func (w *Worker) returnsTo(c *attractor.Cloud, start, shortest, longest, perTick int) (returns []closeReturn) {
	l, near := w.rough(), w.plan.Near*w.plan.Near
	if l.system.Tick > 0 {
		for lag := perTick; lag < longest; lag += perTick {
			if square := c.Square(l.matcher, start, c, start+lag, 4*near); square < 4*near {
				returns = append(returns, closeReturn{start: start, lag: lag, rank: math.Sqrt(square)})
			}
		}
		return returns
	}
	// The samples on either side of a return are further off by their spacing.
	bound := near + 3*c.Square(l.matcher, start, c, start+1, math.Inf(1))
	before, here := 0.0, 0.0
	for lag := shortest - 1; lag <= longest; lag++ {
		after := c.Square(l.matcher, start, c, start+lag+1, bound)
		if lag > shortest && here < before && here <= after {
			// A parabola through three squares gives the nearest approach.
			extra := (before - after) / (2 * (before - 2*here + after))
			square := max(here-(before-after)*extra/4, here/100)
			returns = append(returns, closeReturn{start: start, lag: lag, extra: extra, rank: math.Sqrt(square)})
		}
		before, here = here, after
	}
	return returns
}

// ensemble samples a trajectory in each lane, from beside points of the attractor.
func (w *Worker) ensemble(random *rand.Rand, interval float64, samples int) []attractor.Cloud {
	const transientLoops, nudge = 8, 1e-3
	system, full := &w.coarse.System, len(w.plan.Scales)
	walk := attractor.Walk{Nudge: nudge, Transient: transientLoops * w.plan.Loop, Interval: interval, Samples: samples}
	paths := walk.From(system, w.scout(), random, list.Make(flow.Lanes, func(int) []float64 {
		return w.coarse.Restrict(w.plan.Starts[random.IntN(len(w.plan.Starts)/full)*full:][:full], full)
	}))
	return list.Make(len(paths), func(i int) attractor.Cloud { return attractor.NewCloud(system.Group, paths[i], system.Dim()) })
}

// offshoots samples short trajectories from beside some orbits, at distances over
// three decades. They linger where the attractor's own trajectories seldom go, and
// so lead to the neighbours of an orbit that is hard to hit, its twin among them.
func (w *Worker) offshoots(random *rand.Rand, sources []shooting.Orbit, interval float64, samples int) (clouds []attractor.Cloud) {
	system := &w.coarse.System
	for _, nudge := range []float64{0.3, 0.03, 3e-3, 3e-4} {
		walk := attractor.Walk{Nudge: nudge, Interval: interval, Samples: samples}
		for _, path := range walk.From(system, w.scout(), random, list.Make(len(sources), func(i int) []float64 {
			return sources[i].Point(random.IntN(sources[i].Len()))
		})) {
			clouds = append(clouds, attractor.NewCloud(system.Group, path, system.Dim()))
		}
	}
	return clouds
}

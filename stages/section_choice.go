package stages

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// A trial is a candidate section, with what a stretch of the trajectory shows of it.
type trial struct {
	crossingOrbit
	surface model.Formula
	// soundness is near 1 if no loop grazes the section or misses it, and near 0 if some do.
	soundness float64
	// branches is the number of the return map's, or 0 if none is known. thickness says how
	// far the crossings are from keeping to that map.
	branches, arcs int
	thickness      float64
	truncated      bool
	// clutter is the length of the graph that the crossings draw, if it is one-dimensional at all.
	clutter float64
	// rarity is log₂ of the number of loops for each crossing, where that is above 1.
	rarity float64
}

// usualThickness is the default of fit_spline's max_thickness.
const usualThickness = 0.05

// cost is lower for a simpler and truer return map. A branch or an arc more costs as much as a
// tenfold thickness. A section that only some loops cross may miss whole cycles, and costs more.
func (t *trial) cost() float64 {
	if t.branches == 0 {
		return math.Inf(1)
	}
	parts := t.branches + t.arcs
	if t.truncated {
		// Its branches are only the first of many.
		parts += 10
	}
	return float64(parts) + math.Log10(1e-3+t.thickness) + 3*t.rarity - t.soundness/10
}

// chooseSection sets the surface and the direction, by trying candidates on the trajectory,
// and returns a note that says which, and why.
func chooseSection(job runner.Job, sys *model.System, p *sectionParams, whole *result.Trajectory) (note string, _ error) {
	// A field's finest step would be wasted on candidates.
	stretch := *lastLoops(sys, whole, 600)
	stretch.Stepping.Grid = stretch.Stepping.Grid.WithStep(stretch.Stepping.Step(sys.StatisticalTolerance()))
	trials, err := tryCandidates(job, sys, &stretch, p.Noise)
	if err != nil {
		return "", err
	}
	if len(trials) == 0 {
		return "", errors.New("no section can be chosen, since the trajectory crosses none of the candidates twice; use a longer trajectory, or give a surface")
	}
	count := len(trials)
	best := slices.MaxFunc(trials, func(a, b *trial) int { return cmp.Compare(a.soundness, b.soundness) })
	reason := fmt.Sprintf("none of %d candidates gave a thin return map, and this one is crossed most squarely and evenly", count)
	slices.SortStableFunc(trials, func(a, b *trial) int {
		return cmp.Or(cmp.Compare(a.cost(), b.cost()), cmp.Compare(a.clutter, b.clutter))
	})
	if !whole.Measured {
		if trials, err = confirm(job, best, trials); err != nil {
			return "", err
		}
	}
	if len(trials) > 0 && trials[0].branches > 0 {
		best = trials[0]
		reason = fmt.Sprintf("of %d candidates, it gave the simplest thin return map, with %d branches", count, best.branches)
	}
	p.Surface = &best.surface
	switch falling := best.crossings.Section.Falling; {
	case falling && p.Direction == "rising":
		p.Direction = "falling"
	case !falling && p.Direction == "falling":
		err = p.Surface.UnmarshalText(fmt.Appendf(nil, "0 - (%s)", best.surface))
	}
	return fmt.Sprintf("The section was chosen: %s. To keep it, write surface: %q, direction: %s", reason, p.Surface.String(), p.Direction), err
}

// tryCandidates returns a trial of each candidate, in each direction, that is crossed again and again.
func tryCandidates(job runner.Job, sys *model.System, t *result.Trajectory, noise float64) (trials []*trial, _ error) {
	for _, f := range candidateSurfaces(sys, t) {
		for _, falling := range []bool{true, false} {
			surface := result.Surface{Formula: f.String(), Falling: falling, Template: t.Template, Stepping: t.Stepping}
			scan, err := scanSection(job, sys, t, surface, noise)
			if job.Context().Err() != nil {
				return nil, job.Context().Err()
			}
			if err == nil && scan.leaps == 0 && len(scan.crossings) > 1 {
				trials = append(trials, newTrial(sys, t, f, surface, scan))
			}
		}
	}
	counts := list.Make(len(trials), func(i int) float64 { return float64(len(trials[i].points)) })
	if slices.Sort(counts); len(counts) == 0 {
		return nil, nil
	}
	// Every signal has a maximum in every loop. Noise adds more, but not to most candidates' crossings.
	loops := counts[len(counts)/2]
	for _, s := range signals(sys, t) {
		loops = min(loops, max(s.maxima(), 1))
	}
	return trials, job.Parallel(len(trials), func() func(int) error {
		return func(i int) error {
			trials[i].assess(loops)
			return nil
		}
	})
}

func newTrial(sys *model.System, t *result.Trajectory, f model.Formula, surface result.Surface, scan sectionScan) *trial {
	own := &trial{crossingOrbit: crossingOrbit{sys: sys, crossings: result.Crossings{Section: surface}}, surface: f}
	scanner := scanners(sys, t, surface)()
	var rates, flights []float64
	for i, c := range scan.crossings {
		sys.Group.Wrap(c.Point)
		own.points, own.times = append(own.points, c.Point), append(own.times, c.Time)
		rates = append(rates, math.Abs(scanner.Height(c.Interval+1)-scanner.Height(c.Interval))/(t.Samples.Times[c.Interval+1]-t.Samples.Times[c.Interval]))
		if i > 0 {
			flights = append(flights, c.Time-own.times[i-1])
		}
	}
	// Both ratios are of a low quantile to a high one.
	evenness := func(values []float64) float64 {
		slices.Sort(values)
		return values[len(values)/50] / (values[len(values)-1-len(values)/50] + math.SmallestNonzeroFloat64)
	}
	own.soundness = math.Sqrt(evenness(rates)) * evenness(flights)
	return own
}

// assess fits the crossings alone, given the number of the trajectory's loops.
func (t *trial) assess(loops float64) {
	t.rarity = max(math.Log2(loops/float64(len(t.points))), 0)
	t.soundness *= math.Exp2(-2 * t.rarity)
	t.clutter = math.Inf(1)
	if len(t.points) < interval.LeastCrossings {
		return
	}
	points := t.points[max(len(t.points)-800, 0):]
	t.clutter = interval.Clutter(points, t.sys.Group)
	if fit, err := interval.FitSamples(points, t.sys.Group); err == nil && max(fit.Thickness, fit.Misfit) <= usualThickness {
		t.branches, t.arcs, t.thickness = len(fit.Map.Branches), 1, max(fit.Thickness, fit.Misfit)
	}
}

// confirm builds the maps of the most promising trials from the flow, and returns those that
// have one, by rising cost. It returns none if the soundest trial shows that none can.
func confirm(job runner.Job, soundest *trial, trials []*trial) (confirmed []*trial, _ error) {
	const batch, most = 4, 12
	t, err := soundest.temperament(job.Context(), 200)
	if err != nil || t.hopeless() || t.contraction() > loose {
		return nil, job.Context().Err()
	}
	// Crossings on several arcs have no map of their own yet, so the least cluttered take turns with the others.
	byClutter := slices.SortedStableFunc(slices.Values(trials), func(a, b *trial) int {
		return cmp.Compare(a.clutter*math.Exp2(4*a.rarity), b.clutter*math.Exp2(4*b.rarity))
	})
	var order []*trial
	for i := range trials {
		for _, t := range []*trial{trials[i], byClutter[i]} {
			if !slices.Contains(order, t) {
				order = append(order, t)
			}
		}
	}
	promised := min(trials[0].cost(), 2)
	for some := range slices.Chunk(order[:min(len(order), most)], batch) {
		err := job.Parallel(len(some), func() func(int) error {
			return func(i int) error {
				some[i].refine(job)
				return job.Context().Err()
			}
		})
		if err != nil {
			return nil, err
		}
		confirmed = append(confirmed, some...)
		slices.SortStableFunc(confirmed, func(a, b *trial) int { return cmp.Compare(a.cost(), b.cost()) })
		// The search ends when the crossings alone promise nothing much better, or nothing has a map.
		if best := confirmed[0]; best.cost() < promised+0.5 || best.branches == 0 && len(confirmed) > batch {
			break
		}
	}
	return confirmed, nil
}

// refine replaces what the crossings show of the map by what the flow does.
func (t *trial) refine(job runner.Job) {
	t.branches = 0
	if t.extend() != nil {
		return
	}
	if m, err := interval.Refine(job.Context(), t.motion(), t.section(), t.points, usualThickness); err == nil {
		t.branches, t.arcs, t.thickness = len(m.Branches), len(m.Curve.Arcs), m.Spread/m.Curve.Length()
		t.truncated = m.Truncated
	}
}

package unimodal

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// Samples are consecutive crossings, placed on a curve.
type Samples struct {
	Arclengths, Distances []float64
}

// Place projects crossings onto a curve.
func Place(curve spline.Cubic, g symmetry.Group, crossings [][]float64) Samples {
	s := Samples{make([]float64, len(crossings)), make([]float64, len(crossings))}
	for i, x := range crossings {
		s.Arclengths[i], s.Distances[i] = project(curve, g, x)
	}
	return s
}

// Thickness returns the distance from the curve that 99 in 100 crossings keep
// within, from the given one on, as a fraction of the curve's extent.
func (s Samples) Thickness(curve spline.Cubic, first int) float64 {
	extent := 0.0
	for i := range curve.Knots {
		extent = max(extent, floats.Distance(curve.Point(i), curve.Point(0), 2))
	}
	return quantile(0.99, s.Distances[first:]) / extent
}

func quantile(p float64, values []float64) float64 {
	return stat.Quantile(p, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

// Transient returns the number of crossings before the first that has settled
// near the curve and inside the core, which a trajectory never leaves again.
func (s Samples) Transient(m *Map) int {
	low, high := m.Core()
	near := max(4*quantile(0.9, s.Distances), 1e-6*m.Curve.End())
	inside := func(i int) bool { return s.Arclengths[i] >= low && s.Arclengths[i] <= high && s.Distances[i] <= near }
	// The core's low end may be a part of the attractor that is next to never
	// visited, so the transient lasts until the falling branch is reached.
	for i := range s.Arclengths {
		if inside(i) && s.Arclengths[i] > m.Critical {
			return i
		}
	}
	return len(s.Arclengths)
}

// Misfit returns how far from the map's graph 95 in 100 pairs of crossings keep,
// from the given one on, as a fraction of the curve's length.
func (s Samples) Misfit(m *Map, first int) float64 {
	var misfits []float64
	for i := first; i+1 < len(s.Arclengths); i++ {
		image, stretch := m.Apply(s.Arclengths[i])
		misfits = append(misfits, math.Abs(image-s.Arclengths[i+1])/math.Hypot(1, math.Exp(stretch)))
	}
	return quantile(0.95, misfits) / m.Curve.End()
}

// A Fit is what crossings alone say of the map.
type Fit struct {
	// Map has only its Curve unless there is one turning point.
	Map     Map
	Samples Samples
	// Settling is the number of crossings left out, as still falling onto the curve.
	Settling  int
	Thickness float64
	Turns     int
}

// LeastCrossings is the least number of crossings that FitSamples takes.
const LeastCrossings = 30

// FitSamples builds the map from consecutive crossings, without the flow.
func FitSamples(crossings [][]float64, g symmetry.Group) (Fit, error) {
	fit := Fit{Settling: min(len(crossings)/10, 8)}
	curve, err := fitCurve(crossings[fit.Settling:], g)
	if err != nil {
		return fit, err
	}
	fit.Samples = Place(curve, g, crossings)
	fit.Thickness = fit.Samples.Thickness(curve, fit.Settling)
	turns, rises := turningPoints(graph(fit.Samples.Arclengths[fit.Settling:]))
	fit.Turns = turns
	if turns == 1 && !rises {
		curve = curve.Reversed()
		fit.Samples = Place(curve, g, crossings)
	}
	fit.Map.Curve = curve
	if turns != 1 {
		return fit, nil
	}
	return fit, fit.Map.fitBranches(fit.Samples.Arclengths[fit.Settling:], quantile(0.75, fit.Samples.Distances[fit.Settling:]))
}

// A pair is a point of a map's graph, or the mean of several.
type pair struct{ x, y, weight float64 }

// graph returns the consecutive pairs of an orbit, from left to right.
func graph(orbit []float64) []pair {
	pairs := make([]pair, len(orbit)-1)
	for i := range pairs {
		pairs[i] = pair{orbit[i], orbit[i+1], 1}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(a.x, b.x) })
	return pairs
}

// turningPoints counts the turns of a graph's running median that stand out from
// its scatter, and reports whether it rises at first.
func turningPoints(pairs []pair) (turns int, rises bool) {
	half := min(max(len(pairs)/100, 2), 20)
	medians, scatter := make([]float64, len(pairs)), make([]float64, len(pairs))
	for i := range pairs {
		var window []float64
		// The window stays wide at the ends, where one stray pair would make a turn.
		for _, p := range pairs[max(i-half, 0):min(i+half+1, len(pairs))] {
			window = append(window, p.y)
		}
		medians[i] = quantile(0.5, window)
		scatter[i] = math.Abs(pairs[i].y - medians[i])
	}
	span := floats.Max(medians) - floats.Min(medians)
	threshold := min(max(span/40, 4*quantile(0.75, scatter)), span/5)
	low, high, direction := medians[0], medians[0], 0
	for _, y := range medians {
		low, high = min(low, y), max(high, y)
		if up := y > low+threshold; up && direction <= 0 || y < high-threshold && direction >= 0 {
			if direction == 0 {
				rises, direction = up, 1
				if !up {
					direction = -1
				}
			} else {
				turns, direction = turns+1, -direction
			}
			low, high = y, y
		}
	}
	return turns, rises
}

// fitBranches puts the critical point amid the samples whose images are the
// highest, as far as their noise lets one tell.
func (m *Map) fitBranches(orbit []float64, noise float64) error {
	pairs, highest := graph(orbit), 1+floats.MaxIdx(orbit[1:])
	var summit []float64
	for _, p := range pairs {
		if p.y >= orbit[highest]-6*noise {
			summit = append(summit, p.x)
		}
	}
	m.Critical = (quantile(0.1, summit) + quantile(0.9, summit)) / 2
	nearest := 1e-6 * m.Curve.End()
	for side := range m.Branches {
		var outward []pair
		for _, p := range pairs {
			if distance := float64(2*side-1) * (p.x - m.Critical); distance > 2*nearest {
				outward = append(outward, pair{distance, p.y, 1})
			}
		}
		if side == 0 {
			slices.Reverse(outward)
		}
		depths, heights := []float64{math.Log(nearest)}, []float64{orbit[highest]}
		for _, p := range falling(outward, m.Curve.End()/100) {
			if p.y < orbit[highest] {
				depths, heights = append(depths, math.Log(p.x)), append(heights, p.y)
			}
		}
		if len(depths) < 2 {
			return errors.New("too few crossings lie on one side of the turning point")
		}
		m.Branches[side] = spline.InterpolateFalling(depths, heights)
	}
	m.Kneading = m.Itinerary(orbit[highest:])
	m.Ceiling = m.Kneading
	return nil
}

// falling pools neighbours until they fall and do not crowd: isotonic regression.
func falling(pairs []pair, spacing float64) (pooled []pair) {
	for _, p := range pairs {
		for len(pooled) > 0 {
			q := pooled[len(pooled)-1]
			if p.y < q.y && p.x-q.x > min(spacing, q.x/4) {
				break
			}
			weight := p.weight + q.weight
			p = pair{(p.x*p.weight + q.x*q.weight) / weight, (p.y*p.weight + q.y*q.weight) / weight, weight}
			pooled = pooled[:len(pooled)-1]
		}
		pooled = append(pooled, p)
	}
	return pooled
}

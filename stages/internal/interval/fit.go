package interval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/spline"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Fit is what crossings alone say of the map. Their curve is one arc.
type Fit struct {
	Map     Map
	Samples Samples
	// Settling is the number of crossings left out, as still falling onto the curve.
	Settling int
	// Thickness and Misfit are those of the samples.
	Thickness, Misfit float64
}

// LeastCrossings is the least number of crossings that FitSamples takes.
const LeastCrossings = 30

// FitSamples builds the map from consecutive crossings, without the flow. If it
// fails, the fit has as much as was found.
func FitSamples(crossings [][]float64, g symmetry.Group) (Fit, error) {
	fit := Fit{Settling: min(len(crossings)/10, 8)}
	arc, err := fitCurve(crossings[fit.Settling:], unwrapped(g))
	if err != nil {
		return fit, err
	}
	m := &fit.Map
	m.Curve = arranged([]spline.Cubic{arc})
	if err = fit.branches(crossings, g); err == nil && m.hasMinimumOnly() {
		m.Curve = NewCurve(m.Curve.Arcs[0].Reversed())
		err = fit.branches(crossings, g)
	}
	if err != nil {
		return fit, err
	}
	m.Grammar = m.SampledGrammar(fit.Samples.Arclengths[fit.Settling:])
	m.Ceiling, fit.Misfit = m.Grammar, fit.Samples.Misfit(m, fit.Settling)
	return fit, nil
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

func (f *Fit) branches(crossings [][]float64, g symmetry.Group) error {
	m := &f.Map
	f.Samples = Place(m.Curve, g, crossings)
	f.Thickness = f.Samples.Thickness(m.Curve, f.Settling)
	pairs := graph(f.Samples.Arclengths[f.Settling:])
	m.Branches = newOutline(pairs).branches(quantile(0.75, f.Samples.Distances[f.Settling:]))
	switch n := len(m.Branches); {
	case n < 2:
		return errors.New("the crossings show no turning point and no jump in the map")
	case n > symbolic.MaxBranches:
		return fmt.Errorf("the crossings show %d branches, and there are symbols for %d", n, symbolic.MaxBranches)
	}
	m.Branches[0].Borders[0].At, m.Branches[len(m.Branches)-1].Borders[1].At = m.Curve.Span(0)
	for k := range m.Branches {
		if err := m.fitBranch(k, pairs); err != nil {
			return err
		}
	}
	return nil
}

// fitBranch pools a branch's pairs until they are monotone and do not crowd, which is
// isotonic regression. At a critical point it ends at the farthest image seen.
func (m *Map) fitBranch(k int, pairs []pair) error {
	b, length := &m.Branches[k], m.Curve.Length()
	nearest := 1e-6 * length
	clearance := func(x float64) float64 {
		least := math.Inf(1)
		for side, border := range b.Borders {
			if b.critical(side) {
				least = min(least, inward(side)*(x-border.At))
			}
		}
		return least
	}
	var pooled []pair
	for _, p := range pairs {
		if clearance(p.x) <= 2*nearest {
			continue
		}
		for len(pooled) > 0 {
			q := pooled[len(pooled)-1]
			if b.rise()*(p.y-q.y) > 0 && p.x-q.x > min(length/100, clearance(q.x)/4, clearance(p.x)/4) {
				break
			}
			weight := p.weight + q.weight
			p = pair{(p.x*p.weight + q.x*q.weight) / weight, (p.y*p.weight + q.y*q.weight) / weight, weight}
			pooled = pooled[:len(pooled)-1]
		}
		pooled = append(pooled, p)
	}
	for side, border := range b.Borders {
		if border.Kind == End || len(pooled) == 0 {
			continue
		}
		outward := -inward(side) * b.rise()
		tip := pair{border.At + inward(side)*nearest, pooled[side*(len(pooled)-1)].y, 1}
		for _, p := range pairs {
			if from := m.Branch(p.x); outward*(p.y-tip.y) > 0 && (from == k || border.Kind == Sampled && from == k+2*side-1) {
				tip.y = p.y
			}
		}
		pooled = slices.DeleteFunc(pooled, func(p pair) bool { return outward*(p.y-tip.y) >= 0 })
		pooled = slices.Insert(pooled, side*len(pooled), tip)
	}
	if len(pooled) < 2 {
		return errors.New("too few crossings lie on one of the map's branches")
	}
	b.fit(pooled)
	return nil
}

// SampledGrammar returns the grammar of the map cut where an orbit of consecutive
// arclengths comes nearest to each critical value. Where the orbit ends, the map
// continues it.
func (m *Map) SampledGrammar(orbit []float64) symbolic.Grammar {
	g := m.open()
	for k := range g.Branches {
		b := &g.Branches[k]
		for side, limit := range b.Limits {
			farthest := -1
			for i := 1; i < len(orbit) && limit.Ending != symbolic.Open; i++ {
				from := m.Branch(orbit[i-1])
				beside := from == k || limit.Ending == symbolic.Turn && from == k+2*side-1
				if beside && (farthest < 0 || float64(b.Outward(side))*(orbit[i]-orbit[farthest]) > 0) {
					farthest = i
				}
			}
			if farthest < 0 {
				continue
			}
			future := slices.Clone(orbit[farthest:min(farthest+kneadingLength, len(orbit))])
			for len(future) < kneadingLength {
				next, _ := m.Apply(future[len(future)-1])
				future = append(future, next)
			}
			b.Limits[side].Kneading = symbolic.Kneading(m.Word(future))
		}
	}
	return g
}

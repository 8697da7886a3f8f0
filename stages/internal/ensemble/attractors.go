package ensemble

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// checkAttractors reports whether the members fail to sample one attractor, and warns if so.
func (t *Trial) checkAttractors(a *Averages) bool {
	// Where volume is kept there are no attractors, and chaos sticks to tori for long.
	if t.complete() && math.Abs(a.sum()) < a.Exponents[0].Value/100 {
		return false
	}
	const mixture = "the means are a mixture that belongs to no attractor, and the standard errors do not cover that"
	if calm, rate := t.calmed(); calm > 0 {
		ending := ""
		if resting := t.resting(); resting > 0 && t.System.Autonomous() {
			ending = fmt.Sprintf(" (%d at rest on an equilibrium)", resting)
		}
		a.warn("%d of %d members end on a regular orbit%s, after or beside chaos with an exponent near %.2g: the chaos is a transient, "+
			"or the members are on different attractors; %s. A longer transient shows whether any member stays chaotic",
			calm, len(t.Members), ending, rate, mixture)
		return true
	}
	const advice = "Integrate for longer, so that the second half of the trajectory, where they start, is on one attractor"
	if evidence := t.unlikeExponents(); evidence != "" {
		a.warn("the members end on different attractors, or mix too slowly for this time: %s; %s. %s", evidence, mixture, advice)
		return true
	}
	if evidence := t.separateRegions(); evidence != "" {
		a.warn("the members end on different attractors, or mix too slowly for this time: %s; unless a symmetry relates them, %s. %s", evidence, mixture, advice)
		return true
	}
	return false
}

// calmed counts the members whose leading vector has stopped growing for good, while
// it grew at some rate before, or does in others. Intermittent chaos pauses too, so
// the calm must be far longer than any pause that came to an end.
func (t *Trial) calmed() (count int, rate float64) {
	var growth float64
	var growing, longestPause int
	slack, calms := t.regularStretch()/2, make([]int, len(t.Members))
	for i := range t.Members {
		m := &t.Members[i]
		from := 0
		for start := range Windows {
			end := start + 1
			for end <= Windows && !(m.stretch(0, start, end) > slack) {
				end++
			}
			if end <= Windows {
				from, longestPause = start+1, max(longestPause, end-1-start)
			}
		}
		if calms[i] = Windows - from; m.stretch(0, 0, from) > 4*slack {
			growth, growing = growth+m.stretch(0, 0, from), growing+from
		}
	}
	perWindow := growth / float64(growing)
	for _, calm := range calms {
		if calm >= 2*longestPause+3 && perWindow*float64(calm) > 8*slack {
			count++
		}
	}
	return count, perWindow * Windows / t.Time
}

// unlikeExponents describes a gap between the members' exponents in the second half
// of the time, if it is far wider than their fluctuation from window to window explains.
func (t *Trial) unlikeExponents() string {
	const half = Windows / 2
	stretches := make([]float64, len(t.Members))
	for rank, k := range ranking(t.Members) {
		variance := 0.0
		for i := range t.Members {
			m := &t.Members[i]
			stretches[i] = m.stretch(k, half, Windows)
			for w := half; w < Windows; w++ {
				miss := m.stretch(k, w, w+1) - stretches[i]/half
				variance += miss * miss / float64(len(t.Members))
			}
		}
		slices.Sort(stretches)
		for i, high := range stretches[1:] {
			if low := stretches[i]; high-low > 10*math.Sqrt(variance)+t.regularStretch()+math.Abs(high)/100 {
				return fmt.Sprintf("exponent_%d is at most %.3g for %d of them, and at least %.3g for the other %d",
					rank+1, 2*low/t.Time, i+1, 2*high/t.Time, len(stretches)-i-1)
			}
		}
	}
	return ""
}

// separateRegions describes a variable in which two members keep to ranges that do not
// meet. It leaves out what a symmetry moves, and any variable that is still drifting.
func (t *Trial) separateRegions() string {
	group := t.System.Group
	for i, name := range t.Variables {
		if slices.ContainsFunc(group.Angles, func(a symmetry.Angle) bool { return a.Index == i }) ||
			slices.ContainsFunc(group.Planes, func(p symmetry.Plane) bool { return p.X == i || p.Y == i }) {
			continue
		}
		below, above, size, confined := math.Inf(1), math.Inf(-1), 0.0, true
		for k := range t.Members {
			m := &t.Members[k]
			early, late := &m.thirdQuarter, &m.lastQuarter
			if early.low == nil || late.low == nil {
				return ""
			}
			margin := early.width(i)/4 + t.precision()*(m.whole.width(i)+math.Abs(early.low[i]))
			confined = confined && late.low[i] >= early.low[i]-margin && late.high[i] <= early.high[i]+margin
			below, above = min(below, max(early.high[i], late.high[i])), max(above, min(early.low[i], late.low[i]))
			size = max(size, math.Abs(m.whole.low[i]), math.Abs(m.whole.high[i]))
		}
		// A conserved quantity keeps the small differences with which the members began.
		if confined && above-below > size/100 && above-below > t.precision() {
			return fmt.Sprintf("%s stays at or below %.4g for one, and at or above %.4g for another", name, below, above)
		}
	}
	return ""
}

// precision is the relative change of a coordinate that the steps' errors may cause.
func (t *Trial) precision() float64 { return max(1e-11, 10*t.Tolerance) }

// resting counts the members of which every coordinate has all but stopped, judged
// by its own range.
func (t *Trial) resting() (count int) {
	for k := range t.Members {
		m := &t.Members[k]
		moves := func(i int) bool {
			return m.lastWindow.width(i) > 1e-3*m.whole.width(i)+t.precision()*math.Abs(m.State[i])
		}
		if !slices.ContainsFunc(t.System.Free(), moves) {
			count++
		}
	}
	return count
}

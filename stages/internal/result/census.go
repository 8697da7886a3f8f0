package result

import "math"

// A Census is what a search knows about the cycles that it has not found.
type Census struct {
	MaxPeriod, Loop float64
	// Tried counts the guesses.
	Tried int
	// Untried holds, in rising order, the summed periods of the pairs of cycles that
	// the search had yet to join. Cycles are likely to be missing near those.
	Untried []float64
	// Unconfirmed holds the orbits that closed roughly, but are not in the set.
	Unconfirmed []Unconfirmed
	// Points holds points of the trajectory, in the slice, and Gaps the distance of
	// each from the nearest cycle, as a fraction of the attractor's size.
	Points, Gaps []float64
}

// An Unconfirmed orbit has a rough period, and the reason why it is left out.
type Unconfirmed struct {
	Period float64
	Cause  string
}

// A Tally counts some of a search's cycles by their hits.
type Tally struct{ Found, Hits, Once, Twice int }

// Add counts a cycle.
func (t *Tally) Add(c *Cycle) {
	t.Found, t.Hits = t.Found+1, t.Hits+c.Hits
	switch c.Hits {
	case 1:
		t.Once++
	case 2:
		t.Twice++
	}
}

// Missing estimates the number of cycles that were never hit from the numbers hit
// once and twice (Chao, Scandinavian Journal of Statistics 11, 265, 1984). It is an
// estimate from below: it cannot see cycles that are far harder to hit than those.
func (t Tally) Missing() float64 { return float64(t.Once*t.Once) / float64(2*max(t.Twice, 1)) }

// CompleteLength returns the length up to which a searched set looks complete: less
// than one cycle is estimated to be missing, every pair that might give one has been
// joined, and the longest period cuts none off.
func (c Cycles) CompleteLength(tick float64) (length int) {
	var tallies []Tally
	var longest []float64
	var time, crossings float64
	for i := range c.Cycles {
		cycle := &c.Cycles[i]
		if cycle.Outside || cycle.Length == 0 {
			continue
		}
		for len(tallies) <= cycle.Length {
			tallies, longest = append(tallies, Tally{}), append(longest, 0)
		}
		tallies[cycle.Length].Add(cycle)
		longest[cycle.Length] = max(longest[cycle.Length], cycle.Orbit.Period())
		time, crossings = time+cycle.Orbit.Period(), crossings+float64(cycle.Length)
	}
	flight, missing := time/crossings, 0.0
	// Periods of one length spread, unless they are ticks, so they must clear the limit.
	limit := c.Census.MaxPeriod - flight/4
	if math.Abs(flight-tick) < 1e-9*tick {
		limit = c.Census.MaxPeriod * (1 + 1e-9)
	}
	if untried := c.Census.Untried; len(untried) > 0 {
		limit = min(limit, untried[0]-flight/4)
	}
	for n := 1; float64(n)*flight <= limit; n++ {
		if n < len(tallies) {
			if missing += tallies[n].Missing(); missing >= 1 || longest[n] > limit {
				break
			}
		}
		length = n
	}
	return length
}

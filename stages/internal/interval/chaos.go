package interval

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// longestWindow is the longest stable cycle that is looked for.
const longestWindow = 128

// StablePeriod returns the number of crossings in the cycle that a trajectory
// settles on, or 0. It has settled if it repeats itself closely, or if its
// distance from doing so shrinks steadily over its whole second half.
func StablePeriod(crossings [][]float64, g symmetry.Group) int {
	last, size := len(crossings)-1, 0.0
	for _, x := range crossings {
		size = max(size, g.Distance(x, make([]float64, len(x))))
	}
	for period := 1; period <= min(longestWindow, last/4); period++ {
		gap := func(i int) float64 { return g.Distance(crossings[i], crossings[i-period]) }
		if max(gap(last), gap(last-1), gap(last-period), gap(last-2*period)) < 1e-9*size {
			return period
		}
		// Steps of two periods, so that a multiplier near −1 shrinks steadily too.
		i, steps := last, 0
		for ; i > last/2 && i >= 3*period && gap(i) < gap(i-2*period); i -= 2 * period {
			steps++
		}
		// A gap that tends to a limit other than zero belongs to a longer cycle.
		if i <= last/2 && steps >= 20 && gap(last) < gap(i)/2 {
			return period
		}
	}
	return 0
}

// StableCycles returns the points of each stable cycle of the map that attracts a
// smooth turning point. A trajectory may end on one, however long it looks chaotic.
func (m *Map) StableCycles() (cycles [][][]float64) {
	for _, c := range m.Criticals() {
		if c.Kind != Smooth {
			continue
		}
		s := c.At
		for range 20_000 {
			s, _ = m.Apply(s)
		}
		var cycle [][]float64
		for image, stretch := s, 0.0; len(cycle) < longestWindow; {
			cycle = append(cycle, m.Curve.Point(image))
			var slope float64
			image, slope = m.Apply(image)
			stretch += slope
			if math.Abs(image-s) < 1e-7*m.Curve.Length() && stretch < 0 {
				cycles = append(cycles, cycle)
				break
			}
		}
	}
	return cycles
}

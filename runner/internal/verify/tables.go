package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// Table compares a recomputed table with a recorded one.
func (s Standard) Table(recomputed, recorded view.Table) Finding {
	if !slices.EqualFunc(recomputed.Columns, recorded.Columns, func(a, b view.Column) bool { return a.Name == b.Name }) {
		return Findingf(Different, "the columns are not the same")
	}
	if s.Adrift { // Details, such as a first guess, may show where a trajectory went.
		for i := range slices.Backward(recomputed.Columns) {
			if recomputed.Columns[i].Detail {
				recomputed.Columns = slices.Delete(slices.Clone(recomputed.Columns), i, i+1)
				recorded.Columns = slices.Delete(slices.Clone(recorded.Columns), i, i+1)
			}
		}
	}
	gaps := make([]float64, min(recomputed.Len(), recorded.Len()))
	var worst float64
	var where func() string
	for row := range gaps {
		scale := 0.0
		for _, c := range recomputed.Columns {
			if len(c.Numbers) > 0 {
				scale = widen(scale, c.Numbers[row])
			}
		}
		for i, ours := range recomputed.Columns {
			theirs, gap := recorded.Columns[i], 0.0
			if len(ours.Numbers) > 0 && len(theirs.Numbers) > 0 {
				gap = distance(ours.Numbers[row], theirs.Numbers[row], scale)
			} else if tabular.Exact(ours, row) != tabular.Exact(theirs, row) {
				gap = math.Inf(1)
			}
			if gaps[row] = max(gaps[row], gap); gap > worst {
				worst, where = gap, cell(ours, theirs, row)
			}
		}
	}
	sameLength := recomputed.Len() == recorded.Len()
	switch free := s.Foreign && recomputed.Shape == view.Records; {
	case sameLength && worst == 0:
		return Finding{}
	case sameLength && worst <= s.Tolerance:
		return Findingf(Rounding, "by at most %.1e, in %s", worst, where())
	case s.Foreign && hasStandardErrors(recomputed):
		return compareMeans(recomputed, recorded)
	case free && grewFromRounding(gaps, sameLength):
		return Findingf(Amplified, "agrees for %d rows, while rounding grows", slices.IndexFunc(gaps, func(gap float64) bool { return gap > s.Tolerance }))
	case free && s.Adrift:
		return Findingf(Amplified, "follows an input that has drifted")
	case !sameLength:
		return Findingf(Different, "%d rows, recorded as %d", recomputed.Len(), recorded.Len())
	}
	return Finding{Different, where()}
}

func cell(ours, theirs view.Column, row int) func() string {
	return func() string {
		return fmt.Sprintf("row %d, %s: %s, recorded as %s", row+1, ours.Name, tabular.Exact(ours, row), tabular.Exact(theirs, row))
	}
}

// grewFromRounding reports whether the gaps rose from nothing with no leap, to a visible
// size or to the end of tables that have the same length. A changed formula or a
// damaged number shows as a leap.
func grewFromRounding(gaps []float64, sameLength bool) bool {
	const rounding, leap, visible = 1e-15, 1e4, 1e-4
	largest := rounding
	for _, gap := range gaps {
		if gap > leap*largest {
			return false
		}
		if largest = max(largest, gap); largest > visible {
			return true
		}
	}
	return sameLength
}

func hasStandardErrors(t view.Table) bool {
	mean, _ := tabular.Column(t, "mean")
	spread, _ := tabular.Column(t, "standard_error")
	return len(mean.Numbers) > 0 && len(spread.Numbers) > 0
}

// compareMeans compares averages over trajectories that have drifted apart.
func compareMeans(recomputed, recorded view.Table) Finding {
	const deviations = 5
	if recomputed.Len() != recorded.Len() || !hasStandardErrors(recorded) {
		return Findingf(Different, "%d rows, recorded as %d", recomputed.Len(), recorded.Len())
	}
	ours, _ := tabular.Column(recomputed, "mean")
	theirs, _ := tabular.Column(recorded, "mean")
	ourError, _ := tabular.Column(recomputed, "standard_error")
	theirError, _ := tabular.Column(recorded, "standard_error")
	for row, mean := range ours.Numbers {
		if distance(mean, theirs.Numbers[row], 0) > 0 && !(math.Abs(mean-theirs.Numbers[row]) <= deviations*math.Hypot(ourError.Numbers[row], theirError.Numbers[row])) {
			return Finding{Different, cell(ours, theirs, row)()}
		}
	}
	return Findingf(Amplified, "the means agree within %d standard errors", deviations)
}

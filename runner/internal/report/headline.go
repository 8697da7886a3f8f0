package report

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A headline sets together every estimate of one quantity.
type headline struct {
	Quantity string
	Lines    []estimateLine
}

type estimateLine struct {
	compare.Estimate
	Source, Variants string
	// Doubted is set if the estimate's table has a warning.
	Doubted bool
	// Bar is nil if there is nothing to compare the estimate with.
	Bar *errorBar
}

// An errorBar is in percent of a scale that the lines of a headline share.
type errorBar struct{ Left, Width, Centre float64 }

func headlines(results []*result) []headline {
	var estimates []compare.Estimate
	for _, r := range results {
		estimates = append(estimates, compare.Estimates(r.ID, r.tables)...)
	}
	var all []headline
	// The deepest stages, which hold the main results, come last.
	for _, r := range slices.Backward(byStage(results)) {
		for _, line := range estimateLines(r, estimates) {
			at := slices.IndexFunc(all, func(h headline) bool { return h.Quantity == line.Quantity })
			if at < 0 {
				at, all = len(all), append(all, headline{Quantity: line.Quantity})
			}
			all[at].Lines = append(all[at].Lines, line)
		}
	}
	for _, h := range all {
		placeBars(h.Lines)
	}
	slices.SortStableFunc(all, func(a, b headline) int { return len(b.Lines) - len(a.Lines) })
	return all
}

// byStage groups the results of each stage, from the shallowest stage.
func byStage(results []*result) [][]*result {
	var groups [][]*result
	for i, r := range results {
		if i == 0 || r.ID != results[i-1].ID {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], r)
	}
	slices.SortStableFunc(groups, func(a, b []*result) int { return a[0].depth - b[0].depth })
	return groups
}

func estimateLines(results []*result, among []compare.Estimate) []estimateLine {
	var lines []estimateLine
	for _, r := range results {
		doubted := slices.ContainsFunc(r.tables, func(t view.Table) bool { return len(t.Warnings) > 0 })
		for _, e := range compare.Estimates(r.ID, r.tables) {
			lines = append(lines, estimateLine{Estimate: e, Source: e.Source(among), Variants: r.variants, Doubted: doubted})
		}
	}
	return lines
}

func placeBars(lines []estimateLine) {
	var placed []*estimateLine
	low, high := math.Inf(1), math.Inf(-1)
	for i := range lines {
		if l := &lines[i]; math.Abs(l.Value)+l.Error < math.Inf(1) && l.Error >= 0 {
			placed, low, high = append(placed, l), min(low, l.Value-l.Error), max(high, l.Value+l.Error)
		}
	}
	if len(placed) < 2 || low == high {
		return
	}
	percent := func(length float64) float64 { return math.Round(1000*length/(high-low)) / 10 }
	for _, l := range placed {
		l.Bar = &errorBar{percent(l.Value - l.Error - low), percent(2 * l.Error), percent(l.Value - low)}
	}
}

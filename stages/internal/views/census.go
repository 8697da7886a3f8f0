package views

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// completenessTable counts a searched set's cycles by period: in ticks where there
// are such, and otherwise in about one range for each loop.
func completenessTable(sys *model.System, c result.Cycles) (table view.Table, missing float64) {
	const mostRanges = 40
	census := c.Census
	n := min(max(int(math.Round(census.MaxPeriod/census.Loop)), 1), mostRanges)
	width := census.MaxPeriod / float64(n)
	if sys.Tick > 0 {
		ticks := math.Floor(census.MaxPeriod/sys.Tick + 1e-9)
		width = sys.Tick * math.Ceil(ticks/mostRanges)
		n = int(math.Ceil(ticks*sys.Tick/width - 1e-9))
	}
	tallies := make([]result.Tally, n)
	row := func(period float64) int { return min(max(int(math.Ceil(period/width-1e-9))-1, 0), n-1) }
	for i := range c.Cycles {
		tallies[row(c.Cycles[i].Orbit.Period())].Add(&c.Cycles[i])
	}
	untried := view.Column{Name: "untried_joins", Integers: make([]int, n)}
	for _, period := range census.Untried {
		untried.Integers[row(period)]++
	}
	count := func(name string, of func(result.Tally) int) view.Column {
		return view.Column{Name: name, Integers: list.Make(n, func(i int) int { return of(tallies[i]) })}
	}
	estimates := NumberColumn("estimated_missing", n, func(i int) float64 { return math.Round(10*tallies[i].Missing()) / 10 })
	return view.Table{
		Name: "completeness", Title: "How complete the search is, by period", Key: "period_to",
		Columns: []view.Column{
			NumberColumn("period_from", n, func(i int) float64 { return float64(i) * width }),
			NumberColumn("period_to", n, func(i int) float64 { return float64(i+1) * width }),
			count("found", func(t result.Tally) int { return t.Found }), count("hits", func(t result.Tally) int { return t.Hits }),
			count("hit_once", func(t result.Tally) int { return t.Once }), count("hit_twice", func(t result.Tally) int { return t.Twice }), estimates, untried,
		},
		Notes: []string{"The estimate is from below: cycles that are far harder to hit than those found do not show in it. " +
			"Untried joins, of two shorter cycles each, are likely to give more."},
	}, floats.Sum(estimates.Numbers)
}

// censusNotes says how far a searched set can be relied on.
func censusNotes(sys *model.System, c result.Cycles) []string {
	_, missing := completenessTable(sys, c)
	verdict := "none was hit only once"
	if missing > 0 {
		verdict = fmt.Sprintf("by those hit only once, about %.0f or more are missing", math.Ceil(missing))
	}
	if untried := c.Census.Untried; len(untried) > 0 {
		verdict += fmt.Sprintf(", and more effort would try %d more joins, from the period %.3g up", len(untried), untried[0])
	}
	notes := []string{fmt.Sprintf("A search of %d guesses found %d cycles with periods up to %.4g; %s. No search proves a set complete.",
		c.Census.Tried, len(c.Cycles), c.Census.MaxPeriod, verdict)}
	if n := len(c.Census.Unconfirmed); n > 0 {
		notes = append(notes, fmt.Sprintf("%d more orbits closed roughly but were not confirmed; the search's table unconfirmed gives the reasons.", n))
	}
	return notes
}

func censusTables(sys *model.System, c result.Cycles) []view.Table {
	completeness, _ := completenessTable(sys, c)
	left := c.Census.Unconfirmed
	if len(left) == 0 {
		return []view.Table{completeness}
	}
	return []view.Table{completeness, {Name: "unconfirmed", Title: "Orbits that closed only roughly, or are not isolated", Columns: []view.Column{
		NumberColumn("rough_period", len(left), func(i int) float64 { return left[i].Period }),
		{Name: "cause", Texts: list.Make(len(left), func(i int) string { return left[i].Cause })},
	}}}
}

// shadowFigure colours the attractor by its distance from the nearest cycle.
func shadowFigure(sys *model.System, c result.Cycles) view.Figure {
	classes := []struct {
		below float64
		label string
		color view.Color
	}{{0.02, "< 0.02", view.Cyan}, {0.1, "< 0.1", view.Blue}, {0.25, "< 0.25", view.Orange}, {math.Inf(1), "further", view.Red}}
	axes, dim, gaps := defaultAxes(sys, c.Template), sys.Dim(), c.Census.Gaps
	panel, above := axes.panel(), -1.0
	for _, class := range classes {
		var points, order []float64
		for i, gap := range gaps {
			if gap > above && gap <= class.below {
				points, order = append(points, c.Census.Points[i*dim:][:dim]...), append(order, float64(i))
			}
		}
		if above = class.below; len(points) > 0 {
			label := fmt.Sprintf("%s (%.0f%%)", class.label, 100*float64(len(order))/float64(len(gaps)))
			panel.Series = append(panel.Series, axes.series(points, order, view.Series{Label: label, Mark: view.Dots, Color: class.color}))
		}
	}
	return view.Figure{Name: "shadow", Title: "The trajectory, by its distance from the nearest cycle in units of the attractor's size, with the share of the time at each", Panels: []view.Panel{panel}}
}

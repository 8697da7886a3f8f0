package stages

import (
	"fmt"
	"math"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

func wordTables(_ *system, l wordList) []view.Table {
	n, entropy := len(l.Words), l.Resolved.Entropy()
	bound := entropy
	if l.Possible.Kneading != l.Resolved.Kneading {
		bound = l.Possible.Entropy()
	}
	words := view.Table{
		Title: "Admissible prime cycles", Key: "itinerary", Shape: view.Members,
		Columns: append(wordColumns(n, func(i int) symbolic.Word { return l.Words[i] }), detail(
			view.Column{Name: "arclength", Numbers: l.Starts},
			numberColumn("estimated_multiplier", n, func(i int) float64 { return orientation(l.Words[i]) * math.Exp(l.Stretches[i]) }),
		)...),
		Notes: []string{fmt.Sprintf("The topological entropy of these cycles is %.10f.", entropy)},
	}
	if l.IdleTip {
		words.Warnings = []string{"the tip is not a cycle of this map: it lies above the peak, and cuts nothing"}
	}
	grammar := view.Table{Name: "grammar", Title: "The grammar", Columns: []view.Column{
		{Name: "cycles", Integers: []int{n}},
		{Name: "unresolved", Integers: []int{len(l.Coverage.Unresolved)}},
		{Name: "topological_entropy", Numbers: []float64{entropy}},
		{Name: "topological_entropy_bound", Numbers: []float64{bound}},
	}}
	return append(l.Coverage.annotate(words), grammar)
}

// orientation is the sign of a cycle's leading multiplier.
func orientation(w symbolic.Word) float64 { return float64(1 - 2*(strings.Count(string(w), "1")%2)) }

// unresolvedWeight bounds the sum of 1/|Λ| over the unresolved cycles.
func (c coverage) unresolvedWeight() (weight float64) {
	for _, u := range c.Unresolved {
		weight += u.Weight
	}
	return weight
}

// markMissing marks a table that is made from a set with missing cycles.
func (c coverage) markMissing(t view.Table) view.Table {
	if len(c.Missing) == 0 {
		return t
	}
	t.Columns = append(t.Columns, view.Column{Name: "missing_cycles", Integers: collect(t.Len(), func(int) int { return len(c.Missing) })})
	t.Warnings = append(t.Warnings, fmt.Sprintf("incomplete: %d admissible cycles are missing, from %s on, and allow_missing let that pass",
		len(c.Missing), c.Missing[0].Word))
	return t
}

// annotate returns a table of cycles with what it lacks noted, and then tables of that.
func (c coverage) annotate(t view.Table) []view.Table {
	tables := []view.Table{c.markMissing(t)}
	if n := len(c.Unresolved); n > 0 {
		note := fmt.Sprintf("%d more cycles, if they exist, are unresolved: too near the cusp for the flow to be followed in double precision. "+
			"Their weights 1/|Λ| add up to less than %.1e.", n, c.unresolvedWeight())
		tables[0].Notes = append(tables[0].Notes, note)
		if c.unresolvedWeight() > 1e-6 {
			tables[0].Warnings = append(tables[0].Warnings, note)
		}
		tables = append(tables, view.Table{
			Name: "unresolved", Title: "Unresolved cycles", Key: "itinerary",
			Columns: append(wordColumns(n, func(i int) symbolic.Word { return c.Unresolved[i].Word }),
				numberColumn("weight_bound", n, func(i int) float64 { return c.Unresolved[i].Weight })),
		})
	}
	if n := len(c.Missing); n > 0 {
		tables = append(tables, view.Table{
			Name: "missing", Title: "Missing cycles", Key: "itinerary",
			Columns: append(wordColumns(n, func(i int) symbolic.Word { return c.Missing[i].Word }),
				view.Column{Name: "cause", Texts: collect(n, func(i int) string { return c.Missing[i].Cause })}),
		})
	}
	return tables
}

func wordFigures(_ *system, l wordList) []view.Figure {
	lengths := collect(l.Coverage.MaxLength, func(i int) float64 { return float64(i + 1) })
	admitted, unresolved := make([]float64, len(lengths)), make([]float64, len(lengths))
	for _, w := range l.Words {
		admitted[len(w)-1]++
	}
	for _, u := range l.Coverage.Unresolved {
		unresolved[len(u.Word)-1]++
	}
	panel := view.Panel{X: view.Axis{Label: "length"}, Y: view.Axis{Label: "prime cycles", Log: true}}
	panel.Series = []view.Series{{Label: "admissible", Mark: view.LinePoints, X: lengths, Y: admitted}}
	if len(l.Coverage.Unresolved) > 0 {
		panel.Series = append(panel.Series, view.Series{Label: "unresolved", Mark: view.LinePoints, Color: view.Gray, X: lengths, Y: unresolved})
	}
	return []view.Figure{{Title: "Number of cycles by length", Panels: []view.Panel{panel}}}
}

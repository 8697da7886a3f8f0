package views

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// WordTables gives the tables of a list of words.
func WordTables(sys *model.System, l result.WordList) []view.Table {
	n, entropy, alphabet := len(l.Words), l.Resolved.Entropy(), l.Resolved.Alphabet()
	bound := entropy
	if !slices.Equal(l.Possible.Branches, l.Resolved.Branches) {
		bound = l.Possible.Entropy()
	}
	words := view.Table{
		Title: "Admissible prime cycles", Key: "itinerary", Shape: view.Members,
		Columns: append(wordColumns(n, func(i int) symbolic.Word { return l.Words[i] }), Detail(
			view.Column{Name: "arclength", Numbers: l.Starts},
			NumberColumn("estimated_multiplier", n, func(i int) float64 { return alphabet.Orientation(l.Words[i]) * math.Exp(l.Stretches[i]) }),
		)...),
		Notes: []string{fmt.Sprintf("The topological entropy of these cycles is %.10f.", entropy)},
	}
	if l.IdleTip {
		words.Warnings = []string{"the tip is not a cycle of this map: it lies above the peak, and cuts nothing"}
	}
	if bound-entropy > 1e-10 {
		words.Notes = append(words.Notes, fmt.Sprintf("With the unresolved cycles it may be as high as %.10f.", bound))
	}
	grammar := view.Table{Name: "grammar", Title: "The grammar", Columns: []view.Column{
		{Name: "cycles", Integers: []int{n}},
		{Name: "unresolved", Integers: []int{len(l.Coverage.Unresolved)}},
		{Name: "topological_entropy", Numbers: []float64{entropy}},
		{Name: "topological_entropy_bound", Numbers: []float64{bound}},
	}}
	return append(annotate(sys, l.Coverage, words), grammar)
}

// WordFigures gives the figures of a list of words.
func WordFigures(_ *model.System, l result.WordList) []view.Figure {
	lengths := list.Make(l.Coverage.MaxLength, func(i int) float64 { return float64(i + 1) })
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

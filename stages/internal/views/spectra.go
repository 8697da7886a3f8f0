package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// SpectrumTables gives the tables of cycles and their multipliers.
func SpectrumTables(sys *model.System, s result.Spectra) []view.Table {
	const briefLength, briefRows = 5, 14
	n := len(s.Spectra)
	table := cycleTable(sys, s.Set, "Prime cycles and their stability")
	table.Columns = append(table.Columns,
		NumberColumn("multiplier", n, func(i int) float64 {
			leading := s.Spectra[i].Transverse[0]
			return math.Cos(leading.Angle) * math.Exp(leading.Log)
		}),
		NumberColumn("exponent", n, s.Exponent))
	logs := list.Make(len(s.Spectra[0].Marginal)+len(s.Spectra[0].Transverse), func(k int) view.Column {
		return view.Column{Name: fmt.Sprint("log_multiplier_", k+1), Numbers: make([]float64, n), Detail: true}
	})
	var all []float64
	weakest := math.Inf(-1)
	for i, spectrum := range s.Spectra {
		all = append(all[:0], spectrum.Marginal...)
		for _, m := range spectrum.Transverse {
			all = append(all, m.Log)
		}
		slices.SortFunc(all, func(a, b float64) int { return cmp.Compare(b, a) })
		for k, log := range all {
			logs[k].Numbers[i] = log
		}
		length := s.Set.Cycles[i].Length
		if len(spectrum.Transverse) > 1 {
			weakest = max(weakest, spectrum.Transverse[1].Log/float64(length))
		}
		if (length <= briefLength || i == 0) && i < briefRows {
			table.BriefRows++
		}
	}
	table.Columns = append(table.Columns, logs...)
	if weakest > math.Log(1e-3) {
		table.Warnings = []string{fmt.Sprintf("the flow contracts by as little as %.1e in one return, so its map is only roughly one-dimensional, "+
			"and the kneading sequence may miss long cycles; check the escape rate", math.Exp(weakest))}
	}
	return finishCycleTable(sys, s.Set, table)
}

func exponentPanel(s result.Spectra) view.Panel {
	n, mark := len(s.Spectra), view.Points
	if n > 300 {
		mark = view.Dots
	}
	return view.Panel{X: view.Axis{Label: "length"}, Y: view.Axis{Label: "Floquet exponent λ"}, Series: []view.Series{{
		Mark: mark, X: list.Make(n, func(i int) float64 { return float64(s.Set.Cycles[i].Length) }), Y: list.Make(n, s.Exponent),
	}}}
}

// SpectrumFigures gives the figures of cycles and their multipliers.
func SpectrumFigures(_ *model.System, s result.Spectra) []view.Figure {
	return []view.Figure{{Title: "Leading Floquet exponents by length", Panels: []view.Panel{exponentPanel(s)}}}
}

package views

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
)

// SpectrumTables gives the tables of cycles and their multipliers.
func SpectrumTables(sys *model.System, s result.Spectra) []view.Table {
	const briefLength, briefRows = 5, 14
	n, worded := len(s.Spectra), s.Set.Cycles[0].Itinerary != ""
	leading := func(i int) schur.Multiplier { return s.Spectra[i].Transverse[0] }
	table := cycleTable(sys, s.Set, "Prime cycles and their stability")
	table.Columns = append(table.Columns,
		NumberColumn("multiplier", n, func(i int) float64 {
			if leading(i).Angle == math.Pi {
				return -math.Exp(leading(i).Log)
			}
			return math.Exp(leading(i).Log)
		}),
		NumberColumn("exponent", n, s.Exponent))
	if !worded {
		angles := NumberColumn("angle", n, func(i int) float64 { return math.Abs(leading(i).Angle) })
		angles.Detail = !slices.ContainsFunc(angles.Numbers, func(angle float64) bool { return angle != 0 && angle != math.Pi })
		if !angles.Detail {
			table.Notes = append(table.Notes, "Where angle is neither 0 nor π, the leading multipliers are a complex pair, and multiplier is their modulus.")
		}
		table.Columns = append(table.Columns, angles, view.Column{Name: "unstable_directions", Detail: true, Integers: list.Make(n, s.Unstable)})
	}
	table.Columns = append(table.Columns, Detail(spectrumColumns(s)...)...)

	weakest := math.Inf(-1)
	for i, spectrum := range s.Spectra {
		length := s.Set.Cycles[i].Length
		if worded && len(spectrum.Transverse) > 1 {
			weakest = max(weakest, spectrum.Transverse[1].Log/float64(length))
		}
		if (!worded || length <= briefLength || i == 0) && i < briefRows {
			table.BriefRows++
		}
	}
	if weakest > math.Log(1e-3) {
		table.Warnings = append(table.Warnings, fmt.Sprintf("the flow contracts by as little as %.1e in one return, so its map is only roughly one-dimensional, "+
			"and the kneading sequence may miss long cycles; check the escape rate", math.Exp(weakest)))
	}
	if i := slices.IndexFunc(s.Spectra, func(own result.Spectrum) bool { return own.Transverse[len(own.Transverse)-1].Log > 0 }); i >= 0 && s.Partial(sys) {
		table.Warnings = append(table.Warnings, fmt.Sprintf("every multiplier that was asked for is unstable in cycle %s, "+
			"which may have more unstable directions; raise exponents", s.Set.Cycles[i].Name()))
	}
	first, period := s.Spectra[0].Transverse, s.Set.Cycles[0].Orbit.Period()
	table.Warnings = append(table.Warnings, s.Set.Stepping.Doubts(flow.Rounding, list.Make(len(first), func(k int) float64 { return first[k].Log / period }))...)
	return finishCycleTable(sys, s.Set, table)
}

// spectrumColumns gives ln|Λ| of the multipliers, marginal ones included, by falling
// size. If only the leading ones were asked for, the exponents of as many that are
// not marginal follow.
func spectrumColumns(s result.Spectra) []view.Column {
	n, count := len(s.Spectra), len(s.Spectra[0].Marginal)+len(s.Spectra[0].Transverse)
	if s.Leading > 0 {
		count = min(count, s.Leading)
	}
	columns := list.Make(count, func(k int) view.Column {
		return view.Column{Name: fmt.Sprint("log_multiplier_", k+1), Numbers: make([]float64, n)}
	})
	var all []float64
	for i, spectrum := range s.Spectra {
		all = append(all[:0], spectrum.Marginal...)
		for _, m := range spectrum.Transverse {
			all = append(all, m.Log)
		}
		slices.SortFunc(all, func(a, b float64) int { return cmp.Compare(b, a) })
		for k := range columns {
			columns[k].Numbers[i] = all[k]
		}
	}
	for k := 0; s.Leading > 0 && k < len(s.Spectra[0].Transverse); k++ {
		columns = append(columns, NumberColumn(fmt.Sprint("exponent_", k+1), n, func(i int) float64 {
			return s.Spectra[i].Transverse[k].Log / s.Set.Cycles[i].Orbit.Period()
		}))
	}
	return columns
}

func exponentPanel(s result.Spectra) view.Panel {
	n, mark, cycles := len(s.Spectra), view.Points, s.Set.Cycles
	if n > 300 {
		mark = view.Dots
	}
	label, sizes := "length", list.Make(n, func(i int) float64 { return float64(cycles[i].Length) })
	if slices.Max(sizes) == 0 {
		label, sizes = "period", list.Make(n, func(i int) float64 { return cycles[i].Orbit.Period() })
	}
	return view.Panel{X: view.Axis{Label: label}, Y: view.Axis{Label: "Floquet exponent λ"}, Series: []view.Series{{Mark: mark, X: sizes, Y: list.Make(n, s.Exponent)}}}
}

// SpectrumFigures gives the figures of cycles and their multipliers.
func SpectrumFigures(_ *model.System, s result.Spectra) []view.Figure {
	panel := exponentPanel(s)
	return []view.Figure{{Title: "Leading Floquet exponents by " + panel.X.Label, Panels: []view.Panel{panel}}}
}

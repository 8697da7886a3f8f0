package views

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/ensemble"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// LyapunovTables gives the tables of direct averages.
func LyapunovTables(sys *model.System, a ensemble.Averages) []view.Table {
	names := append(list.Make(len(a.Exponents), func(k int) string { return fmt.Sprint("exponent_", k+1) }), "phase_velocity", "diffusion", "kaplan_yorke_dimension")
	if sys.Group.Continuous() {
		// An angle is known to about 1e-16, in the time of the fastest growth or decay.
		const rounding = 1e-16
		rate := max(math.Abs(a.Exponents[0].Value), math.Abs(a.Exponents[len(a.Exponents)-1].Value))
		a.PhaseVelocity, a.Diffusion = zeroBelow(a.PhaseVelocity, rounding*rate), zeroBelow(a.Diffusion, rounding*rounding*rate)
	}
	means := append(append([]ensemble.Mean(nil), a.Exponents...), a.PhaseVelocity, a.Diffusion, a.Dimension)
	table := view.Table{Title: "Direct time averages", Key: "quantity", Warnings: slices.Clone(a.Warnings), Notes: a.Notes, Columns: []view.Column{
		{Name: "quantity", Texts: names},
		NumberColumn("mean", len(means), func(i int) float64 { return means[i].Value }),
		NumberColumn("standard_error", len(means), func(i int) float64 { return means[i].Error }),
	}}
	estimate := func(quantity string, m ensemble.Mean) {
		table.Estimates = append(table.Estimates, view.Estimate{Quantity: quantity, Method: "direct", Value: m.Value, Error: m.Error})
	}
	estimate("lyapunov", a.Exponents[0])
	if math.IsNaN(a.PhaseVelocity.Value) {
		table.Warnings = append(table.Warnings, "a trajectory meets the slice border, where its phase is undefined, so phase_velocity and diffusion have no value; "+
			"if it has fallen into an invariant subspace by underflow, its exponents are those of the subspace")
	} else if sys.Group.Continuous() {
		estimate("phase_velocity", a.PhaseVelocity)
		estimate("diffusion", a.Diffusion)
	}
	return []view.Table{table}
}

// LyapunovFigures gives the figures of direct averages.
func LyapunovFigures(_ *model.System, a ensemble.Averages) []view.Figure {
	n := len(a.Exponents)
	series := view.Series{
		Mark: view.Points, X: list.Make(n, func(k int) float64 { return float64(k + 1) }),
		Y:      list.Make(n, func(k int) float64 { return a.Exponents[k].Value }),
		Errors: list.Make(n, func(k int) float64 { return a.Exponents[k].Error }),
	}
	zero := view.Series{Mark: view.Hairline, Color: view.Gray, X: []float64{1, float64(n)}, Y: []float64{0, 0}}
	panel := view.Panel{X: view.Axis{Label: "index"}, Y: view.Axis{Label: "Lyapunov exponent"}, Series: []view.Series{zero, series}}
	return []view.Figure{{Title: "Lyapunov spectrum", Panels: []view.Panel{panel}}}
}

// zeroBelow returns 0, with the floor as its error, for a mean that is smaller than that.
func zeroBelow(m ensemble.Mean, floor float64) ensemble.Mean {
	if math.Abs(m.Value)+m.Error < floor {
		return ensemble.Mean{Error: floor}
	}
	return m
}

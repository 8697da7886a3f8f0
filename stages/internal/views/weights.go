package views

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
)

// WeightTables gives the tables of weighted cycles.
func WeightTables(_ *model.System, w result.Weights) []view.Table {
	n := len(w.Averages)
	column := func(name string, of func(result.WeightedAverage) float64) view.Column {
		return NumberColumn(name, n, func(i int) float64 { return of(w.Averages[i]) })
	}
	averages := view.Table{
		Title: "Averages over the weighted cycles", Key: "quantity", Warnings: slices.Clone(w.Warnings),
		Columns: []view.Column{
			{Name: "quantity", Texts: list.Make(n, func(i int) string { return w.Averages[i].Name })},
			column("mean", func(a result.WeightedAverage) float64 { return a.Mean }),
			column("standard_error", result.WeightedAverage.Error),
			column("trajectory_mean", func(a result.WeightedAverage) float64 { return a.Direct }),
			column("trajectory_error", func(a result.WeightedAverage) float64 { return a.DirectError }),
		},
		Notes: []string{"The weights are fitted to the trajectory, so the errors include its own. They give no Lyapunov exponent: a lyapunov stage does."},
	}
	var poor []string
	for _, a := range w.Averages {
		averages.Estimates = append(averages.Estimates, view.Estimate{Quantity: a.Name, Method: "weights", Value: a.Mean, Error: a.Error()})
		if math.Abs(a.Mean-a.Direct) > 3*a.DirectError+1e-9*math.Abs(a.Mean) {
			poor = append(poor, a.Name)
		}
	}
	if n == 0 {
		averages.Notes = []string{"Name observables to get their averages."}
	} else if len(poor) > 0 {
		averages.Notes = append(averages.Notes, "The cycles, not the trajectory, limit the accuracy of "+strings.Join(poor, ", ")+"; longer ones would improve it.")
	}
	if w.Branches > 0 {
		averages.Notes = append(averages.Notes, fmt.Sprintf("The trajectory wanders slowly over the attractor, so %d that branch off it were used in its place.", w.Branches))
	}
	weights := view.Table{Name: "weights", Title: "The weight of each cycle", Key: "cycle", Shape: view.Members, Columns: []view.Column{
		{Name: "cycle", Texts: w.Names}, {Name: "period", Numbers: w.Periods}, {Name: "weight", Numbers: w.Weights},
	}}
	return []view.Table{averages, weights, trialTable(w)}
}

func trialTable(w result.Weights) view.Table {
	n := len(w.Trials)
	own := []view.Column{
		{Name: "cycles", Integers: list.Make(n, func(i int) int { return w.Trials[i].Cycles })},
		NumberColumn("misfit", n, func(i int) float64 { return w.Trials[i].Misfit }),
	}
	deviations := list.Make(len(w.Averages), func(k int) view.Column {
		return NumberColumn(w.Averages[k].Name+"_deviation", n, func(i int) float64 { return w.Trials[i].Deviations[k] })
	})
	return view.Table{
		Name: "convergence", Title: "The shortest cycles, fitted to the first half of the trajectory and judged by the second", Key: "cycles",
		Columns: Around(own, deviations, nil),
		Notes:   []string{fmt.Sprintf("The two halves differ by a misfit of %.2g, so that is about as low as it can fall.", w.Floor)},
	}
}

// WeightFigures gives the figures of weighted cycles.
func WeightFigures(_ *model.System, w result.Weights) []view.Figure {
	n := len(w.Trials)
	counts := list.Make(n, func(i int) float64 { return float64(w.Trials[i].Cycles) })
	return []view.Figure{{Title: "The weights, and the misfit on the half of the trajectory that was not fitted, whose floor is that between the halves", Panels: []view.Panel{
		{X: view.Axis{Label: "period"}, Y: view.Axis{Label: "weight"}, Series: []view.Series{{Mark: view.Points, X: w.Periods, Y: w.Weights}}},
		{X: view.Axis{Label: "cycles", Log: true}, Y: view.Axis{Label: "misfit", Log: true}, Series: []view.Series{
			{Label: "fit", Mark: view.LinePoints, X: counts, Y: list.Make(n, func(i int) float64 { return w.Trials[i].Misfit })},
			{Label: "floor", Mark: view.Dashes, Color: view.Gray, X: []float64{1, counts[n-1]}, Y: []float64{w.Floor, w.Floor}},
		}},
	}}}
}

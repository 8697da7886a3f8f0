// Package outcometest builds outcomes in memory, for the tests of the packages
// that show them.
package outcometest

import (
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/view"
)

// Views holds what a stage shows. If Err is set, loading it fails.
type Views struct {
	Shown []view.Table
	Drawn []outcome.Picture
	Err   error
}

// Tables implements [outcome.Views].
func (v Views) Tables() ([]view.Table, error) { return v.Shown, v.Err }

// Pictures implements [outcome.Views].
func (v Views) Pictures() ([]outcome.Picture, error) { return v.Drawn, v.Err }

// Stage returns a stage that ran. Spaces separate the ids in needs.
func Stage(id, needs string, tables ...view.Table) outcome.Stage {
	return outcome.Stage{ID: id, Kind: "toy", Needs: strings.Fields(needs), Status: outcome.Ran, Views: Views{Shown: tables}}
}

// Plot returns a stage that drew those that it needs.
func Plot(id, needs string) outcome.Stage {
	s := Stage(id, needs)
	s.Drawing = true
	return s
}

// Fail returns the case with one stage failed, and those that need it skipped.
func Fail(c outcome.Result, id, reason string) outcome.Result {
	c.Stages = slices.Clone(c.Stages)
	lost := []string{id}
	for i := range c.Stages {
		s := &c.Stages[i]
		switch {
		case s.ID == id:
			s.Status, s.Reason, s.Hash, s.Views = outcome.Failed, reason, "", nil
		case slices.ContainsFunc(s.Needs, func(need string) bool { return slices.Contains(lost, need) }):
			s.Status, s.Hash, s.Views = outcome.Skipped, "", nil
			lost = append(lost, s.ID)
		}
	}
	return c
}

// Cycles returns a set of itineraries, each with a period of 1.5 per symbol.
func Cycles(itineraries ...string) view.Table {
	periods := make([]float64, len(itineraries))
	for i, itinerary := range itineraries {
		periods[i] = 1.5 * float64(len(itinerary))
	}
	return view.Table{Title: "Cycles", Key: "itinerary", Shape: view.Members, BriefRows: 2, Columns: []view.Column{
		{Name: "itinerary", Texts: itineraries}, {Name: "period", Numbers: periods},
	}}
}

// Averages returns approximations of lyapunov at orders 1, 2, …, all with one error.
func Averages(err float64, values ...float64) view.Table {
	orders := make([]int, len(values))
	for i := range orders {
		orders[i] = i + 1
	}
	return view.Table{
		Title: "Averages", Key: "order", Shape: view.Approximations,
		Columns: []view.Column{
			{Name: "order", Integers: orders},
			{Name: "lyapunov", Numbers: values},
			{Name: "lyapunov_error", Numbers: slices.Repeat([]float64{err}, len(values)), Detail: true},
		},
		Estimates: []view.Estimate{{Quantity: "lyapunov", Method: "cycles", Value: values[len(values)-1], Error: err}},
	}
}

// Direct returns a time average of lyapunov.
func Direct(err, value float64) view.Table {
	return view.Table{
		Title: "Time averages", Key: "quantity",
		Columns:   []view.Column{{Name: "quantity", Texts: []string{"exponent_1"}}, {Name: "mean", Numbers: []float64{value}}},
		Estimates: []view.Estimate{{Quantity: "lyapunov", Method: "direct", Value: value, Error: err}},
	}
}

// Package views makes the tables and figures of the results of stages.
package views

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

func NumberColumn(name string, n int, value func(row int) float64) view.Column {
	return view.Column{Name: name, Numbers: list.Make(n, value)}
}

// Detail keeps columns out of brief printouts.
func Detail(columns ...view.Column) []view.Column {
	for i := range columns {
		columns[i].Detail = true
	}
	return columns
}

// wordColumns returns the columns itinerary and length.
func wordColumns(n int, word func(row int) symbolic.Word) []view.Column {
	return []view.Column{
		{Name: "itinerary", Texts: list.Make(n, func(i int) string { return string(word(i)) })},
		{Name: "length", Integers: list.Make(n, func(i int) int { return len(word(i)) })},
	}
}

// VariableColumns returns a column for each variable of n points. Those that extend
// in space are too many for a printout.
func VariableColumns(s *model.System, n int, point func(row int) []float64) []view.Column {
	return list.Make(len(s.Variables), func(j int) view.Column {
		column := NumberColumn(s.Variables[j], n, func(i int) float64 { return point(i)[j] })
		column.Detail = len(s.Extended) > 0
		return column
	})
}

// summaryColumns returns what a printout shows in place of the many variables of a
// system that extends in space: the root mean square of each, and the invariants.
func summaryColumns(s *model.System, n int, point func(row int) []float64) (columns []view.Column) {
	if len(s.Extended) == 0 {
		return nil
	}
	count := len(s.Variables) / len(s.Extended)
	for k, name := range s.Extended {
		columns = append(columns, NumberColumn(name+"_rms", n, func(i int) float64 {
			values := point(i)[k*count:][:count]
			if s.Domain() == nil {
				return floats.Norm(values, 2) / math.Sqrt(float64(count))
			}
			return math.Hypot(values[0], math.Sqrt2*floats.Norm(values[2:], 2))
		}))
	}
	return append(columns, SymbolColumns(s, s.Invariants, n, point)...)
}

// ownAngles returns the angles that the user has declared, which come before the clock.
func ownAngles(s *model.System) []symmetry.Angle {
	return slices.DeleteFunc(slices.Clone(s.Group.Angles), s.IsClock)
}

// SymbolColumns returns a column for each named formula at n points.
func SymbolColumns(s *model.System, symbols []model.Symbol, n int, point func(row int) []float64) []view.Column {
	return list.Make(len(symbols), func(k int) view.Column {
		program, value := s.Names.Compile(symbols[k].Node), []float64{0}
		return NumberColumn(symbols[k].Name, n, func(i int) float64 {
			program.Evaluate(value, point(i))
			return value[0]
		})
	})
}

// Around puts columns that the user has named between a table's own. One whose
// name is taken, as by a variable called time, gets an underscore.
func Around(before, named, after []view.Column) []view.Column {
	taken := map[string]bool{}
	for _, c := range slices.Concat(before, after) {
		taken[c.Name] = true
	}
	for i := range named {
		for taken[named[i].Name] {
			named[i].Name += "_"
		}
		taken[named[i].Name] = true
	}
	return slices.Concat(before, named, after)
}

package stages

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// collect returns a value for each of n rows.
func collect[T any](n int, value func(row int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func numberColumn(name string, n int, value func(row int) float64) view.Column {
	return view.Column{Name: name, Numbers: collect(n, value)}
}

// detail keeps columns out of brief printouts.
func detail(columns ...view.Column) []view.Column {
	for i := range columns {
		columns[i].Detail = true
	}
	return columns
}

// wordColumns returns the columns itinerary and length.
func wordColumns(n int, word func(row int) symbolic.Word) []view.Column {
	return []view.Column{
		{Name: "itinerary", Texts: collect(n, func(i int) string { return string(word(i)) })},
		{Name: "length", Integers: collect(n, func(i int) int { return len(word(i)) })},
	}
}

// variableColumns returns a column for each variable of n points.
func (s *system) variableColumns(n int, point func(row int) []float64) []view.Column {
	return collect(s.dim(), func(j int) view.Column {
		return numberColumn(s.variables[j], n, func(i int) float64 { return point(i)[j] })
	})
}

// symbolColumns returns a column for each named formula at n points.
func (s *system) symbolColumns(symbols []symbol, n int, point func(row int) []float64) []view.Column {
	return collect(len(symbols), func(k int) view.Column {
		program, value := s.names.graph.Compile(symbols[k].node), []float64{0}
		return numberColumn(symbols[k].name, n, func(i int) float64 {
			program.Evaluate(value, point(i))
			return value[0]
		})
	})
}

// around puts columns that the user has named between a table's own. One whose
// name is taken, as by a variable called time, gets an underscore.
func around(before, named, after []view.Column) []view.Column {
	for i := range named {
		taken := func(c view.Column) bool { return c.Name == named[i].Name }
		for slices.ContainsFunc(slices.Concat(before, named[:i], after), taken) {
			named[i].Name += "_"
		}
	}
	return slices.Concat(before, named, after)
}

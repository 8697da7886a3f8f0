package compare

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A limit is the best approximation of a quantity, with the number of its
// significant digits that have converged. Each is NaN where it is not known.
type limit struct {
	Value  tabular.Number `json:"value"`
	Error  tabular.Number `json:"error"`
	Digits tabular.Number `json:"digits"`
}

// A convergence holds each case's limit of one quantity.
type convergence struct {
	Quantity string  `json:"quantity"`
	Limits   []limit `json:"limits"`
}

// convergences is empty unless the tables are approximations.
func (a *alignment) convergences() []convergence {
	if a.shape != view.Approximations {
		return nil
	}
	var all []convergence
	for _, name := range a.names {
		c, numeric := convergence{Quantity: name}, false
		for i, column := range a.columns(name) {
			stated, _ := tabular.Column(a.tables[i], name+"_error")
			c.Limits = append(c.Limits, limitOf(column.Numbers, stated.Numbers))
			numeric = numeric || len(column.Numbers) > 0
		}
		if numeric && !a.isError(name) {
			all = append(all, c)
		}
	}
	return all
}

func (a *alignment) isError(name string) bool {
	return slices.ContainsFunc(a.names, func(other string) bool { return name == other+"_error" })
}

// limitOf takes the last value. Without stated errors, its error is its distance
// from the farther of the two values before it, since one step can be small by
// chance.
func limitOf(values, errors []float64) limit {
	const mostDigits = 15
	value, err, digits := math.NaN(), math.NaN(), math.NaN()
	last := len(values) - 1
	if last >= 0 {
		value = values[last]
	}
	switch {
	case math.IsNaN(value):
	case len(errors) > 0:
		err = errors[last]
	case last >= 1:
		err = max(math.Abs(value-values[last-1]), math.Abs(value-values[max(0, last-2)]))
	}
	if value == 0 && err >= 0 {
		digits = 0
	} else if err >= 0 {
		digits = max(0, min(mostDigits, math.Floor(math.Log10(math.Abs(value)/err))))
	}
	return limit{tabular.Number(value), tabular.Number(err), tabular.Number(digits)}
}

package compare

import (
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// pick returns the listed rows of a column, with no value for a row that it
// lacks. Integers become numbers if they must hold such a gap.
func pick(c view.Column, rows []int) view.Column {
	picked := view.Column{Name: c.Name}
	switch {
	case len(c.Texts) > 0:
		picked.Texts = gather(c.Texts, rows, tabular.Missing)
	case len(c.Integers) == 0:
		picked.Numbers = gather(c.Numbers, rows, math.NaN())
	case !slices.Contains(rows, -1):
		picked.Integers = gather(c.Integers, rows, 0)
	default:
		picked.Numbers = slices.Repeat([]float64{math.NaN()}, len(rows))
		for k, row := range rows {
			if row >= 0 {
				picked.Numbers[k] = float64(c.Integers[row])
			}
		}
	}
	return picked
}

func gather[T any](values []T, rows []int, missing T) []T {
	gathered := make([]T, len(rows))
	for k, row := range rows {
		gathered[k] = missing
		if 0 <= row && row < len(values) {
			gathered[k] = values[row]
		}
	}
	return gathered
}

func appendCell(to *view.Column, from view.Column, row int) {
	switch {
	case len(from.Numbers) > 0:
		to.Numbers = append(to.Numbers, from.Numbers[row])
	case len(from.Integers) > 0:
		to.Integers = append(to.Integers, from.Integers[row])
	default:
		to.Texts = append(to.Texts, from.Texts[row])
	}
}

func sameType(a, b view.Column) bool {
	return (len(a.Numbers) > 0) == (len(b.Numbers) > 0) && (len(a.Integers) > 0) == (len(b.Integers) > 0)
}

// sameCell compares two cells of columns of one type, bit for bit.
func sameCell(a view.Column, p int, b view.Column, q int) bool {
	switch {
	case len(a.Numbers) > 0:
		return math.Float64bits(a.Numbers[p]) == math.Float64bits(b.Numbers[q])
	case len(a.Integers) > 0:
		return a.Integers[p] == b.Integers[q]
	}
	return a.Texts[p] == b.Texts[q]
}

// count returns 0, 1, …, n-1.
func count(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

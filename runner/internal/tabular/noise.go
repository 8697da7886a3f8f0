package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/view"
)

// epsilon is the relative spacing of float64 numbers.
const epsilon = 0x1p-52

// WithoutNoise returns a table for a reader, with 0 in place of each approximation
// that is zero but for rounding: one smaller than the last bit of the best
// approximation, or of its own error. Other tables give no such scale, and their
// small numbers, such as multipliers and residuals, may be exact to every digit.
func WithoutNoise(t view.Table) view.Table {
	if t.Shape != view.Approximations {
		return t
	}
	t.Columns = slices.Clone(t.Columns)
	for i, c := range t.Columns {
		if len(c.Numbers) == 0 || isUncertainty(c) {
			continue
		}
		stated, _ := Column(t, c.Name+"_error")
		best := math.Abs(c.Numbers[len(c.Numbers)-1])
		t.Columns[i].Numbers = slices.Clone(c.Numbers)
		for row, v := range c.Numbers {
			below := func(scale float64) bool { return finite(scale) && math.Abs(v) < epsilon*scale }
			if below(best) || row < len(stated.Numbers) && below(stated.Numbers[row]) {
				t.Columns[i].Numbers[row] = 0
			}
		}
	}
	return t
}

func isUncertainty(c view.Column) bool {
	return strings.HasSuffix(c.Name, "_error") || c.Name == "residual"
}

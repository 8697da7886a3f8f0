package tabular

import (
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/runner/view"
)

func TestOnlyRoundingNoiseIsShownAsZero(t *testing.T) {
	for _, c := range []struct {
		name   string
		shape  view.Shape
		values []float64
		format Format
		shown  bool
	}{
		{"diffusion", view.Approximations, []float64{2.64e-35, 0.14}, Text, false},
		{"diffusion", view.Approximations, []float64{2.64e-35, 0.14}, Markdown, false},
		{"diffusion", view.Approximations, []float64{2.64e-35, 0.14}, CSV, true},
		{"diffusion", view.Approximations, []float64{2.64e-35, 0.14}, JSON, true},
		{"remainder", view.Approximations, []float64{0.14, 2.64e-35}, Text, true},
		{"remainder", view.Approximations, []float64{2.64e-35, 1e-36}, Text, true},
		{"diffusion_error", view.Approximations, []float64{2.6e-35, 0.14}, Text, true},
		{"residual", view.Approximations, []float64{2.6e-35, 0.14}, Text, true},
		{"multiplier", view.Members, []float64{2.64e-35, 54}, Text, true},
	} {
		got := written(t, view.Table{Shape: c.shape, Columns: []view.Column{{Name: c.name, Numbers: c.values}}}, c.format)
		if strings.Contains(got, "e-35") != c.shown {
			t.Errorf("%+v is written as\n%s", c, got)
		}
	}
}

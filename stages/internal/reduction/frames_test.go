package reduction

import (
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

func BenchmarkMovingFrames(b *testing.B) {
	model := flowtest.TwoMode
	g, velocity := model.Build(b)
	f, slice := taylor.New(g, velocity, model.Planes()), symmetry.NewSlice(model.Group, 4, nil)
	for b.Loop() {
		if _, err := MovingFrames(b.Context(), f, slice, []float64{0.4, 0, -0.3, 0.1}, Schedule{Time: 5000, Tolerance: flow.Rounding}); err != nil {
			b.Fatal(err)
		}
	}
}

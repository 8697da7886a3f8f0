package ensemble

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

// The relaxation oscillator's divergence, 10·(1 − x²), varies widely, and so do its steps.
func TestTheSumIsCheckedAgainstTheDivergence(t *testing.T) {
	g, equations := flowtest.Model{Variables: "x y", Equations: []string{"y", "10*(1 - x^2)*y - x"}}.Build(t)
	system := flow.System{Flow: taylor.New(g, equations, nil)}
	for _, factor := range []float64{1, 1.15} {
		random := rand.New(rand.NewPCG(1, 2))
		trial := Trial{System: system, Variables: []string{"x", "y"}, Transient: 50, Time: 500, Tolerance: 1e-12}
		for range flow.Lanes {
			trial.Members = append(trial.Members, NewMember(&system, []float64{random.Float64(), 1}, 2, random))
		}
		r := NewRunner(system, symmetry.NewSlice(symmetry.Group{}, 2, nil), 2, trial.Tolerance)
		r.Divergence = func(x []float64) float64 { return factor * 10 * (1 - x[0]*x[0]) }
		if err := r.Run(t.Context(), trial.Members, trial.Transient, trial.Time); err != nil {
			t.Fatal(err)
		}
		if warnings := strings.Join(trial.Judge().Warnings, "\n"); strings.Contains(warnings, "mean divergence") != (factor != 1) {
			t.Errorf("with %g times the divergence, the warnings are %q", factor, warnings)
		}
	}
}

package ensemble

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/flowtest"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

func newSystem(t *testing.T, m flowtest.Model) flow.System {
	g, velocity := m.Build(t)
	return flow.System{Flow: taylor.New(g, velocity, m.Planes()), Group: m.Group}
}

func TestTheKernelAgreesWithOneLaneAtATime(t *testing.T) {
	const count, collapsed, idle, tolerance = 4, 2, 5, 1e-13
	system := newSystem(t, flowtest.Model{Variables: "a b c d e f g", Equations: slices.Repeat([]string{"0"}, 7)})
	system.Fixed = []int{3}
	stepper := system.NewStepper(flow.Options{Tolerance: 1e-12, Tangents: count, TangentTolerance: 1e-12})
	b, random := newBatch(&system, stepper, count), rand.New(rand.NewPCG(1, 1))
	var bases [flow.Lanes]basis
	for lane := range bases {
		bases[lane] = newBasis(7, system.Free(), count, random)
		for i := range bases[lane].Tangents {
			bases[lane].Tangents[i] = random.NormFloat64()
		}
		if lane == collapsed {
			copy(bases[lane].Tangents[7:14], bases[lane].Tangents)
		}
		clear(bases[lane].Stretches)
		stepper.SetTangents(lane, bases[lane].Tangents)
	}
	done := b.orthonormalise([]int{0, 1, 2, 3, 4, 6, 7})
	for lane, want := range bases {
		if done[lane] != (lane != collapsed && lane != idle) {
			t.Fatalf("lane %d is done: %v", lane, done[lane])
		}
		if done[lane] {
			want.orthonormalise(system.Fixed, true)
			for k, stretch := range want.Stretches {
				if got := math.Log(b.norms[k][lane]); !(math.Abs(got-stretch) < tolerance) {
					t.Errorf("lane %d: vector %d is stretched by %v, want %v", lane, k, got, stretch)
				}
			}
		}
		got := make([]float64, len(want.Tangents))
		if stepper.Tangents(lane, got); !floats.EqualApprox(got, want.Tangents, tolerance) {
			t.Errorf("lane %d has %v, want %v", lane, got, want.Tangents)
		}
	}
}

func TestAMemberDoesNotDependOnItsNeighbours(t *testing.T) {
	system := newSystem(t, flowtest.TwoMode)
	members := func() (members []Member) {
		random := rand.New(rand.NewPCG(2, 2))
		for i := range flow.Lanes {
			members = append(members, NewMember(&system, []float64{0.4, 0, -0.1 * float64(i), 0.07}, 4, random))
		}
		return members
	}
	r, together, alone := NewRunner(system, symmetry.NewSlice(system.Group, 4, nil), 4, 1e-12), members(), members()
	if err := r.Run(t.Context(), together, 10, 200); err != nil {
		t.Fatal(err)
	}
	for i := range alone {
		if err := r.Run(t.Context(), alone[i:i+1], 10, 200); err != nil || !slices.Equal(alone[i].Stretches, together[i].Stretches) {
			t.Errorf("member %d gives %v alone, but %v among others (%v)", i, alone[i].Stretches, together[i].Stretches, err)
		}
	}
}

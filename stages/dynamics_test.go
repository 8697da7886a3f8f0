package stages

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/dynamics"
)

type outsideInputs struct {
	Trajectory dynamics.Trajectory
	Crossings  *dynamics.Crossings
	Spectra    []dynamics.Spectra
}

// retrace follows the system between points of each result, and gives by how much it misses.
var retrace = runner.Stage[dynamics.System, struct{}, outsideInputs, view.Table]{
	Name: "retrace", Doc: "Retraces results.",
	Tables: func(_ dynamics.System, t view.Table) []view.Table { return []view.Table{t} },
	Run: func(job runner.Job, s dynamics.System, _ struct{}, in outsideInputs) (t view.Table, err error) {
		add := func(name string, times []float64, points [][]float64) {
			miss, last := math.NaN(), len(times)-1
			if path, failure := s.Follow(job.Context(), points[last-1], times[last-1:]); failure == nil {
				miss = floats.Distance(path[1], points[last], 2)
			}
			t.Columns = append(t.Columns, view.Column{Name: name, Numbers: []float64{miss}})
		}
		times, points := in.Trajectory.Samples(s)
		add("trajectory", times, points)
		times, points = in.Crossings.Samples(s)
		add("crossings", times, points)
		cycles := in.Spectra[0].Cycles().All(s)
		add("cycle", cycles[len(cycles)-1].Times, cycles[len(cycles)-1].Points)
		t.Columns = append(t.Columns, view.Column{Name: "exponent", Numbers: []float64{real(in.Spectra[0].LogMultipliers(0)[0]) / cycles[0].Period}})
		return t, nil
	},
}

func TestAKindFromOutsideRetracesEachResult(t *testing.T) {
	for _, c := range [][3]string{
		{"two-mode", "start: [0.44, 0, -0.3, 0.1], time: 300", ", surface: x1 - 0.44"},
		{"lorenz", "start: [1, 1, 20], time: 100", ", surface: z - 27"},
		{"duffing", "start: [0.1, 0.25], time: 1000", ""},
		{"henon", "start: [0.1, 0.1], time: 500", ""},
	} {
		r := runText(t, searched(c[0], c[1], "effort: 0.05")+`
  crossings: {kind: section, needs: [trajectory]`+c[2]+`}
  misses: {kind: retrace, needs: [trajectory, crossings, spectra]}`)
		r.expect(t, 0)
		misses := r.table(t, "misses")
		for _, column := range []string{"trajectory", "crossings", "cycle"} {
			requireWithin(t, c[0]+": the miss of "+column, misses.last(column), 0, 1e-9)
		}
		requireWithin(t, c[0]+": the exponent", misses.last("exponent"), r.table(t, "spectra").at(1, "exponent"), 1e-15)
	}
}

package stages

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/ensemble"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

var lyapunovStage = runner.Stage[*system, lyapunovParams, lyapunovInputs, ensemble.Averages]{
	Name: "lyapunov",
	Doc:  "Measures the Lyapunov spectrum, the phase velocity and the diffusion directly, as time averages over an ensemble that starts along a trajectory.",
	Check: func(sys *system, _ lyapunovParams, _ lyapunovInputs) []param.Problem {
		return sys.checkEquations()
	},
	Run: measureDirectly, Tables: lyapunovTables, Figures: lyapunovFigures,
}

type lyapunovParams struct {
	Trajectories int      `yaml:"trajectories" default:"64" min:"2" max:"100000" doc:"The size of the ensemble."`
	Time         float64  `yaml:"time" default:"2000" above:"0" max:"1e7" doc:"How long each trajectory is measured."`
	Transient    *float64 `yaml:"transient" min:"0" max:"1e7" doc:"How long each runs first, unmeasured, while its tangent vectors settle; a tenth of time if absent."`
	Tolerance    float64  `yaml:"tolerance" default:"1e-12" min:"1e-16" max:"1e-4" doc:"The relative error of a step."`
	Seed         int      `yaml:"seed" default:"1" doc:"The seed of the random starting points and tangent vectors."`
}

type lyapunovInputs struct{ Trajectory trajectory }

func measureDirectly(job runner.Job, sys *system, p lyapunovParams, in lyapunovInputs) (ensemble.Averages, error) {
	// Members start in the second half of the trajectory, past its transient. They
	// are spread evenly in time, not over the samples, which crowd where the flow
	// is fast: a flow with nearly equal return times would remember that for long.
	samples, random := &in.Trajectory.Samples, rand.New(rand.NewPCG(uint64(p.Seed), 0))
	members := collect(p.Trajectories, func(i int) ensemble.Member {
		along := (1 + (float64(i)+random.Float64())/float64(p.Trajectories)) / 2
		time := (1-along)*samples.Times[0] + along*samples.Times[samples.Len()-1]
		return ensemble.NewMember(samples.Point(min(sort.SearchFloat64s(samples.Times, time), samples.Len()-1)), random)
	})
	transient := p.Time / 10
	if p.Transient != nil {
		transient = *p.Transient
	}
	err := job.Parallel((len(members)+flow.Lanes-1)/flow.Lanes, func() func(int) error {
		r := ensemble.NewRunner(sys.flow(), sys.slice(in.Trajectory.Template), p.Tolerance)
		return func(batch int) error {
			return r.Run(job.Context(), members[batch*flow.Lanes:min((batch+1)*flow.Lanes, len(members))], transient, p.Time)
		}
	})
	if err != nil {
		return ensemble.Averages{}, fmt.Errorf("a member of the ensemble fails: %w", err)
	}
	return ensemble.Average(members, p.Time), nil
}

func lyapunovTables(sys *system, a ensemble.Averages) []view.Table {
	names := append(collect(len(a.Exponents), func(k int) string { return fmt.Sprint("exponent_", k+1) }), "phase_velocity", "diffusion")
	means := append(append([]ensemble.Mean(nil), a.Exponents...), a.PhaseVelocity, a.Diffusion)
	table := view.Table{Title: "Direct time averages", Key: "quantity", Columns: []view.Column{
		{Name: "quantity", Texts: names},
		numberColumn("mean", len(means), func(i int) float64 { return means[i].Value }),
		numberColumn("standard_error", len(means), func(i int) float64 { return means[i].Error }),
	}}
	estimate := func(quantity string, m ensemble.Mean) {
		table.Estimates = append(table.Estimates, view.Estimate{Quantity: quantity, Method: "direct", Value: m.Value, Error: m.Error})
	}
	estimate("lyapunov", a.Exponents[0])
	if math.IsNaN(a.PhaseVelocity.Value) {
		table.Warnings = []string{"a trajectory meets the slice border, where its phase is undefined, so phase_velocity and diffusion have no value; " +
			"if it has fallen into an invariant subspace by underflow, its exponents are those of the subspace"}
	} else if sys.group.Continuous() {
		estimate("phase_velocity", a.PhaseVelocity)
		estimate("diffusion", a.Diffusion)
	}
	return []view.Table{table}
}

func lyapunovFigures(_ *system, a ensemble.Averages) []view.Figure {
	n := len(a.Exponents)
	series := view.Series{
		Mark: view.Points, X: collect(n, func(k int) float64 { return float64(k + 1) }),
		Y:      collect(n, func(k int) float64 { return a.Exponents[k].Value }),
		Errors: collect(n, func(k int) float64 { return a.Exponents[k].Error }),
	}
	zero := view.Series{Mark: view.Hairline, Color: view.Gray, X: []float64{1, float64(n)}, Y: []float64{0, 0}}
	panel := view.Panel{X: view.Axis{Label: "index"}, Y: view.Axis{Label: "Lyapunov exponent"}, Series: []view.Series{zero, series}}
	return []view.Figure{{Title: "Lyapunov spectrum", Panels: []view.Panel{panel}}}
}

package stages

import (
	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var sliceStage = runner.Stage[*model.System, sliceParams, sliceInputs, result.Trajectory]{
	Name: "slice",
	Doc:  "Moves a trajectory, computed or measured, into the slice of another template, by the method of moving frames.",
	Check: func(sys *model.System, p sliceParams, _ sliceInputs) []param.Problem {
		if !sys.Group.Continuous() {
			return []param.Problem{model.ProblemAt("only a system with a rotation symmetry has slices")}
		}
		return sys.CheckTemplate(p.Template)
	},
	Run: moveToSlice, Tables: views.TrajectoryTables, Figures: views.TrajectoryFigures,
}

type sliceParams struct {
	Template []float64 `yaml:"template" doc:"The point whose group tangent is normal to the slice. Without it, the slice fixes the phase of the first plane."`
}

type sliceInputs struct{ Trajectory result.Trajectory }

func moveToSlice(job runner.Job, sys *model.System, p sliceParams, in sliceInputs) (t result.Trajectory, err error) {
	slice, from := sys.Slice(p.Template), &in.Trajectory.Samples
	t = result.Trajectory{Template: slice.Template, Stepping: in.Trajectory.Stepping, Measured: in.Trajectory.Measured}
	if t.Measured {
		t.Samples, err = reduction.Measurements(from.Times, from.Full(sys.Group), slice)
	} else {
		t.Samples, err = reduction.Reframe(job.Context(), sys.Motion(t.Stepping), slice, from.Times, from.Full(sys.Group))
	}
	return t, err
}

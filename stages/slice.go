package stages

import (
	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

var sliceStage = runner.Stage[*system, sliceParams, sliceInputs, trajectory]{
	Name: "slice",
	Doc:  "Moves a trajectory, computed or measured, into the slice of another template, by the method of moving frames.",
	Check: func(sys *system, p sliceParams, _ sliceInputs) []param.Problem {
		if !sys.group.Continuous() {
			return []param.Problem{problemAt("only a system with a rotation symmetry has slices")}
		}
		return sys.checkTemplate(p.Template)
	},
	Run: moveToSlice, Tables: trajectoryTables, Figures: trajectoryFigures,
}

type sliceParams struct {
	Template []float64 `yaml:"template" doc:"The point whose group tangent is normal to the slice. Without it, the slice fixes the phase of the first plane."`
}

type sliceInputs struct{ Trajectory trajectory }

func moveToSlice(job runner.Job, sys *system, p sliceParams, in sliceInputs) (t trajectory, err error) {
	slice, from := sys.slice(p.Template), &in.Trajectory.Samples
	t = trajectory{Template: slice.Template, Measured: in.Trajectory.Measured}
	if t.Measured {
		t.Samples, err = reduction.Measurements(from.Times, from.Full(sys.group), slice)
	} else {
		t.Samples, err = reduction.Reframe(job.Context(), sys.flow(), slice, from.Times, from.Full(sys.group))
	}
	return t, err
}

package stages

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/datafile"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var readTrajectoryStage = runner.Stage[*model.System, readTrajectoryParams, struct{}, result.Trajectory]{
	Name: "read_trajectory",
	Doc: "Reads a measured trajectory, or makes one from a single signal by delay coordinates, from a table of text or NumPy's .npy or .npz, " +
		"and moves it into a slice by the method of moving frames.",
	Check: checkReadTrajectory, Run: readTrajectory, Tables: views.TrajectoryTables, Figures: views.TrajectoryFigures,
}

type readTrajectoryParams struct {
	File      param.File                   `yaml:"file" required:"true" doc:"The data. Its content enters the cache key, and its path does not."`
	Columns   param.Named[datafile.Column] `yaml:"columns" doc:"The column of a variable: its name in the header, or its number from 1. Without it, a variable has the column of its own name or, with no header, the next in order."`
	Signal    datafile.Column              `yaml:"signal" doc:"In place of columns, the one column that was measured. The variables are its values at t, t − delay, t − 2·delay and so on."`
	Delay     float64                      `yaml:"delay" min:"0" max:"1e100" doc:"The time between the variables made from signal. At 0, it is chosen where the signal's autocorrelation falls to a half."`
	Time      datafile.Column              `yaml:"time" doc:"The column of the times, or none. Without it, the column named t or time or, with no header, the first."`
	Interval  float64                      `yaml:"interval" min:"0" max:"1e100" doc:"The time between the rows of a file without times."`
	Phase     datafile.Column              `yaml:"phase" doc:"For points in a slice, the column of the angle that turns them into the full space, or none. A table that orbitrun wrote is recognised without it."`
	Template  []float64                    `yaml:"template" doc:"The template of the slice. Without it, the slice fixes the phase of the first plane."`
	Decimal   string                       `yaml:"decimal" default:"auto" enum:"auto,point,comma" doc:"The decimal mark, for a file whose numbers leave it in doubt, as 1,234 does."`
	FirstLine int                          `yaml:"first_line" min:"0" doc:"Leave out the rows above this line of the file. A header above it still counts."`
	LastLine  int                          `yaml:"last_line" min:"0" doc:"Leave out the rows below this line of the file. At 0, the file is read to its end."`
	MaxStep   float64                      `yaml:"max_step" min:"0" doc:"The longest time between rows that is not a gap. At 0, it is 4.5 times the steps nearby."`
	MaxJump   float64                      `yaml:"max_jump" min:"0" doc:"How far a sample may lie from the curve through its neighbours, as a fraction of the data's extent. At 0, it is 0.15, or more for a record with few samples to a loop."`
}

var dataFiles datafile.Memo

func checkReadTrajectory(sys *model.System, p readTrajectoryParams, _ struct{}) []param.Problem {
	problems := slices.Concat(sys.CheckTemplate(p.Template), p.checkSignal(sys))
	for _, entry := range p.Columns {
		if !slices.Contains(sys.Variables, entry.Name) {
			message := fmt.Sprintf("the system has no variable %q%s", entry.Name, param.Suggest(entry.Name, sys.Variables))
			problems = append(problems, model.ProblemAt(message, "columns", entry.Name))
		}
	}
	switch {
	case p.Signal != "" && sys.Domain() != nil:
		problems = append(problems, param.Problemf("signal", "delays of one signal are not Fourier coefficients; use a system without a domain"))
	case p.Time == datafile.None && p.Interval == 0:
		problems = append(problems, param.Problemf("time", "a file without times needs interval, the time between its rows"))
	case p.Time != datafile.None && p.Time != "" && p.Interval > 0:
		problems = append(problems, param.Problemf("interval", "the times come from a column or from interval, not both"))
	}
	if p.Phase != "" && p.Phase != datafile.None && !sys.Group.Continuous() {
		problems = append(problems, param.Problemf("phase", "only a system with a rotation symmetry has a phase to read"))
	}
	if len(problems) > 0 {
		return problems
	}
	if _, _, err := p.series(sys); err != nil {
		return []param.Problem{param.Problemf("file", "%s: %v", p.File.Path, err)}
	}
	return nil
}

// series returns the trajectory in the file, which is shared and must not be changed.
func (p readTrajectoryParams) series(sys *model.System) (_ datafile.Series, warnings []string, err error) {
	layout := datafile.Layout{
		Variables: sys.Variables, Columns: make([]datafile.Column, len(sys.Variables)), Time: p.Time, Phase: p.Phase, Signal: p.Signal,
		Group: sys.Group, Interval: p.Interval, MaxStep: p.MaxStep, MaxJump: p.MaxJump,
		FirstLine: p.FirstLine, LastLine: p.LastLine, MaxRows: reduction.MaxSamples(sys.Dim()),
	}
	for _, entry := range p.Columns {
		layout.Columns[slices.Index(sys.Variables, entry.Name)] = entry.Value
	}
	switch p.Decimal {
	case "point":
		layout.Decimal = '.'
	case "comma":
		layout.Decimal = ','
	}
	s, err := dataFiles.Read(p.File.Content, layout)
	if err == nil && sys.Clocked {
		values := s.Points
		s.Points = nil
		for i, time := range s.Times {
			s.Points = append(s.Points, sys.State(values[i*len(sys.Variables):][:len(sys.Variables)], time)...)
		}
	}
	if err == nil && p.Signal != "" {
		return p.embed(s, sys.Dim())
	}
	if err == nil && sys.Group.Continuous() && s.Phases == nil && p.Phase == "" && inSlice(s.Points, sys.Slice(p.Template)) {
		err = errors.New("every point lies in the slice already, so the phase is lost; " +
			"set phase to its column, or phase: none to go on with a phase of 0")
	}
	return s, nil, err
}

func readTrajectory(_ runner.Job, sys *model.System, p readTrajectoryParams, _ struct{}) (result.Trajectory, error) {
	s, warnings, err := p.series(sys)
	if err != nil {
		return result.Trajectory{}, err
	}
	slice := sys.Slice(p.Template)
	t := result.Trajectory{Samples: reduction.Samples{Times: s.Times, Points: s.Points, Phases: s.Phases}, Template: slice.Template, Measured: true, Warnings: warnings}
	// A later stage may follow the equations from these samples.
	middle := t.Samples.Len() / 2
	if t.Stepping, err = sys.SteppingFrom(context.Background(), t.Samples.Point(middle), s.Times[len(s.Times)-1]-s.Times[0]); err != nil {
		return t, fmt.Errorf("the equations cannot be followed from the sample at time %.6g: %w; to use the data alone, remove them from the system", s.Times[middle], err)
	}
	// An accumulated phase in this very slice knows its turns better than the samples do.
	if s.Phases == nil || !inSlice(s.Points, slice) || wraps(s.Phases) {
		t.Samples, err = reduction.Measurements(s.Times, t.Samples.Full(sys.Group), slice)
	}
	return t, err
}

// inSlice reports whether consecutive points lie in a slice, to the 15 digits
// that a spreadsheet keeps.
func inSlice(points []float64, slice *symmetry.Slice) bool {
	for x := range slices.Chunk(points, len(slice.Normal)) {
		if math.Abs(floats.Dot(x, slice.Normal)) > 1e-13*floats.Norm(x, 1) || slice.BorderDistance(x) <= 0 {
			return false
		}
	}
	return true
}

// wraps reports whether phases look as if they were cut back to a single turn.
func wraps(phases []float64) bool {
	for i := 1; i < len(phases); i++ {
		if math.Abs(phases[i]-phases[i-1]) > math.Pi {
			return floats.Max(phases)-floats.Min(phases) < 2.001*math.Pi
		}
	}
	return false
}

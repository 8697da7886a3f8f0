package stages

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
	"github.com/orbitrun/orbitrun/stages/internal/datafile"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var measuredSystem = &model.System{
	Variables: []string{"x1", "y1", "x2", "y2"},
	Group:     symmetry.Group{Planes: []symmetry.Plane{{X: 0, Y: 1, Mode: 1}, {X: 2, Y: 3, Mode: 2}}},
}

// measuredWave is a file of a modulated wave whose phase is 2t + 1. The radius of
// its first plane swings by depth about 1, and jitter alternates in sign.
func measuredWave(depth, jitter float64) readTrajectoryParams {
	text := []byte("# t x1 y1 x2 y2\n")
	for i := range 400 {
		time := float64(i) / 20
		x := []float64{1 + depth*math.Sin(time), 0, 0.5, 0.2 * math.Cos(time)}
		measuredSystem.Group.Act(x, 4, 2*time+1)
		text = fmt.Appendln(text, time, x[0]+jitter*float64(1-i%2*2), x[1], x[2], x[3])
	}
	return readTrajectoryParams{File: param.File{Path: "wave.txt", Content: text}, MaxJump: 0.15}
}

// savedColumns is a file of some columns of a table.
func savedColumns(columns []view.Column) readTrajectoryParams {
	rows := []string{strings.Join(list.Make(len(columns), func(j int) string { return columns[j].Name }), ",")}
	for i := range columns[0].Numbers {
		rows = append(rows, strings.Join(list.Make(len(columns), func(j int) string { return fmt.Sprint(columns[j].Numbers[i]) }), ","))
	}
	return readTrajectoryParams{File: param.File{Path: "saved.csv", Content: []byte(strings.Join(rows, "\n"))}, MaxJump: 0.15}
}

func mustReadTrajectory(t *testing.T, p readTrajectoryParams) result.Trajectory {
	t.Helper()
	if problems := checkReadTrajectory(measuredSystem, p, struct{}{}); len(problems) > 0 {
		t.Fatal(problems)
	}
	read, err := readTrajectory(runner.Job{}, measuredSystem, p, struct{}{})
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestReadTrajectoryAppliesMovingFrames(t *testing.T) {
	read := mustReadTrajectory(t, measuredWave(0.3, 0))
	if !read.Measured || read.Samples.Len() != 400 {
		t.Fatalf("%d samples, measured: %v", read.Samples.Len(), read.Measured)
	}
	for i, time := range read.Samples.Times {
		want := []float64{1 + 0.3*math.Sin(time), 0, 0.5, 0.2 * math.Cos(time)}
		if x, phase := read.Samples.Point(i), read.Samples.Phases[i]; !floats.EqualApprox(x, want, 1e-13) || math.Abs(phase-2*time-1) > 1e-13 {
			t.Fatalf("at time %v: %v with phase %v", time, x, phase)
		}
	}
}

func TestReadTrajectoryReadsItsOwnTable(t *testing.T) {
	want := mustReadTrajectory(t, measuredWave(0.3, 0))
	own := views.TrajectoryTables(measuredSystem, want)[0].Columns
	if got := mustReadTrajectory(t, savedColumns(own)).Samples; !slices.Equal(got.Points, want.Samples.Points) || !slices.Equal(got.Phases, want.Samples.Phases) {
		t.Error("the table does not read back exactly")
	}

	other := measuredWave(0.3, 0)
	other.Template = []float64{1, 1, 0, 0}
	wrapped := slices.Clone(own)
	wrapped[5].Numbers = list.Make(400, func(i int) float64 { return math.Remainder(want.Samples.Phases[i], 2*math.Pi) })
	for name, columns := range map[string][]view.Column{
		"another slice":  views.TrajectoryTables(measuredSystem, mustReadTrajectory(t, other))[0].Columns,
		"wrapped phases": wrapped,
	} {
		got := mustReadTrajectory(t, savedColumns(columns)).Samples
		if !floats.EqualApprox(got.Points, want.Samples.Points, 1e-12) || !floats.EqualApprox(got.Phases, want.Samples.Phases, 1e-12) {
			t.Errorf("a table with %s gives another trajectory", name)
		}
	}

	problems := checkReadTrajectory(measuredSystem, savedColumns(own[:5]), struct{}{})
	if len(problems) != 1 || !strings.Contains(problems[0].Message, "the phase is lost") {
		t.Errorf("without its phase column: %v", problems)
	}
}

func TestReadTrajectoryRefusesInItsCheck(t *testing.T) {
	for says, spoil := range map[string]func(*readTrajectoryParams){
		`no variable "x3"`: func(p *readTrajectoryParams) { p.Columns = param.Named[datafile.Column]{{Name: "x3", Value: "2"}} },
		"needs interval":   func(p *readTrajectoryParams) { p.Time = datafile.None },
		"not both":         func(p *readTrajectoryParams) { p.Time, p.Interval = "t", 1 },
		`wave.txt: line 402: column 3 ("y1") holds "NaN"`: func(p *readTrajectoryParams) {
			p.File.Content = append(p.File.Content, "20 1 NaN 0 0\n"...)
		},
	} {
		p := measuredWave(0.3, 0)
		spoil(&p)
		if problems := checkReadTrajectory(measuredSystem, p, struct{}{}); len(problems) != 1 || !strings.Contains(problems[0].Message, says) {
			t.Errorf("got %v, want %q", problems, says)
		}
	}
}

func TestReadTrajectoryDoubtsAPhaseWithinTheNoise(t *testing.T) {
	for depth, doubted := range map[float64]bool{0.3: false, 0.995: true} {
		notes := views.TrajectoryTables(measuredSystem, mustReadTrajectory(t, measuredWave(depth, 0.004)))[0].Warnings
		if strings.Contains(strings.Join(notes, " "), "whole turns") != doubted {
			t.Errorf("at depth %v the notes are %q", depth, notes)
		}
	}
}

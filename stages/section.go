package stages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var sectionStage = runner.Stage[*model.System, sectionParams, sectionInputs, result.Crossings]{
	Name:  "section",
	Doc:   "Finds where a trajectory crosses a surface in the slice, with the flight time and the phase between crossings.",
	Check: checkSection, Run: findCrossings, Tables: views.SectionTables, Figures: views.SectionFigures,
}

type sectionParams struct {
	Surface   *model.Formula `yaml:"surface" doc:"An expression in slice coordinates, whose zero is the section."`
	Span      []string       `yaml:"span" doc:"In place of surface, the directions that span a plane through the equilibrium: variables, unstable_real, unstable_imag, eigenvector_K_real or eigenvector_K_imag."`
	Direction string         `yaml:"direction" default:"rising" enum:"rising,falling" doc:"Whether the expression increases or decreases at a crossing. A plane's normal has its largest component positive."`
	Noise     float64        `yaml:"noise" min:"0" doc:"For measurements: count one crossing for each passage of the expression through the band of this half-width, if that is wider than the noise that the samples show."`
}

type sectionInputs struct {
	Trajectory  result.Trajectory
	Equilibrium *result.Equilibria
}

func checkSection(sys *model.System, p sectionParams, in sectionInputs) []param.Problem {
	switch {
	case sys.Discrete && (p.Surface != nil || len(p.Span) > 0):
		return []param.Problem{model.ProblemAt("a map jumps over any surface, so its section is every iterate; give neither surface nor span")}
	case p.Surface == nil && len(p.Span) == 0 && sys.Tick > 0:
		return nil
	case p.Surface == nil && len(p.Span) == 0:
		return []param.Problem{model.ProblemAt("the section is not defined; give surface or span")}
	case p.Surface != nil && len(p.Span) > 0:
		return []param.Problem{param.Problemf("span", "a section has a surface or a span, not both")}
	case p.Surface == nil:
		return checkSpan(sys, p.Span, in.Equilibrium != nil)
	case sys.Group.Folds() || len(sys.Group.Angles) > 0 || sys.Scope().Timed(*p.Surface) && !sys.Clocked:
		return sys.CheckInvariant(*p.Surface, "surface")
	}
	_, problems := sys.Scope().Build(*p.Surface, "surface")
	return problems
}

func findCrossings(job runner.Job, sys *model.System, p sectionParams, in sectionInputs) (result.Crossings, error) {
	samples := &in.Trajectory.Samples
	out := result.Crossings{Measured: in.Trajectory.Measured, Doubts: in.Trajectory.PhaseDoubts(sys)}
	if err := defineSection(&out, sys, p, in); err != nil {
		return out, err
	}
	section := out.Section.Compile(sys)
	newScanner := func() *poincare.Scanner { return section.NewScanner(sys.Motion(in.Trajectory.Stepping), samples) }
	if out.Measured {
		full := samples.Full(sys.Group)
		newScanner = func() *poincare.Scanner { return section.NewMeasuredScanner(samples, full) }
	}

	const chunk = 2048
	chunks := make([][]poincare.Crossing, (samples.Len()-2)/chunk+1)
	err := job.Parallel(len(chunks), func() func(int) error {
		scanner := newScanner()
		return func(i int) (err error) {
			chunks[i], err = scanner.Scan(i*chunk, min((i+1)*chunk, samples.Len()-1))
			return err
		}
	})
	if err != nil {
		return out, err
	}
	found := slices.Concat(chunks...)
	slices.SortFunc(found, func(a, b poincare.Crossing) int { return cmp.Compare(a.Time, b.Time) })
	found, warnings, err := mergeNoise(newScanner(), found, p.Noise, out.Measured)
	if err != nil {
		return out, err
	}
	out.Doubts = append(out.Doubts, warnings...)
	if rest := restingPoint(samples); rest != nil {
		return out, fmt.Errorf("the trajectory is not chaotic: it settles on the equilibrium of the reduced flow at %.6g; "+
			"try another start or other parameters", rest)
	}
	if len(found) == 0 {
		return out, neverCrossed(p, list.Make(samples.Len(), newScanner().Height))
	}
	for _, c := range found {
		s := &out.Samples
		sys.Group.Wrap(c.Point)
		s.Times, s.Points, s.Phases = append(s.Times, c.Time), append(s.Points, c.Point...), append(s.Phases, c.Phase)
	}
	out.Samples.Fold(sys.Group)
	out.Chart.Complete(sys, &out.Samples)
	return out, nil
}

// restingPoint returns the point where a trajectory spends its last tenth, or nil.
func restingPoint(s *reduction.Samples) []float64 {
	last, size := s.Len()-1, floats.Norm(s.Points, math.Inf(1))
	for i := last - 1; i >= 0; i-- {
		if floats.Distance(s.Point(i), s.Point(last), 2) > 1e-7*size {
			return nil
		}
		if s.Times[i] < 0.9*s.Times[last]+0.1*s.Times[0] {
			break
		}
	}
	return s.Point(last)
}

func neverCrossed(p sectionParams, heights []float64) error {
	if p.Direction == "falling" {
		floats.Scale(-1, heights)
	}
	name := "the distance from the plane"
	if p.Surface != nil {
		name = p.Surface.String()
	}
	return fmt.Errorf("the section is never crossed: along the trajectory %s ranges from %.6g to %.6g, and is never %s through 0; "+
		"move the surface into that range, change the direction, or integrate for longer", name, floats.Min(heights), floats.Max(heights), p.Direction)
}

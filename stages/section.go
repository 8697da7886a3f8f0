package stages

import (
	"fmt"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var sectionStage = runner.Stage[*model.System, sectionParams, sectionInputs, result.Crossings]{
	Name:  "section",
	Doc:   "Finds where a trajectory crosses a surface in the slice, with the flight time and the phase between crossings.",
	Check: checkSection, Run: findCrossings, Tables: views.SectionTables, Figures: views.SectionFigures,
}

type sectionParams struct {
	Surface   *model.Formula `yaml:"surface" doc:"An expression in slice coordinates, whose zero is the section. It may have the time t in it. With neither this nor span, a section is chosen."`
	Span      []string       `yaml:"span" doc:"In place of surface, the directions that span a plane through the equilibrium: variables, unstable_real, unstable_imag, eigenvector_K_real or eigenvector_K_imag."`
	Direction string         `yaml:"direction" default:"rising" enum:"rising,falling,both" doc:"Whether the expression increases or decreases at a crossing; with both, the direction column tells them apart. A plane's normal has its largest component positive."`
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
	case p.Surface == nil && len(p.Span) == 0:
		return nil
	case p.Surface != nil && len(p.Span) > 0:
		return []param.Problem{param.Problemf("span", "a section has a surface or a span, not both")}
	case p.Surface == nil:
		return checkSpan(sys, p.Span, in.Equilibrium != nil)
	}
	return sys.CheckSurface(*p.Surface, "surface")
}

func findCrossings(job runner.Job, sys *model.System, p sectionParams, in sectionInputs) (result.Crossings, error) {
	out := result.Crossings{Measured: in.Trajectory.Measured, Doubts: in.Trajectory.PhaseDoubts(sys)}
	if rest := restingPoint(sys, &in.Trajectory); rest != nil {
		return out, settled(sys, rest)
	}
	if p.Surface == nil && len(p.Span) == 0 && sys.Tick == 0 {
		var err error
		if out.Choice, err = chooseSection(job, sys, &p, &in.Trajectory); err != nil {
			return out, err
		}
	}
	if err := defineSection(&out, sys, p, in); err != nil {
		return out, err
	}
	found, err := scanSection(job, sys, &in.Trajectory, out.Section, p.Noise)
	if err != nil {
		return out, err
	}
	if len(found.crossings) == 0 {
		return out, neverCrossed(sys, &in.Trajectory, out.Section, found.leaps)
	}
	out.Doubts = append(out.Doubts, found.warnings...)
	if found.leaps > 0 {
		out.Doubts = append(out.Doubts, fmt.Sprintf("%s also passes 0 by a jump or through a pole, %s; those are no crossings, and are left out",
			out.Section.Formula, howOften(found.leaps)))
	}
	for _, c := range found.crossings {
		s := &out.Samples
		sys.Group.Wrap(c.Point)
		s.Times, s.Points, s.Phases = append(s.Times, c.Time), append(s.Points, c.Point...), append(s.Phases, c.Phase)
		out.Directions = append(out.Directions, c.direction)
	}
	out.Samples.Fold(sys.Group)
	out.Chart.Complete(sys, &out.Samples)
	return out, nil
}

package stages

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/poincare"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

var sectionStage = runner.Stage[*system, sectionParams, sectionInputs, crossings]{
	Name:  "section",
	Doc:   "Finds where a trajectory crosses a surface in the slice, with the flight time and the phase between crossings.",
	Check: checkSection, Run: findCrossings, Tables: sectionTables, Figures: sectionFigures,
}

type sectionParams struct {
	Surface   *formula `yaml:"surface" doc:"An expression in slice coordinates, whose zero is the section."`
	Span      []string `yaml:"span" doc:"In place of surface, the directions that span a plane through the equilibrium: variables, unstable_real, unstable_imag, eigenvector_K_real or eigenvector_K_imag."`
	Direction string   `yaml:"direction" default:"rising" enum:"rising,falling" doc:"Whether the expression increases or decreases at a crossing. A plane's normal has its largest component positive."`
	Noise     float64  `yaml:"noise" min:"0" doc:"For measurements: count one crossing for each passage of the expression through the band of this half-width, if that is wider than the noise that the samples show."`
}

type sectionInputs struct {
	Trajectory  trajectory
	Equilibrium *equilibria
}

// crossings are the consecutive crossings of one trajectory.
type crossings struct {
	Section surface
	// Samples holds the crossings. Under a flip they are on one side of it, and
	// the phase is π where the trajectory was on the other.
	Samples  reduction.Samples
	Measured bool
	// Doubts are about the trajectory's phase, and crossings merged as noise.
	Doubts []string
	Chart  chart
}

func checkSection(sys *system, p sectionParams, in sectionInputs) []param.Problem {
	switch {
	case p.Surface == nil && len(p.Span) == 0:
		return []param.Problem{problemAt("the section is not defined; give surface or span")}
	case p.Surface != nil && len(p.Span) > 0:
		return []param.Problem{param.Problemf("span", "a section has a surface or a span, not both")}
	case p.Surface == nil:
		return checkSpan(sys, p.Span, in.Equilibrium != nil)
	case len(sys.group.Flip) > 0:
		return sys.checkInvariant(*p.Surface, "surface")
	}
	_, problems := sys.scope().build(*p.Surface, "surface")
	return problems
}

func findCrossings(job runner.Job, sys *system, p sectionParams, in sectionInputs) (crossings, error) {
	samples := &in.Trajectory.Samples
	result := crossings{Measured: in.Trajectory.Measured, Doubts: in.Trajectory.phaseDoubts(sys)}
	if err := result.define(sys, p, in); err != nil {
		return result, err
	}
	section := result.Section.compile(sys)
	newScanner := func() *poincare.Scanner { return section.NewScanner(sys.flow(), samples) }
	if result.Measured {
		full := samples.Full(sys.group)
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
		return result, err
	}
	found := slices.Concat(chunks...)
	slices.SortFunc(found, func(a, b poincare.Crossing) int { return cmp.Compare(a.Time, b.Time) })
	found, warnings, err := mergeNoise(newScanner(), found, p.Noise, result.Measured)
	if err != nil {
		return result, err
	}
	result.Doubts = append(result.Doubts, warnings...)
	if rest := restingPoint(samples); rest != nil {
		return result, fmt.Errorf("the trajectory is not chaotic: it settles on the equilibrium of the reduced flow at %.6g; "+
			"try another start or other parameters", rest)
	}
	if len(found) == 0 {
		return result, neverCrossed(p, collect(samples.Len(), newScanner().Height))
	}
	for _, c := range found {
		s := &result.Samples
		s.Times, s.Points, s.Phases = append(s.Times, c.Time), append(s.Points, c.Point...), append(s.Phases, c.Phase)
	}
	result.Samples.Fold(sys.group)
	result.Chart.complete(sys, &result.Samples)
	return result, nil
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

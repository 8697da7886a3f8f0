package stages

import (
	"errors"
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

var fitSplineStage = runner.Stage[*system, fitSplineParams, fitSplineInputs, returnMap]{
	Name: "fit_spline",
	Doc: "Puts a cubic spline through the crossings, and gives the unimodal return map of its arclength, " +
		"with the critical point and the kneading sequence refined by the flow.",
	Check: func(sys *system, p fitSplineParams, _ fitSplineInputs) []param.Problem {
		if p.Refine == "always" {
			return sys.checkEquations()
		}
		return nil
	},
	Run: fitSpline, Tables: returnMapTables, Figures: returnMapFigures,
}

type fitSplineParams struct {
	Refine       string  `yaml:"refine" default:"auto" enum:"auto,always,never" doc:"Whether to refine the map with the flow; auto does unless the trajectory was measured."`
	MaxThickness float64 `yaml:"max_thickness" default:"0.05" above:"0" max:"1" doc:"How far crossings may lie from the curve, and from the map's graph, as a fraction of the curve's extent."`
}

type fitSplineInputs struct{ Crossings crossings }

// A returnMap is a map of a curve on a section, with the crossings that led to it.
type returnMap struct {
	Section surface
	Map     unimodal.Map
	Refined bool
	// Sampled is the kneading of the highest crossing.
	Sampled symbolic.Kneading

	Crossings []float64
	Samples   unimodal.Samples
	Transient int
	Thickness float64
	Chart     chart
	Approach  unimodal.Approach
}

func fitSpline(job runner.Job, sys *system, p fitSplineParams, in fitSplineInputs) (returnMap, error) {
	c := in.Crossings
	result := returnMap{
		Section: c.Section, Chart: c.Chart, Crossings: c.Samples.Points,
		Refined: p.Refine == "always" || p.Refine == "auto" && !c.Measured,
	}
	orbit, err := chaoticOrbit(sys, c, result.Refined)
	if err != nil {
		return result, runner.Illustrate(err, sectionFigures(sys, c)...)
	}
	if result.Refined {
		result.Map, err = refineMap(job, sys, p, c.Section, orbit)
	}
	var window notChaotic
	if errors.As(err, &window) || job.Context().Err() != nil {
		return result, runner.Illustrate(err, sectionFigures(sys, c)...)
	}
	if err != nil || !result.Refined {
		// What the crossings themselves show is the plainer account of a failure.
		refinement := err
		if result.Map, err = fitSamples(sys, p, c.Chart, orbit, refinement); err != nil {
			return result, err
		}
	}

	own := orbit[:c.Samples.Len()]
	result.Samples = unimodal.Place(result.Map.Curve, sys.group, own)
	result.Transient = result.Samples.Transient(&result.Map)
	result.Approach = unimodal.NewApproach(result.Map.Curve, sys.group, c.Chart.Origin, own[:result.Transient], result.Samples)
	if settled := result.Samples.Arclengths[result.Transient:]; len(settled) > 0 {
		result.Thickness = result.Samples.Thickness(result.Map.Curve, result.Transient)
		result.Sampled = result.Map.Itinerary(settled[slices.Index(settled, slices.Max(settled)):])
	}
	return result, nil
}

// refineMap builds the map from the flow, and checks it against an orbit.
func refineMap(job runner.Job, sys *system, p fitSplineParams, s surface, orbit [][]float64) (unimodal.Map, error) {
	returner := s.compile(sys).NewReturner(sys.flow())
	m, err := unimodal.Refine(job.Context(), returner, sys.group, orbit)
	if err != nil {
		return m, err
	}
	if cycle := m.StableCycle(); cycle != nil {
		return m, stableCycle(returner, cycle)
	}
	samples := unimodal.Place(m.Curve, sys.group, orbit[max(len(orbit)-2000, 0):])
	first := max(samples.Transient(&m), len(samples.Arclengths)/4)
	if first > len(samples.Arclengths)-unimodal.LeastCrossings {
		return m, errors.New("the trajectory does not stay on the curve through the map's fixed point")
	}
	if thickness := max(samples.Thickness(m.Curve, first), samples.Misfit(&m, first)); thickness > p.MaxThickness {
		return m, fmt.Errorf("the crossings miss the flow's own curve and map by a thickness of %.2g", thickness)
	}
	return m, nil
}

// fitSamples builds the map from an orbit alone. If refinement has failed, it
// finds out why, and fails too.
func fitSamples(sys *system, p fitSplineParams, c chart, orbit [][]float64, refinement error) (unimodal.Map, error) {
	const advice = "try another section, where the attractor is flatter and each loop crosses once"
	if len(orbit) < unimodal.LeastCrossings {
		return unimodal.Map{}, fmt.Errorf("a return map needs at least %d crossings, and there are %d; use a longer trajectory", unimodal.LeastCrossings, len(orbit))
	}
	fit, err := unimodal.FitSamples(orbit, sys.group)
	switch {
	case fit.Thickness > p.MaxThickness:
		err = fmt.Errorf("the crossings are not a thin curve: their thickness is %.2g of their extent, above max_thickness, %g; %s",
			fit.Thickness, p.MaxThickness, advice)
	case err != nil:
		err = fmt.Errorf("%w; use a longer trajectory", err)
	case fit.Turns == 0:
		err = errors.New("the return map is not unimodal: it has 0 turning points, so the trajectory is not chaotic, or is still in its transient; " +
			"integrate for longer, or start elsewhere")
	case fit.Turns != 1:
		err = fmt.Errorf("the return map is not unimodal: it has %d turning points; %s, or other parameters", fit.Turns, advice)
	case fit.Samples.Misfit(&fit.Map, fit.Settling) > p.MaxThickness:
		err = fmt.Errorf("the return map is not a thin curve: its thickness is %.2g of its extent, above max_thickness, %g; %s",
			fit.Samples.Misfit(&fit.Map, fit.Settling), p.MaxThickness, advice)
	case refinement != nil:
		err = fmt.Errorf("the crossings look unimodal, but the flow does not confirm it: %w; "+
			"%s, or set refine: never to go on with the crossings alone", refinement, advice)
	default:
		return fit.Map, nil
	}
	if errors.Is(refinement, unimodal.ErrJump) && !errors.Is(err, unimodal.ErrJump) {
		err = fmt.Errorf("%w; also, %w", err, refinement)
	}
	return fit.Map, runner.Illustrate(err, failedFitFigure(c, orbit, fit))
}

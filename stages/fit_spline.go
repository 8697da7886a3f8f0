package stages

import (
	"errors"
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var fitSplineStage = runner.Stage[*model.System, fitSplineParams, fitSplineInputs, result.ReturnMap]{
	Name: "fit_spline",
	Doc: "Puts a cubic spline through the crossings, and gives the unimodal return map of its arclength, " +
		"with the critical point and the kneading sequence refined by the flow.",
	Check: func(sys *model.System, p fitSplineParams, _ fitSplineInputs) []param.Problem {
		if p.Refine == "always" {
			return sys.CheckEquations()
		}
		return nil
	},
	Run: fitSpline, Tables: views.ReturnMapTables, Figures: views.ReturnMapFigures,
}

type fitSplineParams struct {
	Refine       string  `yaml:"refine" default:"auto" enum:"auto,always,never" doc:"Whether to refine the map with the flow; auto does unless the trajectory was measured."`
	MaxThickness float64 `yaml:"max_thickness" default:"0.05" above:"0" max:"1" doc:"How far crossings may lie from the curve, and from the map's graph, as a fraction of the curve's extent."`
}

type fitSplineInputs struct{ Crossings result.Crossings }

func fitSpline(job runner.Job, sys *model.System, p fitSplineParams, in fitSplineInputs) (result.ReturnMap, error) {
	c := in.Crossings
	out := result.ReturnMap{
		Section: c.Section, Chart: c.Chart, Crossings: c.Samples.Points,
		Refined: p.Refine == "always" || p.Refine == "auto" && !c.Measured,
	}
	if err := c.Section.CheckReturns(sys); err != nil {
		return out, err
	}
	orbit, err := chaoticOrbit(sys, c, out.Refined)
	if err != nil {
		return out, runner.Illustrate(err, views.SectionFigures(sys, c)...)
	}
	if out.Refined {
		out.Map, err = refineMap(job, sys, p, c.Section, orbit)
	}
	var window notChaotic
	if errors.As(err, &window) || job.Context().Err() != nil {
		return out, runner.Illustrate(err, views.SectionFigures(sys, c)...)
	}
	if err != nil || !out.Refined {
		// What the crossings themselves show is the plainer account of a failure.
		refinement := err
		if out.Map, err = fitSamples(sys, p, c.Chart, orbit, refinement); err != nil {
			return out, err
		}
	}

	own := orbit[:c.Samples.Len()]
	out.Samples = unimodal.Place(out.Map.Curve, sys.Group, own)
	out.Transient = out.Samples.Transient(&out.Map)
	out.Approach = unimodal.NewApproach(out.Map.Curve, sys.Group, c.Chart.Origin, own[:out.Transient], out.Samples)
	if settled := out.Samples.Arclengths[out.Transient:]; len(settled) > 0 {
		out.Thickness = out.Samples.Thickness(out.Map.Curve, out.Transient)
		out.Sampled = out.Map.Itinerary(settled[slices.Index(settled, slices.Max(settled)):])
	}
	return out, nil
}

// refineMap builds the map from the flow, and checks it against an orbit.
func refineMap(job runner.Job, sys *model.System, p fitSplineParams, s result.Surface, orbit [][]float64) (unimodal.Map, error) {
	returner := s.Compile(sys).NewReturner(sys.Motion(s.Stepping))
	m, err := unimodal.Refine(job.Context(), returner, sys.Group, orbit)
	if err != nil {
		return m, err
	}
	if cycle := m.StableCycle(); cycle != nil {
		return m, stableCycle(returner, cycle)
	}
	samples := unimodal.Place(m.Curve, sys.Group, orbit[max(len(orbit)-2000, 0):])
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
func fitSamples(sys *model.System, p fitSplineParams, c result.Chart, orbit [][]float64, refinement error) (unimodal.Map, error) {
	const advice = "try another section, where the attractor is flatter and each loop crosses once"
	if len(orbit) < unimodal.LeastCrossings {
		return unimodal.Map{}, fmt.Errorf("a return map needs at least %d crossings, and there are %d; use a longer trajectory", unimodal.LeastCrossings, len(orbit))
	}
	fit, err := unimodal.FitSamples(orbit, sys.Group)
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
	return fit.Map, runner.Illustrate(err, views.FailedFitFigure(c, orbit, fit))
}

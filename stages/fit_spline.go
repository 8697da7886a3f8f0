package stages

import (
	"errors"
	"fmt"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var fitSplineStage = runner.Stage[*model.System, fitSplineParams, fitSplineInputs, result.ReturnMap]{
	Name: "fit_spline",
	Doc: "Puts a cubic spline through the crossings, and gives the return map of its arclength, " +
		"with each turning point and jump, and its kneading sequence, refined by the flow.",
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
		Section: c.Section, Choice: c.Choice, Chart: c.Chart, Crossings: c.Samples.Points,
		Refined: p.Refine == "always" || p.Refine == "auto" && !c.Measured,
	}
	if err := c.Section.CheckReturns(sys); err != nil {
		return out, err
	}
	o, err := newCrossingOrbit(sys, c, out.Refined)
	if err == nil && out.Refined {
		out.Map, err = o.refine(job, p)
	} else if err == nil {
		out.Map, err = o.fit(job, p, nil)
	}
	if err != nil {
		return out, err
	}

	own := o.points[:c.Samples.Len()]
	out.Samples = interval.Place(out.Map.Curve, sys.Group, own)
	out.Transient = out.Samples.Transient(&out.Map)
	out.Approach = interval.NewApproach(out.Map.Curve, sys.Group, c.Chart.Origin, own[:out.Transient], out.Samples)
	if settled := out.Samples.Arclengths[out.Transient:]; len(settled) > 0 {
		out.Thickness, out.Sampled = out.Samples.Thickness(out.Map.Curve, out.Transient), out.Map.SampledGrammar(settled)
	}
	return out, nil
}

// refine builds the map from the flow.
func (o crossingOrbit) refine(job runner.Job, p fitSplineParams) (interval.Map, error) {
	// A glance at the exponents saves a long search where there is no curve to find.
	t, err := o.temperament(job.Context(), 100)
	if err == nil && t.hopeless() {
		return o.fit(job, p, errors.New("it does not contract onto a curve"))
	}
	m, err := interval.Refine(job.Context(), o.motion(), o.section(), o.points, p.MaxThickness)
	if job.Context().Err() != nil {
		return m, job.Context().Err()
	}
	if err == nil && m.Torn() && t.contraction() > loose {
		err = errors.New("its sheets lie too far apart to make one curve")
	}
	if err != nil {
		return o.fit(job, p, err)
	}
	for _, points := range m.StableCycles() {
		if cycle, closes := o.closeCycle(points); closes && cycle.multiplier < 1 {
			return m, o.illustrate(cycle)
		}
	}
	return m, nil
}

// fit builds the map from the crossings alone. If refinement has failed, it fails too,
// with what the crossings show, which is the plainer account.
func (o crossingOrbit) fit(job runner.Job, p fitSplineParams, refinement error) (interval.Map, error) {
	if len(o.points) < interval.LeastCrossings {
		return interval.Map{}, fmt.Errorf("a return map needs at least %d crossings, and there are %d; use a longer trajectory", interval.LeastCrossings, len(o.points))
	}
	fit, err := interval.FitSamples(o.points, o.sys.Group)
	switch {
	case fit.Thickness > p.MaxThickness:
		err = fmt.Errorf("the crossings are not a thin curve: their thickness is %.3g of their extent, above max_thickness, %g", fit.Thickness, p.MaxThickness)
	case fit.Misfit > p.MaxThickness:
		err = fmt.Errorf("the return map is not a thin curve: its thickness is %.3g of its extent, above max_thickness, %g", fit.Misfit, p.MaxThickness)
	case refinement != nil:
		err = fmt.Errorf("the crossings lie near a curve, but the flow gives no map of it: %w", refinement)
	case err == nil:
		return fit.Map, nil
	}
	err = fmt.Errorf("%w\n%s", err, o.diagnose(job.Context()))
	return fit.Map, runner.Illustrate(err, views.FailedFitFigure(o.crossings.Chart, o.points, fit))
}

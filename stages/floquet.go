package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var floquetStage = runner.Stage[*model.System, floquetParams, floquetInputs, result.Spectra]{
	Name: "floquet",
	Doc:  "Finds each cycle's Floquet multipliers, in logarithms, by the periodic Schur decomposition. Each cycle is cached on its own.",
	Run:  findSpectra, Tables: views.SpectrumTables, Figures: views.SpectrumFigures,
}

type floquetParams struct {
	Exponents *int `yaml:"exponents" min:"1" doc:"Find only this many leading multipliers, at a cost in proportion. If absent, all are found; for a field, eight."`
}

type floquetInputs struct{ Cycles result.Cycles }

func findSpectra(job runner.Job, sys *model.System, p floquetParams, in floquetInputs) (result.Spectra, error) {
	set, motion := in.Cycles, sys.Motion(in.Cycles.Stepping)
	out := result.Spectra{Set: set, Leading: motion.Leading}
	if p.Exponents != nil {
		out.Leading = *p.Exponents
	}
	shared := struct {
		Stepping flow.Stepping
		Scales   flow.Scales
		Leading  int
	}{set.Stepping, set.Scales, out.Leading}
	orbits := list.Make(len(set.Cycles), func(i int) shooting.Orbit { return set.Cycles[i].Orbit })
	spectra, failures, err := runner.Each(job, shared, orbits, func() func(shooting.Orbit) (result.Spectrum, error) {
		return newSpectrometer(motion, set.Scales, out.Leading)
	})
	if err != nil {
		return out, err
	}
	var failed []result.MissingWord
	for i := range set.Cycles {
		cycle := &set.Cycles[i]
		if failures[i] == nil && cycle.Itinerary != "" && spectra[i].Transverse[0].Log < 0 {
			return out, stableCycle{length: len(cycle.Itinerary), period: orbits[i].Period(), multiplier: math.Exp(spectra[i].Transverse[0].Log)}
		}
		if failures[i] == nil {
			failures[i] = checkSpectrum(spectra[i], cycle, set.Alphabet)
		}
		if failures[i] != nil {
			failed = append(failed, result.MissingWord{Word: symbolic.Word(cycle.Name()), Cause: failures[i].Error()})
		}
	}
	if len(failed) > 0 {
		remedy := "try more segments in the newton stage"
		if set.Census != nil {
			remedy = "try a shorter max_period, or for a field a shorter step"
		}
		return out, fmt.Errorf("the multipliers of %d cycles cannot be trusted; %s%s", len(failed), remedy, listFailures(failed))
	}
	out.Spectra = spectra
	return out, nil
}

// newSpectrometer returns the function that gives an orbit's spectrum, in one
// goroutine: all of it, or the leading multipliers if their number is not 0.
func newSpectrometer(motion flow.System, scales flow.Scales, leading int) func(shooting.Orbit) (result.Spectrum, error) {
	if len(scales) > 0 {
		motion = motion.Rescaled(scales)
	}
	var monodromy func(*shooting.Orbit) (shooting.Monodromy, error)
	if leading > 0 {
		monodromy = shooting.NewLeadingLineariser(motion, leading).Monodromy
	} else {
		monodromy = shooting.NewLineariser(motion).Monodromy
	}
	var solver schur.Solver
	return func(o shooting.Orbit) (result.Spectrum, error) {
		if len(scales) > 0 {
			o = o.Clone()
			scales.Shrink(o.Points)
		}
		m, err := monodromy(&o)
		if err != nil {
			return result.Spectrum{}, err
		}
		transverse, err := solver.Multipliers(nil, m.Factors, m.Size)
		if leading > 0 {
			transverse = transverse[:min(leading, len(transverse))]
		}
		return result.Spectrum{Transverse: transverse, Marginal: slices.Clone(m.Marginal)}, err
	}
}

// checkSpectrum tests what is known of a cycle's spectrum beforehand.
func checkSpectrum(s result.Spectrum, cycle *result.Cycle, alphabet symbolic.Alphabet) error {
	// A cycle that closes loosely, or a coarse discretisation, shows in the marginal ones.
	tolerance := max(1e-6, 1000*cycle.Residual, 1000*cycle.PeriodError/cycle.Orbit.Period())
	if worst := floats.Norm(s.Marginal, math.Inf(1)); !(worst < tolerance) {
		return fmt.Errorf("a marginal multiplier differs from 1 by %.1e", worst)
	}
	if cycle.Itinerary != "" && math.Cos(s.Transverse[0].Angle) != alphabet.Orientation(cycle.Itinerary) {
		return errors.New("the leading multiplier does not have the sign of the itinerary")
	}
	return nil
}

package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var floquetStage = runner.Stage[*model.System, struct{}, floquetInputs, result.Spectra]{
	Name: "floquet",
	Doc:  "Finds each cycle's Floquet multipliers, in logarithms, by the periodic Schur decomposition. Each cycle is cached on its own.",
	Run:  findSpectra, Tables: views.SpectrumTables, Figures: views.SpectrumFigures,
}

type floquetInputs struct{ Cycles result.Cycles }

func findSpectra(job runner.Job, sys *model.System, _ struct{}, in floquetInputs) (result.Spectra, error) {
	set := in.Cycles
	orbits := list.Make(len(set.Cycles), func(i int) shooting.Orbit { return set.Cycles[i].Orbit })
	results, failures, err := runner.Each(job, set.Stepping, orbits, func() func(shooting.Orbit) (result.Spectrum, error) {
		lineariser, solver := shooting.NewLineariser(sys.Motion(set.Stepping)), schur.Solver{}
		return func(o shooting.Orbit) (result.Spectrum, error) {
			m, err := lineariser.Monodromy(&o)
			if err != nil {
				return result.Spectrum{}, err
			}
			transverse, err := solver.Multipliers(nil, m.Factors, m.Size)
			return result.Spectrum{Transverse: transverse, Marginal: slices.Clone(m.Marginal)}, err
		}
	})
	if err != nil {
		return result.Spectra{}, err
	}
	var failed []result.MissingWord
	for i := range set.Cycles {
		word := set.Cycles[i].Itinerary
		if failures[i] == nil && results[i].Transverse[0].Log < 0 {
			return result.Spectra{}, notChaotic{len(word), orbits[i].Period()}
		}
		if failures[i] == nil {
			failures[i] = checkSpectrum(results[i], word.Orientation())
		}
		if failures[i] != nil {
			failed = append(failed, result.MissingWord{Word: word, Cause: failures[i].Error()})
		}
	}
	if len(failed) > 0 {
		return result.Spectra{}, fmt.Errorf("the multipliers of %d cycles cannot be trusted; try more segments in the newton stage%s", len(failed), listFailures(failed))
	}
	return result.Spectra{Set: set, Spectra: results}, nil
}

// checkSpectrum tests what is known of a spectrum beforehand.
func checkSpectrum(s result.Spectrum, orientation float64) error {
	const tolerance = 1e-6
	if worst := floats.Norm(s.Marginal, math.Inf(1)); !(worst < tolerance) {
		return fmt.Errorf("a marginal multiplier differs from 1 by %.1e", worst)
	}
	if math.Cos(s.Transverse[0].Angle) != orientation {
		return errors.New("the leading multiplier does not have the sign of the itinerary")
	}
	return nil
}

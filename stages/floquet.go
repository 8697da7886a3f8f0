package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/schur"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

var floquetStage = runner.Stage[*system, struct{}, floquetInputs, spectra]{
	Name: "floquet",
	Doc:  "Finds each cycle's Floquet multipliers, in logarithms, by the periodic Schur decomposition. Each cycle is cached on its own.",
	Run:  findSpectra, Tables: spectrumTables, Figures: spectrumFigures,
}

type floquetInputs struct{ Cycles cycleSet }

// spectra holds a set of cycles, and the spectrum of each.
type spectra struct {
	Set     cycleSet
	Spectra []spectrum
}

type spectrum struct {
	// Transverse holds the multipliers that are not marginal, by falling modulus.
	Transverse []schur.Multiplier
	// Marginal holds ln|Λ| of the others, as computed.
	Marginal []float64
}

func findSpectra(job runner.Job, sys *system, _ struct{}, in floquetInputs) (spectra, error) {
	set := in.Cycles
	orbits := collect(len(set.Cycles), func(i int) shooting.Orbit { return set.Cycles[i].Orbit })
	results, failures, err := runner.Each(job, struct{}{}, orbits, func() func(shooting.Orbit) (spectrum, error) {
		lineariser, solver := shooting.NewLineariser(sys.flow(), sys.group), schur.Solver{}
		return func(o shooting.Orbit) (spectrum, error) {
			m, err := lineariser.Monodromy(&o)
			if err != nil {
				return spectrum{}, err
			}
			transverse, err := solver.Multipliers(nil, m.Factors, m.Size)
			return spectrum{transverse, slices.Clone(m.Marginal)}, err
		}
	})
	if err != nil {
		return spectra{}, err
	}
	var failed []missingWord
	for i, word := range set.Words {
		if failures[i] == nil && results[i].Transverse[0].Log < 0 {
			return spectra{}, notChaotic{len(word), orbits[i].Period()}
		}
		if failures[i] == nil {
			failures[i] = results[i].check(orientation(word))
		}
		if failures[i] != nil {
			failed = append(failed, missingWord{word, failures[i].Error()})
		}
	}
	if len(failed) > 0 {
		return spectra{}, fmt.Errorf("the multipliers of %d cycles cannot be trusted; try more segments in the newton stage%s", len(failed), listFailures(failed))
	}
	return spectra{set, results}, nil
}

// check tests what is known of a spectrum beforehand.
func (s spectrum) check(orientation float64) error {
	const tolerance = 1e-6
	if worst := floats.Norm(s.Marginal, math.Inf(1)); !(worst < tolerance) {
		return fmt.Errorf("a marginal multiplier differs from 1 by %.1e", worst)
	}
	if math.Cos(s.Transverse[0].Angle) != orientation {
		return errors.New("the leading multiplier does not have the sign of the itinerary")
	}
	return nil
}

// accuracy estimates the absolute error of cycle i's period, phase and ln|Λ|,
// from the two errors that can be measured and the number of segments.
func (s spectra) accuracy(i int) float64 {
	cycle := &s.Set.Cycles[i]
	measured := max(cycle.Residual, floats.Norm(s.Spectra[i].Marginal, math.Inf(1)), 1e-14)
	return 4 * measured * float64(cycle.Orbit.Len())
}

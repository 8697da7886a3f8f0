package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/hunt"
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var newtonStage = runner.Stage[*model.System, newtonParams, newtonInputs, result.Cycles]{
	Name:  "newton",
	Doc:   "Refines each listed itinerary, or each of your own guesses, to a periodic or relative periodic orbit by multiple shooting. Each cycle is cached on its own.",
	Check: checkNewton, Run: newton, Tables: views.CycleTables, Figures: views.CycleFigures,
}

type newtonParams struct {
	Guesses       []guess `yaml:"guesses" doc:"In place of an enumerate_cycles stage, your own points and periods. The cycles may be stable, or belong to a family."`
	Segments      int     `yaml:"segments" default:"2" min:"1" max:"1000" doc:"The least number of shooting segments for each symbol, or for each loop of a guess. Unstable flights get more, and no segment is shorter than two steps of the integrator."`
	MaxIterations int     `yaml:"max_iterations" default:"40" min:"1" max:"1000" doc:"The number of Newton steps after which a cycle is given up."`
	Tolerance     float64 `yaml:"tolerance" default:"1e-11" above:"0" max:"1e-4" doc:"The largest relative mismatch between segments that is accepted. Cycles are refined to rounding error in any case."`
	AllowMissing  bool    `yaml:"allow_missing" doc:"Go on without the cycles that are not found, and mark every table that follows."`
}

type newtonInputs struct{ Words *result.WordList }

func newton(job runner.Job, sys *model.System, p newtonParams, in newtonInputs) (result.Cycles, error) {
	if in.Words == nil {
		return refineGuesses(job, sys, p)
	}
	return refineWords(job, sys, p, in)
}

func refineWords(job runner.Job, sys *model.System, p newtonParams, in newtonInputs) (result.Cycles, error) {
	words := in.Words
	shared := struct {
		Section result.Surface
		Map     interval.Map
		Options hunt.Options
	}{words.Section, words.Map, hunt.Options{Segments: p.Segments, MaxIterations: p.MaxIterations, Tolerance: p.Tolerance}}
	cycles, failures, err := runner.Each(job, shared, words.Words, func() func(symbolic.Word) (hunt.Cycle, error) {
		return hunt.New(sys.Motion(shared.Section.Stepping), shared.Section.Compile(sys), &shared.Map, shared.Options).Find
	})
	if err != nil {
		return result.Cycles{}, err
	}

	set := result.Cycles{Template: words.Section.Template, Stepping: words.Section.Stepping, Coverage: words.Coverage, Alphabet: words.Map.Grammar.Alphabet()}
	c := &set.Coverage
	c.Unresolved = slices.Clone(c.Unresolved)
	for i, word := range words.Words {
		if failures[i] != nil {
			recordFailure(c, &words.Map, word, failures[i])
		} else if c.MaxMultiplier == 0 || cycles[i].Stretch <= math.Log(c.MaxMultiplier) {
			set.Cycles = append(set.Cycles, result.Cycle{
				Orbit: cycles[i].Orbit, Residual: cycles[i].Residual, Windings: cycles[i].Windings, Itinerary: word, Length: len(word),
			})
		}
	}
	slices.SortFunc(c.Unresolved, func(a, b result.UnresolvedWord) int { return symbolic.Compare(a.Word, b.Word) })
	if len(set.Cycles) == 0 && len(c.Missing) == 0 {
		return set, errors.New("no cycle is left; raise max_multiplier")
	}
	if len(c.Missing) > 0 && !p.AllowMissing || len(set.Cycles) == 0 {
		remedy := "more segments or max_iterations, another section, or find_cycles, which needs no return map"
		if !words.Refined {
			remedy = "refine: always in the fit_spline stage or, if that gives no map, find_cycles, which needs none"
		}
		return set, fmt.Errorf("%d of %d admissible cycles were not found%s\nThe others are cached. Try %s; or set allow_missing: true to go on without them",
			len(c.Missing), len(words.Words), listFailures(c.Missing), remedy)
	}
	c.Lacking, err = lackingCycles(job, sys, words, &set)
	return set, err
}

// recordFailure notes a cycle that was not found. It is excused if it passes a cusp or a
// jump at a distance that is close to rounding error, or if it is so nearly pruned that
// the map cannot tell whether it exists.
func recordFailure(c *result.Coverage, m *interval.Map, word symbolic.Word, failure error) {
	const leastClearance, negligible = 10, 1e-10
	var guess interval.Cycle
	m.Cycle(&guess, word)
	switch weight := weightMargin * math.Exp(-floats.Sum(guess.Stretches)); {
	case guess.Clearance < leastClearance && weight < negligible:
		c.Unresolved = append(c.Unresolved, result.UnresolvedWord{Word: word, Weight: weight})
	case m.Margin(&guess, word) < min(m.Spread, m.Curve.Length()/100):
		c.Unresolved = append(c.Unresolved, result.UnresolvedWord{Word: word, Weight: min(weight, 1), Marginal: true})
	default:
		c.Missing = append(c.Missing, result.MissingWord{Word: word, Cause: failure.Error()})
	}
}

// listFailures gives the causes of the first few failures, and names more of them.
func listFailures(failures []result.MissingWord) string {
	const explained, named = 5, 100
	var b strings.Builder
	for i, f := range failures[:min(len(failures), named)] {
		switch {
		case i < explained:
			fmt.Fprintf(&b, "\n  %s: %s", f.Word, f.Cause)
		case i == explained:
			fmt.Fprintf(&b, "\n  and %s", f.Word)
		default:
			fmt.Fprintf(&b, ", %s", f.Word)
		}
	}
	if len(failures) > named {
		fmt.Fprintf(&b, " and %d more", len(failures)-named)
	}
	return b.String()
}

package stages

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expansion"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var expandStage = runner.Stage[*model.System, expandParams, expandInputs, result.Averages]{
	Name:  "expand",
	Doc:   "Turns the cycles into long-time averages, order by order, each with an estimate of its error.",
	Check: checkExpand, Run: expand, Tables: views.AverageTables, Figures: views.AverageFigures,
}

type expandParams struct {
	Function        string                     `yaml:"function" default:"determinant" enum:"determinant,zeta" doc:"Expand the spectral determinant, or the dynamical zeta function."`
	Ordering        string                     `yaml:"ordering" default:"length" enum:"length,stability" doc:"Order N keeps the products of cycles with at most N symbols, or those with |Λ| at most 2^N."`
	MaxOrder        *int                       `yaml:"max_order" min:"1" max:"40" doc:"The last order; if absent, the highest for which the set has every cycle."`
	Representations []int                      `yaml:"representations" min:"-1000" max:"1000" doc:"Also find the leading complex zero for each of these irreducible representations m of the symmetry."`
	Observables     param.Named[model.Formula] `yaml:"observables" doc:"Expressions to average, by name. The symmetry must leave them unchanged."`
}

type expandInputs struct{ Spectra result.Spectra }

func checkExpand(sys *model.System, p expandParams, _ expandInputs) (problems []param.Problem) {
	taken := views.AverageColumnNames()
	for _, o := range p.Observables {
		own := views.ObservableColumnNames(o.Name)
		if i := slices.IndexFunc(own, func(name string) bool { return slices.Contains(taken, name) }); i >= 0 {
			message := fmt.Sprintf("the observable %q would give the table a second column %q; choose another name", o.Name, own[i])
			problems = append(problems, model.ProblemAt(message, "observables", o.Name))
		}
		taken = append(taken, own...)
		problems = append(problems, sys.CheckInvariant(o.Value, "observables", o.Name)...)
	}
	for i, m := range p.Representations {
		var message string
		switch {
		case slices.Contains(p.Representations[:i], m):
			message = fmt.Sprintf("the representation %d is listed twice", m)
		case m == 0 || sys.Group.Continuous():
			continue
		case !sys.Group.Folds():
			message = fmt.Sprintf("a system with no symmetry has only the representation 0, not %d", m)
		case m != 1:
			message = fmt.Sprintf("a flip has the representations 0 (even) and 1 (odd), not %d", m)
		default:
			continue
		}
		problems = append(problems, model.ProblemAt(message, "representations", strconv.Itoa(i)))
	}
	return problems
}

func expand(job runner.Job, sys *model.System, p expandParams, in expandInputs) (result.Averages, error) {
	a := result.Averages{Zeta: p.Function == "zeta", ByStability: p.Ordering == "stability", Coverage: in.Spectra.Set.Coverage}
	spectra, err := expandable(sys, in.Spectra, &a)
	if err != nil {
		return a, err
	}
	var formulas []model.Formula
	a.Observables, formulas = splitObservables(p.Observables)
	integrals, err := integrateAlong(job, sys, spectra.Set, formulas)
	if err != nil {
		return a, err
	}
	set := expansionSet(spectra, sys, integrals)
	e, err := truncate(&a, set, p.MaxOrder)
	if err != nil {
		return a, err
	}
	a.Rows = e.Averages()
	best := a.Best()
	if !best.HasZero() {
		return a, noZero(a)
	}
	if a.Zeta && !a.ByStability && !a.Searched {
		a.Terms = expansion.ZetaTerms(set, best.Order, -best.EscapeRate.Value)
	}

	symmetry := expansion.Representation{Flip: !sys.Group.Continuous()}
	if sys.Group.Continuous() {
		symmetry.Drift = best.Means[expansion.Phase].Value
	} else {
		clearPhase(a)
	}
	a.Representations = make([]result.RepresentationZeros, len(p.Representations))
	return a, job.Parallel(len(p.Representations), func() func(int) error {
		r := symmetry
		return func(i int) error {
			r.M = p.Representations[i]
			a.Representations[i] = result.RepresentationZeros{M: r.M, Zeros: e.LeadingZeros(r)}
			return nil
		}
	})
}

func expansionSet(s result.Spectra, sys *model.System, integrals [][]float64) expansion.Set {
	c := s.Set.Coverage
	set := expansion.Set{MaxLength: c.MaxLength, Cut: c.Pruned, Cycles: list.Make(len(s.Spectra), func(i int) expansion.Cycle {
		return expansion.Cycle{
			Word: symbolic.Word(s.Set.Cycles[i].Name()), Length: s.Set.Cycles[i].Length,
			Period: s.Set.Cycles[i].Orbit.Period(), Phase: s.Set.Cycles[i].Phase(sys.Group),
			Multipliers: s.Spectra[i].Transverse, Integrals: integrals[i], Accuracy: s.Accuracy(i),
		}
	})}
	for _, u := range c.Unresolved {
		set.Omitted = append(set.Omitted, expansion.Omission{Word: u.Word, Weight: u.Weight})
	}
	for _, m := range c.Missing {
		set.Omitted = append(set.Omitted, expansion.Omission{Word: m.Word})
	}
	return set
}

// truncate chooses the last order, and returns the expansion up to it.
func truncate(a *result.Averages, set expansion.Set, maxOrder *int) (*expansion.Expansion, error) {
	function := expansion.Determinant
	if a.Zeta {
		function = expansion.Zeta
	}
	a.Supported = set.MaxLength
	if a.ByStability {
		limit := set.CompleteUpTo()
		if bound := a.Coverage.MaxMultiplier; bound > 0 {
			limit = min(limit, bound)
		}
		a.Supported = int(math.Log2(max(limit, 1)))
	}
	a.Asked = a.Supported
	if maxOrder != nil {
		a.Asked = *maxOrder
	}
	if !a.ByStability {
		return expansion.ByLength(set, function, min(a.Asked, a.Supported))
	}
	if a.Asked == 0 {
		return nil, fmt.Errorf("cycles longer than %d may be less unstable than the first cutoff, |Λ| = %g; "+
			"raise max_length, set max_order, or order by length", set.MaxLength, expansion.Cutoff(1))
	}
	// Only the length of the cycles is a hard limit: how far they reach in |Λ| is
	// an estimate, which the user may overrule.
	return expansion.ByStability(set, function, a.Asked)
}

// clearPhase records that a discrete symmetry, or none, has no phase to drift.
func clearPhase(a result.Averages) {
	for _, row := range a.Rows {
		if row.HasZero() {
			row.Means[expansion.Phase], row.Variances[expansion.Phase] = expansion.Estimate{}, expansion.Estimate{}
		}
	}
}

func noZero(a result.Averages) error {
	remedy := "raise max_length"
	for _, row := range a.Rows {
		if row.HasZero() {
			remedy = fmt.Sprintf("raise max_length, or set max_order: %d, the last order that has one", row.Order)
		}
	}
	return fmt.Errorf("the %s has no real zero near 0 at its last order, %d, so it gives no averages; %s", a.FunctionName(), len(a.Rows), remedy)
}

package stages

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/result"
	"github.com/orbitrun/orbitrun/stages/internal/views"
)

var equilibriumStage = runner.Stage[*model.System, equilibriumParams, struct{}, result.Equilibria]{
	Name: "equilibrium",
	Doc: "Finds the equilibrium, traveling wave or fixed point near a guess, or searches for all of them, " +
		"with the phase velocity and the eigensystem in the slice.",
	Check: func(sys *model.System, p equilibriumParams, _ struct{}) []param.Problem {
		if sys.Clocked {
			return []param.Problem{model.ProblemAt("the equations depend on t, so they have no equilibria; find_cycles gives the orbits that repeat with the forcing")}
		}
		return slices.Concat(sys.CheckEquations(), sys.CheckPoint(p.Guess, "guess"), sys.CheckProfile(p.Profile, "profile", p.Guess, "guess"))
	},
	Run: findEquilibria, Tables: views.EquilibriumTables, Figures: views.EquilibriumFigures,
}

type equilibriumParams struct {
	Guess   []float64     `yaml:"guess" doc:"A point near the one wanted, which becomes the first row and serves later stages. Without it, all are searched for."`
	Profile model.Profile `yaml:"profile" doc:"In place of guess, each field as a formula in x, or each variable of a ring as one in site. A conserved mean keeps the value that it has here, and is 0 in a search."`
	All     bool          `yaml:"all" doc:"Search for all the others as well as the one near the guess."`
	Radius  *float64      `yaml:"radius" above:"0" max:"1e100" doc:"The search starts from points whose sizes span the four decades below this; 100 if absent. For a field, the sizes then come from the equations."`
	Starts  int           `yaml:"starts" default:"2000" min:"1" max:"1000000" doc:"The number of starting points of the search."`
}

func findEquilibria(job runner.Job, sys *model.System, p equilibriumParams, _ struct{}) (result.Equilibria, error) {
	newFinder, guess := sys.Finders(), p.Guess
	if len(p.Profile) > 0 {
		guess, _ = sys.Point(p.Profile) // A guess need not be exact.
	}
	finder, out := newFinder(), result.Equilibria{Chosen: len(guess) > 0}

	var roots []equilibrium.Root
	if out.Chosen {
		root, err := finder.Near(guess)
		if err != nil {
			return out, errors.New(err.Error() + "; try another guess, or none to search for all")
		}
		roots = append(roots, root)
	}
	if p.All || !out.Chosen {
		var err error
		if roots, out.Rarest, err = searchEquilibria(job, newFinder, p, roots); err != nil {
			return out, err
		}
	}
	for _, root := range roots {
		modes, err := finder.Modes(root)
		if err != nil {
			return out, err
		}
		out.Found = append(out.Found, result.Stationary{Root: root, Modes: modes})
	}
	return out, nil
}

// searchEquilibria adds the roots that are not yet known, by growing size.
func searchEquilibria(job runner.Job, newFinder func() equilibrium.Finder, p equilibriumParams,
	known []equilibrium.Root,
) (_ []equilibrium.Root, rarest int, _ error) {
	const mostDistinct = 1000
	attempts := make([]equilibrium.Root, p.Starts)
	err := job.Parallel(p.Starts, func() func(int) error {
		finder := newFinder()
		return func(i int) error {
			if root, ok := finder.Attempt(i, *cmp.Or(p.Radius, new(0.0))); ok {
				attempts[i] = root
			}
			return nil
		}
	})
	if err != nil {
		return nil, 0, err
	}
	finder, roots, hits := newFinder(), known, make([]int, len(known))
	for _, root := range attempts {
		if root.Point == nil {
			continue
		}
		i := slices.IndexFunc(roots, func(r equilibrium.Root) bool { return finder.Same(r, root) })
		if i < 0 {
			i, roots, hits = len(roots), append(roots, root), append(hits, 0)
		}
		if hits[i]++; hits[i] == 1 && finder.Certain(root) {
			hits[i] = p.Starts
		}
		if len(roots) > mostDistinct {
			return nil, 0, errors.New("the search finds over a thousand equilibria, so they are probably not isolated; give a guess or a smaller radius")
		}
	}
	if len(roots) == 0 {
		return nil, 0, errors.New("the search finds no equilibrium; give a guess, or try another radius or more starts")
	}
	slices.SortStableFunc(roots[len(known):], func(a, b equilibrium.Root) int {
		return cmp.Compare(floats.Norm(a.Point, 2), floats.Norm(b.Point, 2))
	})
	return roots, max(slices.Min(hits), 1), nil
}

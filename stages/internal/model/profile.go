package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A Profile gives variables that extend in space as formulas: in x on a domain, and
// in site on a ring. One that it leaves out is 0.
type Profile = param.Named[Formula]

// siteName stands for the number of a ring's site in a profile, unless the system declares it.
const siteName = "site"

// CheckProfile checks the profile under a key, if there is one, and that it does not compete with a point.
func (s *System) CheckProfile(p Profile, key string, point []float64, pointKey string) []param.Problem {
	switch {
	case len(p) == 0:
		return nil
	case len(s.Extended) == 0:
		return []param.Problem{param.Problemf(key, "only a system with a domain or a ring has profiles; give %s", pointKey)}
	case len(point) > 0:
		return []param.Problem{param.Problemf(key, "give %s or %s, not both", key, pointKey)}
	}
	_, _, problems := s.project(p, key)
	return problems
}

// Point returns the variables' values for a checked profile, with a warning for each
// field whose modes cannot hold it.
func (s *System) Point(p Profile) (point []float64, warnings []string) {
	point, warnings, _ = s.project(p, "")
	return point, warnings
}

func (s *System) project(p Profile, key string) (point []float64, warnings []string, problems []param.Problem) {
	const noticeable = 1e-6
	point = make([]float64, len(s.Variables))
	for _, entry := range p {
		i := slices.Index(s.Extended, entry.Name)
		if i < 0 {
			problems = append(problems, ProblemAt(fmt.Sprintf("%q is not a variable%s", entry.Name, param.Suggest(entry.Name, s.Extended)), key, entry.Name))
			continue
		}
		values, lost, problem := s.Scope().profile(entry.Value)
		if problem == nil && math.IsNaN(lost) {
			problem = &param.Problem{Message: fmt.Sprintf("%s is not finite everywhere", entry.Value)}
		}
		if problem != nil {
			problem.Path = []string{key, entry.Name}
			problems = append(problems, *problem)
		} else if copy(point[i*len(values):], values); lost > noticeable {
			warnings = append(warnings, fmt.Sprintf("a part in %.2g of the profile of %s lies beyond mode %d, and is left out; "+
				"if that matters, raise modes, or make the profile smooth and periodic", 1/lost, entry.Name, s.Domain().Modes))
		}
	}
	return point, warnings, problems
}

// profile returns one variable's values, and the share of the formula that they lose,
// which is NaN if it is not finite.
func (s Scope) profile(f Formula) (values []float64, lost float64, _ *param.Problem) {
	for site := range s.ring.count() {
		names := s
		if s.domain == nil {
			names.Symbols = append(slices.Clip(s.Symbols), Symbol{Name: siteName, Node: s.Graph.Constant(float64(site + 1))})
		}
		built, err := names.buildAt(site, f, names.find)
		if err != nil {
			return nil, 0, new(problemIn(err))
		}
		place := siteName
		if s.domain != nil {
			place = placeName
		}
		ofState := func(n expression.Node) bool {
			o := s.Graph.Operation(n)
			return o.Op == expression.Variable && (s.domain == nil || int(o.A) != s.domain.Place())
		}
		if slices.ContainsFunc(s.Graph.Below(built.Node), ofState) {
			return nil, 0, &param.Problem{Message: fmt.Sprintf("a profile is a formula in %s and the parameters; it cannot use the variables or the time", place)}
		}
		if s.domain != nil {
			values, lost = s.domain.Project(built.Node)
			break
		}
		value, _ := s.Graph.Value(built.Node)
		values = append(values, value)
	}
	return values, lost, nil
}

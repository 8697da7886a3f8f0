package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// CheckEquations is the check of a stage that needs the flow.
func (s *System) CheckEquations() []param.Problem {
	if len(s.Equations) == 0 {
		return []param.Problem{ProblemAt("this stage needs the flow, but the system has no equations")}
	}
	return nil
}

// CheckPoint checks a list that, if it is given, has a number for each variable.
func (s *System) CheckPoint(point []float64, path ...string) []param.Problem {
	if len(point) == 0 || len(point) == len(s.Variables) {
		return nil
	}
	message := fmt.Sprintf("%s has %d numbers, but the system has %d variables: %v", path[0], len(point), len(s.Variables), s.Variables[:min(len(s.Variables), 12)])
	return []param.Problem{ProblemAt(message, path...)}
}

// CheckTemplate checks a slice's template, if it is given.
func (s *System) CheckTemplate(template []float64) []param.Problem {
	if problems := s.CheckPoint(template, "template"); len(problems) > 0 || len(template) == 0 {
		return problems
	}
	if !slices.ContainsFunc(s.Group.Planes, func(p symmetry.Plane) bool { return template[p.X] != 0 || template[p.Y] != 0 }) {
		return []param.Problem{ProblemAt("a template must be a point that the system's rotation symmetry moves", "template")}
	}
	return nil
}

// CheckInvariant checks a formula that the symmetry must leave unchanged.
func (s *System) CheckInvariant(f Formula, path ...string) []param.Problem {
	names := s.Scope()
	n, problems := names.build(f, path...)
	if len(problems) > 0 {
		return problems
	}
	if names.Timed(f) && !s.Clocked {
		return []param.Problem{ProblemAt(fmt.Sprintf("%s depends on the time t, which the equations do not, so it is no function of the state", f), path...)}
	}
	return s.checkUnchanged(names, n, f, path...)
}

func (s *System) checkUnchanged(names Scope, n expression.Node, f Formula, path ...string) []param.Problem {
	p := s.probe(names, n)
	for _, a := range s.Group.Angles {
		switch {
		case len(a.Breakers(p.program, p.width, 1, nil)) == 0:
		case s.IsClock(a):
			return []param.Problem{ProblemAt(fmt.Sprintf("%s does not repeat with the forcing, so it has no one value on a cycle", f), path...)}
		default:
			message := fmt.Sprintf("%s changes when the angle %s grows by 2π, so it has no one value at a state; use sin(%[2]s) or cos(%[2]s)", f, s.Variables[a.Index])
			return []param.Problem{ProblemAt(message, path...)}
		}
	}
	switch unchanged, err := p.group.Leaves(p.program, p.width); {
	case err != nil:
		return []param.Problem{ProblemAt(fmt.Sprintf("%s cannot be checked: %v", f, err), path...)}
	case !unchanged || p.placed && s.Group.Continuous():
		message := fmt.Sprintf("the symmetry changes %s, which therefore has no value in the reduced flow; use an invariant, such as a sum of squares", f)
		return []param.Problem{ProblemAt(message, path...)}
	}
	return nil
}

// CheckCycles is the check of a stage that looks for cycles.
func (s *System) CheckCycles() []param.Problem {
	if problems := s.CheckEquations(); len(problems) > 0 {
		return problems
	}
	switch motion := s.Motion(flow.Stepping{}); {
	case s.Clocked && !slices.ContainsFunc(s.Group.Angles, s.IsClock):
		return []param.Problem{ProblemAt("the equations depend on t, so they have cycles only if they repeat; give the system its forcing_period")}
	case len(motion.Free()) <= motion.Marginal():
		return []param.Problem{ProblemAt("the system has too few variables for a cycle to have a neighbourhood: every direction is along the flow or the symmetry")}
	}
	return nil
}

// IsClock reports whether an angle is the phase of the forcing.
func (s *System) IsClock(a symmetry.Angle) bool { return a.Index == len(s.Variables) }

// CheckTime checks a duration under a key: a map knows only whole ones.
func (s *System) CheckTime(time float64, key string) []param.Problem {
	if s.Discrete && time != math.Trunc(time) {
		return []param.Problem{param.Problemf(key, "a map's %s counts iterations, so it is a whole number, not %g", key, time)}
	}
	return nil
}

// CheckStep checks the step of a stage that lasts some time, if it is given.
func (s *System) CheckStep(step, time float64) []param.Problem {
	const mostSteps = 1e8
	switch {
	case step == 0:
	case s.Names.domain == nil:
		return []param.Problem{param.Problemf("step", "only a field has a fixed step; other systems choose each from tolerance, and max_step in the integrate stage bounds it")}
	case time/step > mostSteps:
		return []param.Problem{param.Problemf("step", "this makes %.2g steps, past the limit of %.0g; lengthen step or shorten time", time/step, mostSteps)}
	}
	return nil
}

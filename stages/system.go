package stages

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

// A system is a flow with its symmetry. Stages share it, and never change it.
type system struct {
	variables []string
	group     symmetry.Group
	// velocity is empty for a system that is known only by measurements.
	velocity             []expression.Node
	invariants, syzygies []symbol
	names                scope
}

func (s *system) dim() int { return len(s.variables) }

// scope returns a place to build more formulas from the system's names.
func (s *system) scope() scope { return scope{s.names.graph.Clone(), s.names.symbols} }

func (s *system) flow() flow.Flow { return s.extendedFlow(s.names.graph, s.velocity) }

// extendedFlow returns a flow whose first variables are the system's.
func (s *system) extendedFlow(g *expression.Graph, velocity []expression.Node) flow.Flow {
	var planes [][2]int
	for _, p := range s.group.Planes {
		planes = append(planes, [2]int{p.X, p.Y})
	}
	return taylor.New(g, velocity, planes)
}

// slice returns the slice of a template; with none, the first Fourier mode slice.
func (s *system) slice(template []float64) *symmetry.Slice {
	return symmetry.NewSlice(s.group, s.dim(), template)
}

// checkEquations is the check of a stage that needs the flow.
func (s *system) checkEquations() []param.Problem {
	if len(s.velocity) == 0 {
		return []param.Problem{problemAt("this stage needs the flow, but the system has no equations")}
	}
	return nil
}

// checkPoint checks a list that, if it is given, has a number for each variable.
func (s *system) checkPoint(point []float64, path ...string) []param.Problem {
	if len(point) == 0 || len(point) == s.dim() {
		return nil
	}
	message := fmt.Sprintf("%s has %d numbers, but the system has %d variables: %v", path[0], len(point), s.dim(), s.variables)
	return []param.Problem{problemAt(message, path...)}
}

// checkTemplate checks a slice's template, if it is given.
func (s *system) checkTemplate(template []float64) []param.Problem {
	if problems := s.checkPoint(template, "template"); len(problems) > 0 || len(template) == 0 {
		return problems
	}
	if !slices.ContainsFunc(s.group.Planes, func(p symmetry.Plane) bool { return template[p.X] != 0 || template[p.Y] != 0 }) {
		return []param.Problem{problemAt("a template must be a point that the system's rotation symmetry moves", "template")}
	}
	return nil
}

// checkInvariant checks a formula that the symmetry must leave unchanged.
func (s *system) checkInvariant(f formula, path ...string) []param.Problem {
	names := s.scope()
	n, problems := names.build(f, path...)
	if len(problems) > 0 {
		return problems
	}
	return s.checkUnchanged(names.graph.Compile(n), f, path...)
}

func (s *system) checkUnchanged(program *expression.Program, f formula, path ...string) []param.Problem {
	switch unchanged, err := s.group.Leaves(program, s.dim()); {
	case err != nil:
		return []param.Problem{problemAt(fmt.Sprintf("%s cannot be checked: %v", f, err), path...)}
	case !unchanged:
		message := fmt.Sprintf("the symmetry changes %s, which therefore has no value in the reduced flow; use an invariant, such as a sum of squares", f)
		return []param.Problem{problemAt(message, path...)}
	}
	return nil
}

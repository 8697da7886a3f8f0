// Package model turns the system section of an experiment into a System: it
// builds the formulas, and checks them and the symmetry.
package model

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

// A System is a flow with its symmetry. Stages share it, and never change it.
type System struct {
	Variables []string
	Group     symmetry.Group
	// Velocity is empty for a system that is known only by measurements.
	Velocity             []expression.Node
	Invariants, Syzygies []Symbol
	Names                Scope
}

func (s *System) Dim() int { return len(s.Variables) }

// Scope returns a place to build more formulas from the system's names.
func (s *System) Scope() Scope { return Scope{s.Names.Graph.Clone(), s.Names.Symbols} }

func (s *System) Flow() flow.Flow { return s.ExtendedFlow(s.Names.Graph, s.Velocity) }

// ExtendedFlow returns a flow whose first variables are the system's.
func (s *System) ExtendedFlow(g *expression.Graph, velocity []expression.Node) flow.Flow {
	var planes [][2]int
	for _, p := range s.Group.Planes {
		planes = append(planes, [2]int{p.X, p.Y})
	}
	return taylor.New(g, velocity, planes)
}

// Slice returns the slice of a template; with none, the first Fourier mode slice.
func (s *System) Slice(template []float64) *symmetry.Slice {
	return symmetry.NewSlice(s.Group, s.Dim(), template)
}

// CheckEquations is the check of a stage that needs the flow.
func (s *System) CheckEquations() []param.Problem {
	if len(s.Velocity) == 0 {
		return []param.Problem{ProblemAt("this stage needs the flow, but the system has no equations")}
	}
	return nil
}

// CheckPoint checks a list that, if it is given, has a number for each variable.
func (s *System) CheckPoint(point []float64, path ...string) []param.Problem {
	if len(point) == 0 || len(point) == s.Dim() {
		return nil
	}
	message := fmt.Sprintf("%s has %d numbers, but the system has %d variables: %v", path[0], len(point), s.Dim(), s.Variables)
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
	n, problems := names.Build(f, path...)
	if len(problems) > 0 {
		return problems
	}
	return s.checkUnchanged(names.Graph.Compile(n), f, path...)
}

func (s *System) checkUnchanged(program *expression.Program, f Formula, path ...string) []param.Problem {
	switch unchanged, err := s.Group.Leaves(program, s.Dim()); {
	case err != nil:
		return []param.Problem{ProblemAt(fmt.Sprintf("%s cannot be checked: %v", f, err), path...)}
	case !unchanged:
		message := fmt.Sprintf("the symmetry changes %s, which therefore has no value in the reduced flow; use an invariant, such as a sum of squares", f)
		return []param.Problem{ProblemAt(message, path...)}
	}
	return nil
}

// SliceDim is the dimension of the reduced state space.
func (s *System) SliceDim() int { return s.Dim() + 1 - s.Group.Marginal() }

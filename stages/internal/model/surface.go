package model

import (
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// CheckSurface checks the formula of a section. It must repeat with the angles and
// be unchanged by a flip, but it may have the time in it in any way, and under a
// rotation it is read in the slice.
func (s *System) CheckSurface(f Formula, path ...string) []param.Problem {
	names := s.Scope()
	n, problems := names.build(f, path...)
	if problems = append(problems, names.checkExpandable(n, path...)...); len(problems) > 0 {
		return problems
	}
	timed := *s
	timed.Clocked, timed.Group.Angles = true, slices.DeleteFunc(slices.Clone(s.Group.Angles), s.IsClock)
	if !s.Group.Folds() {
		timed.Group = symmetry.Group{Angles: timed.Group.Angles}
	}
	if !s.Group.Folds() && len(timed.Group.Angles) == 0 {
		return nil
	}
	return timed.checkUnchanged(names, n, f, path...)
}

// OfState reports whether a checked formula is a function of the state alone: it is
// free of the time, or repeats with the forcing.
func (s *System) OfState(f Formula) bool {
	names := s.Scope()
	if !names.Timed(f) {
		return true
	}
	clock := slices.IndexFunc(s.Group.Angles, s.IsClock)
	n, _ := names.build(f)
	p := s.probe(names, n)
	return clock >= 0 && len(s.Group.Angles[clock].Breakers(p.program, p.width, 1, nil)) == 0
}

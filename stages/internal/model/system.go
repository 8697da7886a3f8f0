// Package model turns the system section of an experiment into a System: it
// builds the formulas, and checks them and the symmetry.
package model

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/spectral"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A System is a flow or a map, with its symmetry. Stages share it, and never change it.
type System struct {
	// Variables names the coordinates of a state. If the system is Clocked, the time
	// follows them as one more.
	Variables []string
	// Extended names what the user has declared, if that extends in space: over a
	// ring or a domain. Each has an equal share of the Variables, in order.
	Extended []string
	Group    symmetry.Group
	// Discrete, Clocked and Tick are as in a [flow.System].
	Discrete, Clocked bool
	Tick              float64
	// Equations holds the velocity of each coordinate or, for a map, its next value.
	// It is empty for a system that is known only by measurements. Those of fields
	// are one for each field, at one place, and are no functions of the state: use Motion.
	Equations            []expression.Node
	Invariants, Syzygies []Symbol
	// Rates spells each variable's equation, unless that holds neighbours or a field.
	Rates []Formula
	Names Scope

	// field holds the equations of fields, and localFlip what their reflection does at one place.
	field     *spectral.Equation
	localFlip []int
}

// Dim returns the number of coordinates of a state.
func (s *System) Dim() int {
	if s.Clocked {
		return len(s.Variables) + 1
	}
	return len(s.Variables)
}

// State returns the state that has the variables' values at a time.
func (s *System) State(values []float64, time float64) []float64 {
	return append(slices.Clone(values), time)[:s.Dim()]
}

// Scope returns a place to build more formulas from the system's names.
func (s *System) Scope() Scope {
	names := s.Names
	if names.domain == nil {
		names.Graph = names.Graph.Clone()
	} else {
		names.domain = new(names.domain.Clone())
		names.Graph = names.domain.Graph
	}
	return names
}

// Slice returns the slice of a template; with none, the first Fourier mode slice.
func (s *System) Slice(template []float64) *symmetry.Slice {
	if len(template) > 0 {
		template = s.State(template[:len(s.Variables)], 0)
	}
	return symmetry.NewSlice(s.Group, s.Dim(), template)
}

// SliceDim is the dimension of the reduced state space.
func (s *System) SliceDim() int {
	if s.Group.Continuous() {
		return len(s.Variables) - 1
	}
	return len(s.Variables)
}

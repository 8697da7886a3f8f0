package model

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// buildDomainGroup makes a rotation of the translations, and a flip of the reflection.
func (c *compilation) buildDomainGroup(spec *symmetrySpec) {
	d := c.Names.domain
	if len(spec.Rotation) > 0 {
		c.report([]string{"symmetry", "rotation"}, "the symmetries of fields are translation and reflection; a rotation of the fields into each other cannot be divided out")
	}
	if len(spec.Flip) > 0 {
		c.report([]string{"symmetry", "flip"}, "the symmetries of fields are translation and reflection, which lists the fields that change sign with x")
	}
	if spec.Translation {
		c.Group.Planes = d.Planes()
	}
	if spec.Reflection != nil {
		odd := make([]bool, d.Fields)
		for _, field := range c.indices(*spec.Reflection, nil, "symmetry", "reflection") {
			odd[field] = true
		}
		c.Group.Flip, c.localFlip = d.Flip(odd)
	}
}

// checkDomainSymmetry tests the equations at one place, where a translation changes
// only x, and a reflection the signs of x and of some derivatives.
func (c *compilation) checkDomainSymmetry() {
	d, g := c.Names.domain, c.Names.Graph
	rates := slices.Repeat([]expression.Node{g.Constant(0)}, d.Width())
	for field, rate := range c.Equations {
		if rates[d.Jet(field, 0)] = rate; c.Group.Continuous() && d.HasPlace(rate) {
			c.report(c.rulePath(field), "the equation for %s has x in it, so a translation is no symmetry; remove translation", c.spec.Variables[field])
		}
	}
	breakers, err := symmetry.Group{Flip: c.localFlip}.Breakers(g.Compile(rates...), d.Width())
	if err != nil {
		c.report([]string{"symmetry"}, "the equations cannot be checked: %v", err)
	}
	for _, jet := range breakers {
		field := jet - d.Jet(0, 0)
		c.report(c.rulePath(field), "the declared reflection is broken by the equation for %s; reflection lists the fields that change sign "+
			"with x → −x, and is [] if none does; check that list and the equation's terms, or remove the reflection", c.spec.Variables[field])
	}
}

// A probe is what a formula is tested with: its program, the number of its
// variables, and the group as it acts on them.
type probe struct {
	program *expression.Program
	width   int
	group   symmetry.Group
	// placed says that the formula has x in it.
	placed bool
}

// probe returns that of a node of a scope. A mean over x is unchanged if what it is
// the mean of is, at the place to which the symmetry takes it.
func (s *System) probe(names Scope, n expression.Node) probe {
	d := names.domain
	if d == nil {
		return probe{program: names.Graph.Compile(n), width: s.Dim(), group: s.Group}
	}
	p := probe{width: d.Width(), group: s.Group}
	n = d.Integrand(n)
	if p.program, p.placed = names.Graph.Compile(n), d.HasPlace(n); len(p.group.Flip) > 0 {
		p.group.Flip = slices.Concat(p.group.Flip, s.localFlip)
	}
	return p
}

// groupAt returns the group as it acts on the fields at another resolution.
func (s *System) groupAt(modes int) (g symmetry.Group) {
	d := s.field.WithModes(modes)
	if s.Group.Continuous() {
		g.Planes = d.Planes()
	}
	if len(s.Group.Flip) > 0 {
		g.Flip, _ = d.Flip(list.Make(d.Fields, func(field int) bool { return slices.Contains(s.Group.Flip, s.field.Index(field, 0)) }))
	}
	for _, clock := range s.Group.Angles {
		g.Angles = append(g.Angles, symmetry.Angle{Index: d.Coefficients(), Period: clock.Period})
	}
	return g
}

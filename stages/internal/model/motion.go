package model

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/iterate"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/taylor"
)

// Motion returns the system as the methods for orbits and exponents see it.
func (s *System) Motion(stepping flow.Stepping) flow.System {
	if s.field != nil {
		return s.fieldMotion(stepping)
	}
	m := flow.System{
		Flow: s.Flow(s.Names.Graph, s.Equations, stepping), Group: s.Group,
		Discrete: s.Discrete, Clocked: s.Clocked, Tick: s.Tick,
	}
	if s.Clocked {
		m.Fixed = []int{len(s.Variables)}
	}
	if s.Names.ring.sites > 0 {
		m.Units = slices.Collect(slices.Chunk(list.Make(len(s.Variables), func(i int) int { return i }), s.Names.ring.sites))
	}
	for _, p := range s.Group.Planes {
		m.Units = append(m.Units, []int{p.X, p.Y})
	}
	return m
}

func (s *System) fieldMotion(stepping flow.Stepping) flow.System {
	const leading = 8
	at := func(modes int, f flow.Flow) flow.System {
		d := s.field.WithModes(modes)
		m := flow.System{Flow: f, Group: s.groupAt(modes), Clocked: s.Clocked, Tick: s.Tick, Fixed: s.field.Fixed(modes)}
		m.Units = slices.Collect(slices.Chunk(list.Make(d.Coefficients(), func(i int) int { return i }), d.Index(1, 0)))
		m.Leading = min(leading, len(m.Free()))
		return m
	}
	m := at(s.field.Modes, s.field.Flow(stepping))
	m.Rival = s.field.Rival(stepping)
	if modes := stepping.Grid.CoarseModes; modes > 0 {
		coarse, kept := s.field.Coarse(stepping)
		m.Coarse = &flow.Coarse{System: at(modes, coarse), Kept: kept}
	}
	return m
}

// Flow returns what steps some equations whose first variables are the system's.
func (s *System) Flow(g *expression.Graph, equations []expression.Node, stepping flow.Stepping) flow.Flow {
	if s.Discrete {
		return iterate.New(g, equations, s.Group.Angles)
	}
	var planes [][2]int
	for _, p := range s.Group.Planes {
		planes = append(planes, [2]int{p.X, p.Y})
	}
	return flow.Limit(taylor.New(g, equations, planes), stepping.MaxStep)
}

// Observing returns the system with one more coordinate for each of some checked
// formulas, which adds up that formula over time.
func (s *System) Observing(observables []Formula, stepping flow.Stepping) flow.Flow {
	names, equations := s.Scope(), slices.Clone(s.Equations)
	rates := names.Means(observables...)
	if s.field != nil {
		return s.field.Observing(*names.domain, rates).Flow(stepping)
	}
	for _, rate := range rates {
		equations = append(equations, s.advanced(names.Graph, len(equations), rate))
	}
	return s.Flow(names.Graph, equations, stepping)
}

// advanced returns the equation of a variable that grows at a rate.
func (s *System) advanced(g *expression.Graph, variable int, rate expression.Node) expression.Node {
	if s.Discrete {
		return g.Sum(0, expression.Term{Weight: 1, Node: g.Variable(variable)}, expression.Term{Weight: 1, Node: rate})
	}
	return rate
}

// Finders returns a function that makes finders of the system's equilibria.
func (s *System) Finders() func() equilibrium.Finder {
	if s.field != nil {
		return equilibrium.Fields{Equation: s.field, Group: s.groupAt}.NewFinder
	}
	g := s.Scope().Graph
	program := g.Compile(slices.Concat(s.velocity(g), g.Jacobian(s.velocity(g), s.Dim()))...)
	return func() equilibrium.Finder { return equilibrium.NewFinder(program, s.Dim(), s.Group, s.Discrete) }
}

// velocity returns the rate of change of each coordinate, in a graph of the
// system's. For a map that is the displacement.
func (s *System) velocity(g *expression.Graph) []expression.Node {
	if !s.Discrete {
		return s.Equations
	}
	return list.Make(s.Dim(), func(i int) expression.Node {
		return g.Sum(0, expression.Term{Weight: 1, Node: s.Equations[i]}, expression.Term{Weight: -1, Node: g.Variable(i)})
	})
}

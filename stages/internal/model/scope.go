package model

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
)

// A Symbol is a name that formulas may use.
type Symbol struct {
	Name string
	Node expression.Node
	// Timed says that its formula has the time in it.
	Timed bool
}

// A Scope builds formulas on a private copy of a system's graph.
type Scope struct {
	Graph   *expression.Graph
	Symbols []Symbol
	ring    ring
}

// A finder gives the symbol of a name.
type finder func(name string) (Symbol, error)

func (s Scope) find(name string) (Symbol, error) {
	if i := slices.IndexFunc(s.Symbols, func(known Symbol) bool { return known.Name == name }); i >= 0 {
		return s.Symbols[i], nil
	}
	return Symbol{}, s.unknown(name, nil)
}

// unknown is the error for a name that is neither a symbol nor one of some more.
func (s Scope) unknown(name string, more []string) error {
	known := slices.Concat(more, s.ring.names, list.Make(len(s.Symbols), func(i int) string { return s.Symbols[i].Name }))
	slices.Sort(known)
	return fmt.Errorf("%q is not a variable, a parameter or a defined name%s", name, param.Suggest(name, slices.Compact(known)))
}

// buildAt adds a formula to the graph, as it reads at one site of the ring.
func (s Scope) buildAt(site int, f Formula, find finder) (built Symbol, err *expression.Error) {
	built.Node, err = s.Graph.Build(f.syntax, func(name string) (expression.Node, error) {
		name, err := s.ring.resolve(name, site)
		if err != nil {
			return 0, err
		}
		symbol, err := find(name)
		built.Timed = built.Timed || symbol.Timed
		return symbol.Node, err
	})
	return built, err
}

// buildMean adds a formula's mean over the ring's sites to the graph.
func (s Scope) buildMean(f Formula, find finder) (mean Symbol, err *expression.Error) {
	terms := make([]expression.Term, s.ring.count())
	for site := range terms {
		if mean, err = s.buildAt(site, f, find); err != nil {
			return mean, err
		}
		terms[site] = expression.Term{Weight: 1 / float64(len(terms)), Node: mean.Node}
	}
	if terms[0].Node != mean.Node {
		mean.Node = s.Graph.Sum(0, terms...)
	}
	return mean, nil
}

// Build adds a formula to the graph, or returns its problem, placed at a path. On
// a ring, that is the formula's mean over the sites.
func (s Scope) Build(f Formula, path ...string) (expression.Node, []param.Problem) {
	built, err := s.buildMean(f, s.find)
	if err != nil {
		return s.Graph.Constant(0), []param.Problem{problemIn(err, path...)}
	}
	return built.Node, nil
}

// Nodes builds formulas that have been checked.
func (s Scope) Nodes(formulas ...Formula) []expression.Node {
	nodes := make([]expression.Node, len(formulas))
	for i, f := range formulas {
		nodes[i], _ = s.Build(f)
	}
	return nodes
}

// Timed reports whether a formula has the time in it.
func (s Scope) Timed(f Formula) bool {
	built, _ := s.buildAt(0, f, s.find)
	return built.Timed
}

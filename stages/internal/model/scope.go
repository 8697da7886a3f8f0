package model

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
	"github.com/orbitrun/orbitrun/stages/internal/spectral"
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
	// domain is nil unless there are fields. fields lists the names that have derivatives.
	domain *spectral.Formulas
	fields []string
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
	for _, field := range s.fields {
		known = append(known, field+"_x", field+"_xx", field+"_xxx", field+"_xxxx")
	}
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
		symbol, err := s.findDerivative(name, find)
		built.Timed = built.Timed || symbol.Timed
		return symbol.Node, err
	})
	return built, err
}

// buildMean adds a formula's mean over the ring's sites, or over the domain, to the graph.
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
	if s.domain != nil {
		mean.Node = s.domain.Average(mean.Node)
	}
	return mean, nil
}

// build adds a formula's mean to the graph, or returns its problem, placed at a path.
func (s Scope) build(f Formula, path ...string) (expression.Node, []param.Problem) {
	built, err := s.buildMean(f, s.find)
	if err != nil {
		return s.Graph.Constant(0), []param.Problem{problemIn(err, path...)}
	}
	return built.Node, nil
}

// Check returns the problems of a formula, placed at a path.
func (s Scope) Check(f Formula, path ...string) []param.Problem {
	_, problems := s.build(f, path...)
	return problems
}

// Means builds formulas that have been checked, for Compile or WithGradient. In space, each is its mean.
func (s Scope) Means(formulas ...Formula) []expression.Node {
	return list.Make(len(formulas), func(i int) expression.Node {
		n, _ := s.build(formulas[i])
		return n
	})
}

// A Function gives some values at a state. It is for one goroutine.
type Function interface{ Evaluate(dst, x []float64) }

// Compile returns the function of some means, or of symbols' nodes.
func (s Scope) Compile(nodes ...expression.Node) Function {
	if s.domain != nil && s.domain.HasMeans(nodes...) {
		return s.domain.NewGauge(nodes)
	}
	return s.Graph.Compile(nodes...)
}

// WithGradient returns a mean, and its derivative by each of the first few variables, as
// nodes that the graph itself can evaluate. For fields that may cost the square of the modes.
func (s Scope) WithGradient(n expression.Node, variables int) []expression.Node {
	if s.domain != nil {
		return s.domain.WithGradient(n, variables, 4*s.domain.Modes+1)
	}
	return append([]expression.Node{n}, s.Graph.Jacobian([]expression.Node{n}, variables)...)
}

// checkExpandable checks that WithGradient can afford a mean.
func (s Scope) checkExpandable(n expression.Node, path ...string) []param.Problem {
	const mostModes = 128
	if s.domain != nil && s.domain.Modes > mostModes && s.domain.NeedsGrid(n) {
		return []param.Problem{ProblemAt(fmt.Sprintf("past the limit of %d modes, this must be quadratic in the fields, or a formula in their coefficients, such as %s", mostModes, s.Symbols[4].Name), path...)}
	}
	return nil
}

// Timed reports whether a formula has the time in it.
func (s Scope) Timed(f Formula) bool {
	built, _ := s.buildAt(0, f, s.find)
	return built.Timed
}

package model

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A Spec is the system section of an experiment.
type Spec struct {
	Variables  []string             `yaml:"variables" required:"true" doc:"The names of the state's coordinates, in order; at most 256."`
	Parameters param.Named[float64] `yaml:"parameters" doc:"Named numbers, which variants, sweeps and --set may override."`
	Define     param.Named[Formula] `yaml:"define" doc:"Named expressions, for use in others. Their order is free."`
	Equations  param.Named[Formula] `yaml:"equations" doc:"The time derivative of each variable. A system that is known only by measurements has none."`
	Symmetry   *symmetrySpec        `yaml:"symmetry" doc:"The symmetry to divide out. It is checked against the equations."`
	Invariants param.Named[Formula] `yaml:"invariants" doc:"Named expressions that the symmetry leaves unchanged."`
	Syzygies   param.Named[Formula] `yaml:"syzygies" doc:"Named relations, as expressions that should vanish. The project stage gives their residuals."`
}

const maxVariables = 256

// A compilation turns a spec into a system, and collects its problems.
type compilation struct {
	System
	problems []param.Problem
	// pending holds the named formulas, which are built when first used.
	pending []definition
	// building is the chain of definitions that wait for one another.
	building []string
}

type definition struct {
	key string
	param.Entry[Formula]
}

// Compile checks a spec, and returns its system.
func Compile(spec Spec) (*System, []param.Problem) {
	if len(spec.Variables) == 0 || len(spec.Variables) > maxVariables {
		return nil, []param.Problem{param.Problemf("variables", "a system has from 1 to the limit of %d variables, not %d", maxVariables, len(spec.Variables))}
	}
	c := &compilation{System: System{Variables: spec.Variables, Names: Scope{Graph: &expression.Graph{}}}}
	c.declareNames(spec)
	for _, d := range c.pending {
		_, _ = c.lookup(d.Name) // A name that is declared is found, and its problems are collected.
	}
	c.buildEquations(spec.Equations)
	for _, entry := range spec.Invariants {
		n, _ := c.lookup(entry.Name)
		c.Invariants = append(c.Invariants, Symbol{entry.Name, n})
	}
	for _, entry := range spec.Syzygies {
		n, _ := c.lookup(entry.Name)
		c.Syzygies = append(c.Syzygies, Symbol{entry.Name, n})
	}
	if spec.Symmetry != nil {
		c.buildGroup(*spec.Symmetry)
	}
	if len(c.problems) == 0 {
		c.checkSymmetry(spec)
	}
	return &c.System, c.problems
}

func (c *compilation) report(path []string, format string, args ...any) {
	c.problems = append(c.problems, ProblemAt(fmt.Sprintf(format, args...), path...))
}

func (c *compilation) declareNames(spec Spec) {
	var declared []string
	declare := func(name string, path ...string) bool {
		switch {
		case !expression.IsName(name):
			c.report(path, "%q cannot be used in an expression; a name is a letter followed by letters, digits and _", name)
		case expression.IsReserved(name):
			c.report(path, "%q has a meaning of its own in expressions; choose another name", name)
		case slices.Contains(declared, name):
			c.report(path, "the name %q is used twice in the system; choose another", name)
		default:
			declared = append(declared, name)
			return true
		}
		return false
	}
	for i, name := range spec.Variables {
		declare(name, "variables", strconv.Itoa(i))
		c.Names.Symbols = append(c.Names.Symbols, Symbol{name, c.Names.Graph.Variable(i)})
	}
	for _, entry := range spec.Parameters {
		declare(entry.Name, "parameters", entry.Name)
		c.Names.Symbols = append(c.Names.Symbols, Symbol{entry.Name, c.Names.Graph.Constant(entry.Value)})
	}
	for i, entries := range []param.Named[Formula]{spec.Define, spec.Invariants, spec.Syzygies} {
		key := []string{"define", "invariants", "syzygies"}[i]
		for _, entry := range entries {
			// An invariant may simply repeat a name, as in r: r.
			alias := key != "define" && entry.Value.String() == entry.Name && slices.Contains(declared, entry.Name)
			if !alias && declare(entry.Name, key, entry.Name) {
				c.pending = append(c.pending, definition{key, entry})
			}
		}
	}
}

// lookup resolves a name, and builds its definition if this is its first use.
func (c *compilation) lookup(name string) (expression.Node, error) {
	if i := slices.IndexFunc(c.Names.Symbols, func(s Symbol) bool { return s.Name == name }); i >= 0 {
		return c.Names.Symbols[i].Node, nil
	}
	i := slices.IndexFunc(c.pending, func(d definition) bool { return d.Name == name })
	if i < 0 {
		var known []string
		for _, s := range c.Names.Symbols {
			known = append(known, s.Name)
		}
		for _, d := range c.pending {
			known = append(known, d.Name)
		}
		slices.Sort(known)
		return 0, errors.New(unknownName(name, slices.Compact(known)))
	}
	if first := slices.Index(c.building, name); first >= 0 {
		return 0, fmt.Errorf("%q is defined by itself: %s → %s", name, strings.Join(c.building[first:], " → "), name)
	}
	c.building = append(c.building, name)
	n := c.build(c.pending[i].Value, c.pending[i].key, name)
	c.building = c.building[:len(c.building)-1]
	c.Names.Symbols = append(c.Names.Symbols, Symbol{name, n})
	return n, nil
}

func (c *compilation) build(f Formula, path ...string) expression.Node {
	n, err := c.Names.Graph.Build(f.syntax, c.lookup)
	if err != nil {
		c.problems = append(c.problems, problemIn(err, path...))
		// A variable stands in, so that no later division by it is reported.
		return c.Names.Graph.Variable(0)
	}
	return n
}

func (c *compilation) buildEquations(equations param.Named[Formula]) {
	if len(equations) == 0 {
		return
	}
	for _, entry := range equations {
		if !slices.Contains(c.Variables, entry.Name) {
			c.report([]string{"equations", entry.Name}, "there is an equation for %q, which is not a variable%s", entry.Name, param.Suggest(entry.Name, c.Variables))
		}
	}
	for i, name := range c.Variables {
		k := slices.IndexFunc(equations, func(e param.Entry[Formula]) bool { return e.Name == name })
		if k < 0 {
			c.report([]string{"variables", strconv.Itoa(i)}, "the variable %q has no equation; add one under equations", name)
			continue
		}
		c.Velocity = append(c.Velocity, c.build(equations[k].Value, "equations", name))
	}
}

package stages

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

type systemSpec struct {
	Variables  []string             `yaml:"variables" required:"true" doc:"The names of the state's coordinates, in order; at most 256."`
	Parameters param.Named[float64] `yaml:"parameters" doc:"Named numbers, which variants, sweeps and --set may override."`
	Define     param.Named[formula] `yaml:"define" doc:"Named expressions, for use in others. Their order is free."`
	Equations  param.Named[formula] `yaml:"equations" doc:"The time derivative of each variable. A system that is known only by measurements has none."`
	Symmetry   *symmetrySpec        `yaml:"symmetry" doc:"The symmetry to divide out. It is checked against the equations."`
	Invariants param.Named[formula] `yaml:"invariants" doc:"Named expressions that the symmetry leaves unchanged."`
	Syzygies   param.Named[formula] `yaml:"syzygies" doc:"Named relations, as expressions that should vanish. The project stage gives their residuals."`
}

const maxVariables = 256

// A compilation turns a spec into a system, and collects its problems.
type compilation struct {
	system
	problems []param.Problem
	// pending holds the named formulas, which are built when first used.
	pending []definition
	// building is the chain of definitions that wait for one another.
	building []string
}

type definition struct {
	key string
	param.Entry[formula]
}

func compileSystem(spec systemSpec) (*system, []param.Problem) {
	if len(spec.Variables) == 0 || len(spec.Variables) > maxVariables {
		return nil, []param.Problem{param.Problemf("variables", "a system has from 1 to the limit of %d variables, not %d", maxVariables, len(spec.Variables))}
	}
	c := &compilation{system: system{variables: spec.Variables, names: scope{graph: &expression.Graph{}}}}
	c.declareNames(spec)
	for _, d := range c.pending {
		_, _ = c.lookup(d.Name) // A name that is declared is found, and its problems are collected.
	}
	c.buildEquations(spec.Equations)
	for _, entry := range spec.Invariants {
		n, _ := c.lookup(entry.Name)
		c.invariants = append(c.invariants, symbol{entry.Name, n})
	}
	for _, entry := range spec.Syzygies {
		n, _ := c.lookup(entry.Name)
		c.syzygies = append(c.syzygies, symbol{entry.Name, n})
	}
	if spec.Symmetry != nil {
		c.buildGroup(*spec.Symmetry)
	}
	if len(c.problems) == 0 {
		c.checkSymmetry(spec)
	}
	return &c.system, c.problems
}

func (c *compilation) report(path []string, format string, args ...any) {
	c.problems = append(c.problems, problemAt(fmt.Sprintf(format, args...), path...))
}

func (c *compilation) declareNames(spec systemSpec) {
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
		c.names.symbols = append(c.names.symbols, symbol{name, c.names.graph.Variable(i)})
	}
	for _, entry := range spec.Parameters {
		declare(entry.Name, "parameters", entry.Name)
		c.names.symbols = append(c.names.symbols, symbol{entry.Name, c.names.graph.Constant(entry.Value)})
	}
	for i, entries := range []param.Named[formula]{spec.Define, spec.Invariants, spec.Syzygies} {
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
	if i := slices.IndexFunc(c.names.symbols, func(s symbol) bool { return s.name == name }); i >= 0 {
		return c.names.symbols[i].node, nil
	}
	i := slices.IndexFunc(c.pending, func(d definition) bool { return d.Name == name })
	if i < 0 {
		var known []string
		for _, s := range c.names.symbols {
			known = append(known, s.name)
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
	c.names.symbols = append(c.names.symbols, symbol{name, n})
	return n, nil
}

func (c *compilation) build(f formula, path ...string) expression.Node {
	n, err := c.names.graph.Build(f.syntax, c.lookup)
	if err != nil {
		c.problems = append(c.problems, problemIn(err, path...))
		// A variable stands in, so that no later division by it is reported.
		return c.names.graph.Variable(0)
	}
	return n
}

func (c *compilation) buildEquations(equations param.Named[formula]) {
	if len(equations) == 0 {
		return
	}
	for _, entry := range equations {
		if !slices.Contains(c.variables, entry.Name) {
			c.report([]string{"equations", entry.Name}, "there is an equation for %q, which is not a variable%s", entry.Name, param.Suggest(entry.Name, c.variables))
		}
	}
	for i, name := range c.variables {
		k := slices.IndexFunc(equations, func(e param.Entry[formula]) bool { return e.Name == name })
		if k < 0 {
			c.report([]string{"variables", strconv.Itoa(i)}, "the variable %q has no equation; add one under equations", name)
			continue
		}
		c.velocity = append(c.velocity, c.build(equations[k].Value, "equations", name))
	}
}

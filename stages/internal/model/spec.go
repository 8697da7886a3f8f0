package model

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
)

// A Spec is the system section of an experiment.
type Spec struct {
	Variables     []string             `yaml:"variables" required:"true" doc:"The names of the state's coordinates, in order; at most 256."`
	Parameters    param.Named[float64] `yaml:"parameters" doc:"Named numbers, which variants, sweeps and --set may override."`
	Define        param.Named[Formula] `yaml:"define" doc:"Named expressions, for use in others. Their order is free."`
	Equations     param.Named[Formula] `yaml:"equations" doc:"The time derivative of each variable, which may depend on the time t. A system that is known only by measurements has none."`
	Map           param.Named[Formula] `yaml:"map" doc:"In place of equations, each variable's next value. Times and periods then count iterations."`
	ForcingPeriod *Formula             `yaml:"forcing_period" doc:"The period of the equations in t, such as 2*pi/omega. It is checked. The cycles of a forced system need it."`
	Angles        []string             `yaml:"angles" doc:"The variables that count modulo 2π. The equations are checked to allow it."`
	Ring          int                  `yaml:"ring" min:"0" max:"2048" doc:"Put each variable x on this many sites of a ring, as x_1, x_2 and so on. In a formula, x[1] and x[-2] are its neighbours."`
	Domain        *domainSpec          `yaml:"domain" doc:"Make each variable u a real periodic field of x, with derivatives u_x, u_xx and so on. Its columns are the Fourier coefficients u_re_K and u_im_K."`
	Symmetry      *symmetrySpec        `yaml:"symmetry" doc:"The symmetry to divide out. It is checked against the equations."`
	Invariants    param.Named[Formula] `yaml:"invariants" doc:"Named expressions that the symmetry leaves unchanged."`
	Syzygies      param.Named[Formula] `yaml:"syzygies" doc:"Named relations, as expressions that should vanish. The project stage gives their residuals."`
}

const maxVariables, maxRingVariables = 256, 2048

// A compilation turns a spec into a system, and collects its problems.
type compilation struct {
	System
	spec     Spec
	problems []param.Problem
	// pending holds the named formulas, which are built when first used.
	pending []definition
	// building is the chain of definitions that wait for one another.
	building []string
}

// Compile checks a spec, and returns its system.
func Compile(spec Spec) (*System, []param.Problem) {
	switch n := len(spec.Variables); {
	case n == 0 || n > maxVariables:
		return nil, []param.Problem{param.Problemf("variables", "a system has from 1 to the limit of %d variables, not %d", maxVariables, n)}
	case n*spec.Ring > maxRingVariables:
		return nil, []param.Problem{param.Problemf("ring", "this makes %d variables in all, past the limit of %d", n*spec.Ring, maxRingVariables)}
	case len(spec.Map) > 0 && len(spec.Equations) > 0:
		return nil, []param.Problem{param.Problemf("map", "a system has equations or a map, not both")}
	}
	if problems := checkDomain(spec); len(problems) > 0 {
		return nil, problems
	}
	c := &compilation{spec: spec, System: System{Discrete: len(spec.Map) > 0, Names: Scope{Graph: &expression.Graph{}}}}
	c.declareNames()
	if spec.Domain != nil {
		c.buildLength()
	}
	for _, d := range c.pending {
		_, _ = c.find(d.name) // A name that is declared is found, and its problems are collected.
	}
	c.buildEquations()
	c.Invariants, c.Syzygies = c.symbols(spec.Invariants), c.symbols(spec.Syzygies)
	c.buildClock()
	c.buildGroup()
	if len(c.problems) == 0 {
		c.checkAngles()
		c.checkSymmetry()
	}
	if len(c.problems) == 0 && spec.Domain != nil {
		c.buildField()
	}
	return &c.System, c.problems
}

// add records a problem once, however many sites of a ring have it.
func (c *compilation) add(problem param.Problem) {
	same := func(p param.Problem) bool { return p.Message == problem.Message && slices.Equal(p.Path, problem.Path) }
	if !slices.ContainsFunc(c.problems, same) {
		c.problems = append(c.problems, problem)
	}
}

func (c *compilation) report(path []string, format string, args ...any) {
	c.add(ProblemAt(fmt.Sprintf(format, args...), path...))
}

// rules returns the equations or the map, with their key.
func (c *compilation) rules() (key string, rules param.Named[Formula]) {
	if c.Discrete {
		return "map", c.spec.Map
	}
	return "equations", c.spec.Equations
}

// rulePath returns the place of a variable's equation.
func (c *compilation) rulePath(variable int) []string {
	key, _ := c.rules()
	return []string{key, c.spec.Variables[variable/c.Names.ring.count()]}
}

func (c *compilation) buildEquations() {
	key, rules := c.rules()
	if len(rules) == 0 {
		return
	}
	for _, entry := range rules {
		if !slices.Contains(c.spec.Variables, entry.Name) {
			c.report([]string{key, entry.Name}, "there is an equation for %q, which is not a variable%s", entry.Name, param.Suggest(entry.Name, c.spec.Variables))
		}
	}
	for i, name := range c.spec.Variables {
		k := slices.IndexFunc(rules, func(e param.Entry[Formula]) bool { return e.Name == name })
		if k < 0 {
			c.report([]string{"variables", strconv.Itoa(i)}, "the variable %q has no equation; add one under %s", name, key)
			continue
		}
		if c.spec.Ring == 0 && c.spec.Domain == nil {
			c.Rates = append(c.Rates, rules[k].Value)
		}
		for site := range c.Names.ring.count() {
			built, err := c.Names.buildAt(site, rules[k].Value, c.find)
			c.Equations, c.Clocked = append(c.Equations, c.settle(built, err, key, name).Node), c.Clocked || built.Timed
		}
	}
}

package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/spectral"
)

type domainSpec struct {
	Length Formula `yaml:"length" required:"true" doc:"The period of the fields in x: a number, or a formula in the parameters."`
	Modes  Formula `yaml:"modes" required:"true" doc:"The highest Fourier mode that is kept, up to 4096: a number, or a formula in the parameters. A trajectory warns if it needs more."`
}

// placeName stands for the position on a domain.
const placeName = "x"

// modes is needed before any name is declared, so it can have only parameters in it.
func (d *domainSpec) modes(parameters param.Named[float64]) (int, []param.Problem) {
	path, g := []string{"domain", "modes"}, &expression.Graph{}
	n, err := g.Build(d.Modes.syntax, func(name string) (expression.Node, error) {
		if i := slices.IndexFunc(parameters, func(p param.Entry[float64]) bool { return p.Name == name }); i >= 0 {
			return g.Constant(parameters[i].Value), nil
		}
		return 0, fmt.Errorf("%q is not a parameter", name)
	})
	if err != nil {
		return 0, []param.Problem{problemIn(err, path...)}
	}
	modes, _ := g.Value(n)
	if modes != math.Trunc(modes) || modes < 1 || modes > spectral.MaxModes {
		return 0, []param.Problem{ProblemAt(fmt.Sprintf("modes is a whole number from 1 to the limit of %d, not %.10g", spectral.MaxModes, modes), path...)}
	}
	return int(modes), nil
}

func checkDomain(spec Spec) []param.Problem {
	switch {
	case spec.Domain == nil:
		return nil
	case len(spec.Variables) > spectral.MaxFields:
		return []param.Problem{param.Problemf("variables", "a domain carries up to the limit of %d fields, not %d", spectral.MaxFields, len(spec.Variables))}
	case spec.Ring > 0:
		return []param.Problem{param.Problemf("ring", "a system has a ring or a domain, not both")}
	case len(spec.Map) > 0:
		return []param.Problem{param.Problemf("map", "fields on a domain have equations, not a map")}
	case len(spec.Angles) > 0:
		return []param.Problem{param.Problemf("angles", "a field is a periodic function of x, and cannot be an angle; write its equation for the sine and the cosine")}
	}
	_, problems := spec.Domain.modes(spec.Parameters)
	return problems
}

// declareFields makes the Fourier coefficients the variables, and gives the fields their names.
func (c *compilation) declareFields() {
	names := &c.Names
	modes, _ := c.spec.Domain.modes(c.spec.Parameters)
	names.domain = &spectral.Formulas{Domain: spectral.Domain{Modes: modes, Fields: len(c.spec.Variables)}, Graph: names.Graph}
	names.fields = slices.Clone(c.spec.Variables)
	for _, field := range c.spec.Variables {
		for i := range 2 * (modes + 1) {
			symbol := Symbol{Name: field + []string{"_re_", "_im_"}[i%2] + strconv.Itoa(i/2), Node: names.Graph.Variable(len(c.Variables))}
			c.Variables, names.Symbols = append(c.Variables, symbol.Name), append(names.Symbols, symbol)
		}
	}
	for i, field := range c.spec.Variables {
		names.Symbols = append(names.Symbols, Symbol{Name: field, Node: names.Graph.Variable(names.domain.Jet(i, 0))})
	}
	for _, entry := range c.spec.Define {
		names.fields = append(names.fields, entry.Name)
	}
}

// onDomain returns what a name means on a domain, if it has a meaning there.
func (s Scope) onDomain(name string) (meaning string) {
	if s.domain == nil {
		return ""
	}
	if base, order := s.derivative(name); order > 0 {
		return "a derivative of " + base
	}
	if name == placeName {
		return "the position"
	}
	if slices.ContainsFunc(s.Symbols[:s.domain.Coefficients()], func(known Symbol) bool { return known.Name == name }) {
		return "a Fourier coefficient"
	}
	return ""
}

// derivative splits a name such as u_xx. Any other has order 0.
func (s Scope) derivative(name string) (base string, order int) {
	stem := strings.TrimRight(name, placeName)
	if base, ok := strings.CutSuffix(stem, "_"); ok && slices.Contains(s.fields, base) {
		return base, len(name) - len(stem)
	}
	return name, 0
}

// findDerivative is find for a name that may be that of a derivative.
func (s Scope) findDerivative(name string, find finder) (Symbol, error) {
	base, order := s.derivative(name)
	symbol, err := find(base)
	if stem, suffix, ok := strings.Cut(name, "_"); err != nil && ok && slices.Contains(s.fields, stem) && strings.Trim(suffix, "xyzt") == "" && order == 0 {
		return symbol, fmt.Errorf("%q is not known: a field has derivatives in x alone, as in %s_xx; for one in time, add a field that stands for it", name, stem)
	}
	if err == nil && order > 0 {
		symbol.Node, err = s.domain.Derivative(symbol.Node, order)
	}
	return symbol, err
}

// buildLength comes before any formula that has x in it.
func (c *compilation) buildLength() {
	path, d := []string{"domain", "length"}, c.Names.domain
	d.Length = 1
	built, err := c.Names.buildAt(0, c.spec.Domain.Length, c.find)
	switch length, constant := c.Names.Graph.Value(built.Node); {
	case err != nil && !strings.HasPrefix(err.Message, strconv.Quote(placeName)):
		c.add(problemIn(err, path...))
	case err != nil || !constant || !(length > 0 && length < math.Inf(1)):
		c.report(path, "the length is a positive number, or a formula in the parameters, and %s is not", c.spec.Domain.Length)
	default:
		d.Length = length
	}
	place := c.Names.Graph.Sum(d.Length/2, expression.Term{Weight: 1, Node: c.Names.Graph.Variable(d.Place())})
	c.Names.Symbols = append(c.Names.Symbols, Symbol{Name: placeName, Node: place})
}

// buildField analyses the equations of fields.
func (c *compilation) buildField() {
	d := c.Names.domain
	if len(c.Equations) == 0 {
		return
	}
	for i, rate := range c.Equations {
		if d.HasGlobals(rate) {
			c.report(c.rulePath(i), "an equation is a formula in the fields at one place; it cannot use a Fourier coefficient, nor an invariant, which is a mean over x")
			return
		}
	}
	c.field = spectral.NewEquation(*d, c.Equations, c.Clocked)
	if fault := c.field.CheckPosed(); fault != nil {
		c.report(c.rulePath(fault.Target), "%s", c.illPosed(fault))
	}
}

func (s *System) illPosed(fault *spectral.IllPosed) string {
	term := s.Names.fields[fault.Source]
	if fault.Order > 0 {
		term += "_" + strings.Repeat(placeName, fault.Order)
	}
	return fmt.Sprintf("the equation for %s is ill-posed: through its term in %s, %v, so more modes give another answer, not a better one; "+
		"check that term's sign, or add a higher derivative that damps short waves", s.Names.fields[fault.Target], term, fault)
}

// Domain returns that of a system of fields, or nil.
func (s *System) Domain() *spectral.Domain {
	if s.Names.domain == nil {
		return nil
	}
	return &s.Names.domain.Domain
}

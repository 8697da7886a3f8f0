package model

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/stages/internal/expression"
	"github.com/orbitrun/orbitrun/stages/internal/list"
)

// A definition is a named formula under one of the system's keys. On a ring, each
// one under define is there for every site.
type definition struct {
	key, name string
	site      int
	entry     param.Entry[Formula]
}

// timeName stands for the time, unless the system declares it.
const timeName = "t"

func (c *compilation) declareNames() {
	spec, names := &c.spec, &c.Names
	if names.ring.sites = spec.Ring; spec.Ring > 0 {
		names.ring.names = slices.Concat(spec.Variables, list.Make(len(spec.Define), func(i int) string { return spec.Define[i].Name }))
	}
	if spec.Ring > 0 || spec.Domain != nil {
		c.Extended = spec.Variables
	}
	if spec.Domain != nil {
		c.declareFields()
	}
	var declared []string
	declare := func(name string, path ...string) bool {
		spellings := append(list.Make(spec.Ring, func(site int) string { return names.ring.at(name, site) }), name)
		switch taken := slices.IndexFunc(spellings, func(s string) bool { return slices.Contains(declared, s) }); {
		case !expression.IsName(name):
			c.report(path, "%q cannot be used in an expression; a name is a letter followed by letters, digits and _", name)
		case expression.IsReserved(name):
			c.report(path, "%q has a meaning of its own in expressions; choose another name", name)
		case names.onDomain(name) != "":
			c.report(path, "on a domain, %q is %s; choose another name", name, names.onDomain(name))
		case taken >= 0:
			c.report(path, "the name %q is used twice in the system; choose another", spellings[taken])
		default:
			declared = append(declared, slices.Compact(spellings)...)
			return true
		}
		return false
	}
	for i, name := range spec.Variables {
		declare(name, "variables", strconv.Itoa(i))
		if spec.Domain != nil {
			continue
		}
		for site := range names.ring.count() {
			symbol := Symbol{Name: names.ring.at(name, site), Node: names.Graph.Variable(len(c.Variables))}
			c.Variables, names.Symbols = append(c.Variables, symbol.Name), append(names.Symbols, symbol)
		}
	}
	for _, entry := range spec.Parameters {
		declare(entry.Name, "parameters", entry.Name)
		names.Symbols = append(names.Symbols, Symbol{Name: entry.Name, Node: names.Graph.Constant(entry.Value)})
	}
	for _, entry := range spec.Define {
		if declare(entry.Name, "define", entry.Name) {
			for site := range names.ring.count() {
				c.pending = append(c.pending, definition{"define", names.ring.at(entry.Name, site), site, entry})
			}
		}
	}
	for i, entries := range []param.Named[Formula]{spec.Invariants, spec.Syzygies} {
		key := []string{"invariants", "syzygies"}[i]
		for _, entry := range entries {
			// An invariant may simply repeat a name, as in r: r.
			alias := entry.Value.String() == entry.Name && slices.Contains(declared, entry.Name)
			if !alias && declare(entry.Name, key, entry.Name) {
				c.pending = append(c.pending, definition{key, entry.Name, 0, entry})
			}
		}
	}
	if !slices.Contains(declared, timeName) {
		names.Symbols = append(names.Symbols, Symbol{timeName, names.Graph.Variable(len(c.Variables)), true})
	}
}

// find resolves a name, and builds its definition if this is its first use.
func (c *compilation) find(name string) (Symbol, error) {
	if i := slices.IndexFunc(c.Names.Symbols, func(s Symbol) bool { return s.Name == name }); i >= 0 {
		return c.Names.Symbols[i], nil
	}
	i := slices.IndexFunc(c.pending, func(d definition) bool { return d.name == name })
	if i < 0 {
		return Symbol{}, c.Names.unknown(name, list.Make(len(c.pending), func(i int) string { return c.pending[i].entry.Name }))
	}
	d := c.pending[i]
	if first := slices.Index(c.building, d.entry.Name); first >= 0 {
		return Symbol{}, fmt.Errorf("%q is defined by itself: %s → %s", d.entry.Name, strings.Join(c.building[first:], " → "), d.entry.Name)
	}
	c.building = append(c.building, d.entry.Name)
	build := c.Names.buildMean
	if d.key == "define" {
		build = func(f Formula, find finder) (Symbol, *expression.Error) { return c.Names.buildAt(d.site, f, find) }
	}
	built, err := build(d.entry.Value, c.find)
	built = c.settle(built, err, d.key, d.entry.Name)
	built.Name, c.building = name, c.building[:len(c.building)-1]
	c.Names.Symbols = append(c.Names.Symbols, built)
	return built, nil
}

// settle records the fault of a formula at a path, if it has one. A variable then
// stands in for it, so that no later division by it is reported.
func (c *compilation) settle(built Symbol, err *expression.Error, path ...string) Symbol {
	if err != nil {
		c.add(problemIn(err, path...))
		built.Node = c.Names.Graph.Variable(0)
	}
	return built
}

// symbols returns the symbols of named formulas that have been built.
func (c *compilation) symbols(entries param.Named[Formula]) []Symbol {
	return list.Make(len(entries), func(i int) Symbol {
		symbol, err := c.find(entries[i].Name)
		if err != nil || slices.Contains(c.Names.fields, symbol.Name) { // It repeats the name of something that extends in space.
			symbol, _ = c.Names.buildMean(entries[i].Value, c.find)
		}
		symbol.Name = entries[i].Name
		return symbol
	})
}

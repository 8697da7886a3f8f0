package experiment

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// baseVariant is the one variant of an experiment that lists none.
const baseVariant = "base"

type variant struct {
	name      string
	overrides []override
}

// readVariants reads the selected variants, and checks the names of all.
func (e *Experiment) readVariants(root *yamldoc.Node, faults *fault.List) {
	all, _ := mappingUnder(root, "variants", "a mapping from names to overrides", faults)
	if len(all.Pairs) > MaxVariants {
		faults.Addf(all.Place, "%d variants are more than the limit of %d; use a sweep", len(all.Pairs), MaxVariants)
		return
	}
	if len(all.Pairs) == 0 {
		all = all.With(yamldoc.Pair{Key: baseVariant, Place: all.Place, Value: &yamldoc.Node{Form: yamldoc.Null}})
	}
	checkNames(all, "variant", variantNameFlaw, faults)
	for _, name := range e.options.Variants {
		if _, exists := all.Find(name); !exists {
			faults.Unknown(fault.Place{File: "--variant"}, e.File+" has no variant", name, all.Keys())
		}
	}
	for _, p := range all.Pairs {
		if len(e.options.Variants) == 0 || slices.Contains(e.options.Variants, p.Key) {
			overrides, _ := mappingOf(p, "variant "+fault.Quote(p.Key), "a mapping from paths to values", faults)
			e.variants = append(e.variants, variant{p.Key, e.readOverrides(overrides, faults)})
			e.Variants = append(e.Variants, p.Key)
		}
	}
}

// readSets reads the --set options. A later one wins over an earlier one.
func (e *Experiment) readSets(faults *fault.List) {
	for _, set := range e.options.Sets {
		at := fault.Place{File: "--set " + strings.Trim(fault.Quote(set), `"`)}
		path, text, found := strings.Cut(set, "=")
		if !found || !utf8.ValidString(set) {
			faults.Addf(at, "an override must be PATH=VALUE, in UTF-8, such as STAGE.PARAMETER=12")
			continue
		}
		value := yamldoc.ParseValue(at.File, text, faults)
		if value == nil {
			continue
		}
		if value.Blank() {
			// An unset shell variable must not pass for a request for the default.
			faults.Addf(at, "there is no value after the =; write one, or null for the default")
			continue
		}
		mapping := &yamldoc.Node{Form: yamldoc.Mapping, Pairs: []yamldoc.Pair{{Key: strings.TrimSpace(path), Place: at, Value: value}}}
		e.sets = append(e.sets, e.readOverrides(mapping, faults)...)
	}
}

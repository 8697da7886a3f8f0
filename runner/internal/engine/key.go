package engine

import (
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

func systemKey(code digest.Key, c *experiment.Case) digest.Key {
	return addSettings(digest.For("system", code.String()), c.Settings).Key()
}

// stageKey is given the hash of each stage of the case by its index.
func stageKey(system digest.Key, s *experiment.Stage, hash func(stage int) string) digest.Key {
	recipe := addSettings(digest.For("stage", system.String(), s.Kind.Identity()), s.Settings)
	for _, sources := range s.Inputs {
		recipe = recipe.Count(len(sources))
		for _, source := range sources {
			recipe = recipe.Add(hash(source))
		}
	}
	return recipe.Key()
}

// Lineage identifies a stage by all that leads to it. Unlike its key, which holds
// the hashes of its inputs, it is known before they are computed.
func (s *Stage) Lineage() digest.Key {
	s.traced.Do(func() {
		s.lineage = stageKey(s.Case.System, s.Stage, func(i int) string { return s.Case.all[i].Lineage().String() })
	})
	return s.lineage
}

func addSettings(recipe digest.Recipe, settings []outcome.Setting) digest.Recipe {
	recipe = recipe.Count(len(settings))
	for _, s := range settings {
		recipe = recipe.Add(s.Path, s.Value)
	}
	return recipe
}

// Current reports whether a record holds a result for every stage of a case as it
// is now, and for no other stage.
func Current(code digest.Key, c *experiment.Case, record manifest.Record) bool {
	system := systemKey(code, c)
	hashes := make([]string, len(c.Stages))
	for i, s := range c.Stages {
		recorded, _ := record.Stage(s.ID)
		if recorded.Hash == "" || recorded.Key != stageKey(system, s, func(i int) string { return hashes[i] }).String() {
			return false
		}
		hashes[i] = recorded.Hash
	}
	return len(record.Stages) == len(c.Stages)
}

package cli

import (
	"context"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

// work is what the cache lacks of an experiment, and what it has.
type work struct {
	cases []dueCase
	// missing holds the lineages of the stages without a result.
	missing map[string]bool
	// cached holds the keys of the others, in any case.
	cached map[digest.Key]bool
}

// A dueCase is one that is not wholly cached.
type dueCase struct {
	index    int
	lineages []string
	system   digest.Key
	results  []digest.Key
}

func findWork(ctx context.Context, x *experiment.Experiment, config engine.Config) (work, error) {
	config.Plan = true
	w := work{missing: map[string]bool{}, cached: map[digest.Key]bool{}}
	err := engine.New(ctx, x, config).Evaluate(everyCase(x), engine.Hooks{Case: func(c *engine.Evaluation) error {
		due := dueCase{index: c.Index, system: c.System}
		for _, s := range c.Stages {
			if s.HasResult() {
				w.cached[s.Key()], due.results = true, append(due.results, s.Key())
			} else {
				lineage := s.Lineage().String()
				w.missing[lineage], due.lineages = true, append(due.lineages, lineage)
			}
		}
		if len(due.lineages) > 0 {
			w.cases = append(w.cases, due)
		}
		return nil
	}})
	return w, err
}

// overlaps reports whether tasks with these lineages compute something that is missing.
func (w work) overlaps(tasks [][]string) bool {
	return slices.ContainsFunc(slices.Concat(tasks...), func(lineage string) bool { return w.missing[lineage] })
}

// A seed names what the cache has for a batch's tasks.
type seed struct{ results, systems []digest.Key }

// load shares some of the cases out among tasks.
func (w work) load(order slurm.Order, cases []dueCase, perTask int) (load slurm.Load, s seed) {
	seen := map[digest.Key]bool{}
	add := func(list *[]digest.Key, keys ...digest.Key) {
		for _, key := range keys {
			if !seen[key] {
				seen[key], *list = true, append(*list, key)
			}
		}
	}
	load.Order = order
	for task := range slices.Chunk(cases, perTask) {
		var indices []int
		var lineages []string
		for _, c := range task {
			indices, lineages = append(indices, c.index), append(lineages, c.lineages...)
			add(&s.systems, c.system)
			add(&s.results, c.results...)
		}
		load.Order.Tasks, load.Keys.Tasks = append(load.Order.Tasks, indices), append(load.Keys.Tasks, lineages)
	}
	for key := range w.cached {
		load.Keys.Cached = append(load.Keys.Cached, key.String())
	}
	return load, s
}

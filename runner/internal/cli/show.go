package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

func (p *program) showCommand() *cobra.Command {
	var f viewFlags
	command := &cobra.Command{
		Use:   "show FILE STAGE[.TABLE]",
		Short: "Print one stage's table",
		Long: `Show prints a stage's first table, or the one named after a dot, computing only
what that needs. If the variants' tables differ it prints each; in CSV and JSON they
become one table, with the variant in its first column.
` + exitHelp,
		Example: `  orbitrun show two-mode.yaml cycles --variant complete
  orbitrun show two-mode.yaml averages --format latex --run yesterday`,
		Args:              operands(2, anExperiment, "the id of a stage"),
		ValidArgsFunction: p.completeStages,
		RunE:              action(func(ctx context.Context, args []string) error { return p.show(ctx, args[0], args[1], f) }),
	}
	p.addViewFlags(command, &f, "show a past `RUN`: "+runReferences)
	return command
}

func (p *program) show(ctx context.Context, path, target string, f viewFlags) error {
	format, err := f.tableFormat()
	if err != nil {
		return err
	}
	stage, table, _ := strings.Cut(target, ".")
	if len(f.runs) > 0 {
		if len(f.runs) > 1 || len(f.Sets) > 0 {
			return refusef("show takes one --run, and no --set with it; compare takes several")
		}
		x, err := p.loadWith(path, experiment.Options{})
		if err != nil {
			return err
		}
		return p.withExistingCache(ctx, cache.Options{ReadOnly: true}, func(c *cache.Cache) error {
			_, cases, err := p.pastCases(c, x, f.runs[0], f)
			if err != nil {
				return err
			}
			return p.printStage(cases, stage, table, format)
		})
	}
	x, err := p.load(path, f.runFlags)
	if err != nil {
		return err
	}
	if err := checkStage(stage, stageIDs(x)); err != nil {
		return err
	}
	return p.withEngine(ctx, cache.Options{Create: true}, f.jobs, func(config engine.Config) error {
		config.Goal = stage
		return p.persevere(func() error {
			cases, err := p.presentCases(ctx, x, config, f, new(tally))
			if err != nil {
				return err
			}
			return p.printStage(cases, stage, table, format)
		})
	})
}

func checkStage(id string, ids []string) error {
	if slices.Contains(ids, id) {
		return nil
	}
	return refusef("there is no stage %q%s", id, param.Suggest(id, ids))
}

func idsIn(cases []outcome.Result) (ids []string) {
	for _, c := range cases {
		for _, s := range c.Stages {
			if !slices.Contains(ids, s.ID) {
				ids = append(ids, s.ID)
			}
		}
	}
	return ids
}

// printStage prints the table of each case that has one, and fails if any has not.
func (p *program) printStage(cases []outcome.Result, id, name string, format tabular.Format) error {
	if err := checkStage(id, idsIn(cases)); err != nil {
		return err
	}
	var tables []view.Table
	var variants, keys []string
	var missing error
	for _, c := range cases {
		s := c.Stages[slices.IndexFunc(c.Stages, func(s outcome.Stage) bool { return s.ID == id })]
		if !graph.Finished(s) {
			missing = cmp.Or(missing, fmt.Errorf("stage %q has no result in variant %q: %s", id, c.Variant, s.Reason))
			continue
		}
		t, err := namedTable(s, name)
		if err != nil {
			return err
		}
		tables, variants, keys = append(tables, t), append(variants, c.Variant), append(keys, s.Key)
	}
	switch {
	case len(tables) == 0:
	case missing == nil && len(slices.Compact(keys)) == 1:
		tables = tables[:1]
	case format == tabular.CSV || format == tabular.JSON:
		stacked, err := stack(tables, variants)
		if err != nil {
			return err
		}
		tables = []view.Table{stacked}
	default:
		for i := range tables {
			tables[i].Title = strings.TrimSuffix(variants[i]+": "+tables[i].Title, ": ")
		}
		tables = gatherRemarks(tables, variants)
	}
	for i, t := range tables {
		if err := cmp.Or(p.printf("%s", strings.Repeat("\n", min(i, 1))), tabular.Write(p.stdout, t, format)); err != nil {
			return cmp.Or(missing, err)
		}
	}
	return missing
}

func namedTable(s outcome.Stage, name string) (view.Table, error) {
	tables, err := graph.Tables(s)
	if err != nil {
		return view.Table{}, err
	}
	var names []string
	for _, t := range tables {
		if name == "" || t.Name == name {
			return t, nil
		} else if t.Name != "" {
			names = append(names, t.Name)
		}
	}
	if name == "" {
		return view.Table{}, refusef("stage %q has no table", s.ID)
	}
	return view.Table{}, refusef("stage %q has no table %q%s", s.ID, name, param.Suggest(name, names))
}

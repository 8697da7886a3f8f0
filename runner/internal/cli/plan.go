package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
)

func (p *program) planCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "plan FILE",
		Short: "Say what would run, and why",
		Long: `Plan says which stages are cached and which are pending. It takes the flags of run,
computes nothing, and writes nothing. A stage after a pending one is pending too,
though it will stay cached if its input comes out the same.`,
		Example: `  orbitrun plan two-mode.yaml --set words.max_length=14`,
		Args:    operands(1, anExperiment),
		RunE:    action(func(ctx context.Context, args []string) error { return p.plan(ctx, args[0], f) }),
	}
	p.addRunFlags(command, &f, "the `DIR` that run would write to; it makes no difference to the plan")
	// Nor does the place where the work would be done.
	var cluster clusterFlags
	addClusterFlags(command, &cluster)
	cluster.slurmOnly.VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
	return command
}

func (p *program) plan(ctx context.Context, path string, f runFlags) error {
	x, err := p.load(path, f)
	if err != nil {
		return err
	}
	return p.withEngine(ctx, cache.Options{ReadOnly: true}, f.jobs, func(config engine.Config) error { return p.printPlan(ctx, x, config, f) })
}

func (p *program) printPlan(ctx context.Context, x *experiment.Experiment, config engine.Config, f runFlags) error {
	var records manifest.Spool
	defer records.Close()
	config.Plan = true
	err := engine.New(ctx, x, config).Evaluate(everyCase(x), engine.Hooks{Case: func(c *engine.Evaluation) error { return records.Add(c.Record()) }})
	if err != nil {
		return err
	}
	if f.json {
		return writeStages(p.stdout, &records)
	}
	list, pending := newListing("variant", "stage", "kind", "status", "why"), 0
	err = records.Each(func(c manifest.Record) error {
		for _, s := range c.Stages {
			list.add(c.Label(), s.ID, s.Kind, string(s.Status), s.Reason)
			if s.Status == outcome.Pending {
				pending++
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	list.Notes = []string{"Nothing to do."}
	if pending > 0 {
		list.Notes = []string{fmt.Sprintf("%d of %s to run, at most.", pending, count(list.Len(), "stage"))}
	}
	return tabular.Write(p.stdout, list.Table, tabular.Text)
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

func (p *program) collectCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "collect [FILE]",
		Short: "Take in the results of jobs that were left with Slurm",
		Long: `Collect waits for the jobs that run --executor slurm submitted for this cache, all of
them or those of one file. It merges their results and finishes each run as it was
submitted, even if the file has changed since. It submits nothing.
` + exitHelp,
		Example: `  orbitrun run sweep.yaml --executor slurm --detach
  orbitrun collect`,
		Args:              operands(0, anExperiment),
		ValidArgsFunction: completeExperiments,
		RunE:              action(func(ctx context.Context, args []string) error { return p.collect(ctx, args, asJSON) }),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each run instead of text")
	return command
}

func (p *program) collect(ctx context.Context, paths []string, asJSON bool) error {
	batches, err := slurm.Outstanding(slurm.Root(p.cachePath))
	if err != nil {
		return err
	}
	for _, path := range paths {
		if path, err = filepath.Abs(path); err != nil {
			return err
		}
		batches = slices.DeleteFunc(batches, func(b *slurm.Batch) bool { return b.Path != path })
	}
	if len(batches) == 0 {
		return refusef("there are no jobs to collect for the cache %s", p.cachePath)
	}
	return p.withEngine(ctx, cache.Options{Create: true}, runtime.GOMAXPROCS(0), func(config engine.Config) (err error) {
		for _, b := range batches {
			if ctx.Err() == nil {
				err = errors.Join(err, p.collectBatch(ctx, b, config, asJSON))
			}
		}
		return errors.Join(err, ctx.Err())
	})
}

func (p *program) collectBatch(ctx context.Context, b *slurm.Batch, config engine.Config, asJSON bool) error {
	if b.Code != config.Code.String() {
		return fmt.Errorf("the jobs for %s run other code than this orbitrun's; collect them with their own: %s collect", b.Path, b.Program())
	}
	x, err := p.restore(b)
	if err != nil {
		return err
	}
	x.File = b.Path
	var harvest slurm.Harvest
	if err := p.await(ctx, b, config.Cache, &harvest); err != nil {
		return err
	}
	config.Delegate = harvest.Fate
	f := runFlags{Options: experiment.Options{Variants: b.Variants, Sets: b.Sets}, out: b.Out, noReport: b.NoReport, json: asJSON}
	return p.run(ctx, x, config, f, p.stdout)
}

func (p *program) restore(b *slurm.Batch) (*experiment.Experiment, error) {
	snapshot, err := b.Snapshot()
	if err != nil {
		return nil, err
	}
	return experiment.Restore(p.registry, snapshot)
}

package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

func (p *program) gcCommand() *cobra.Command {
	var dryRun bool
	var keep int
	command := &cobra.Command{
		Use:   "gc",
		Short: "Free the space of old results",
		Long: `Gc keeps, for each variant of each experiment in the cache, the latest run, the latest
with no failure, and any later one that was cut short. It removes the other runs from
the history, with every result that only they used. It spares what Slurm jobs that
are not yet collected rely on.`,
		Example: `  orbitrun gc --dry-run
  orbitrun gc --keep 5`,
		Args: operands(0),
		RunE: action(func(ctx context.Context, _ []string) error { return p.gc(ctx, keep, dryRun) }),
	}
	command.Flags().BoolVar(&dryRun, "dry-run", false, "say what would be removed, and remove nothing")
	command.Flags().IntVar(&keep, "keep", 1, "keep the latest `N` runs of each variant")
	return command
}

func (p *program) gc(ctx context.Context, keep int, dryRun bool) error {
	if keep < 1 {
		return refusef("--keep must be at least 1; to keep nothing, delete the cache")
	}
	var garbage cache.Garbage
	err := p.withExistingCache(ctx, cache.Options{ReadOnly: dryRun}, func(c *cache.Cache) (err error) {
		spared, unlock, err := p.awaitedResults(ctx, !dryRun)
		if err != nil {
			return err
		}
		defer unlock()
		garbage, err = c.Collect(keep, spared...)
		return err
	})
	if err != nil {
		return err
	}
	verb := "Removed"
	if dryRun {
		verb = "Would remove"
	}
	return p.printf("%s %s, %s, %s of cycles and %s: %.1f MB.\n", verb, count(garbage.Runs, "run"), count(garbage.Results, "result"),
		count(garbage.Packs, "pack"), count(garbage.Drawings, "drawing"), float64(garbage.Bytes)/1e6)
}

// awaitedResults returns the keys that outstanding batches count on finding in the
// cache. If hold is set, no batch is submitted or collected until unlock is called.
func (p *program) awaitedResults(ctx context.Context, hold bool) (keys []string, unlock func(), err error) {
	root := slurm.Root(p.cachePath)
	unlock = func() {}
	if _, err := os.Stat(root); err == nil && hold {
		if unlock, err = slurm.Lock(ctx, root); err != nil {
			return nil, nil, err
		}
	}
	batches, err := slurm.Outstanding(root)
	for i := 0; i < len(batches) && err == nil; i++ {
		var own slurm.Keys
		own, err = batches[i].Keys()
		keys = append(keys, own.Cached...)
	}
	if err != nil {
		unlock()
	}
	return keys, unlock, err
}

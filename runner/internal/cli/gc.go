package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
)

func (p *program) gcCommand() *cobra.Command {
	var dryRun bool
	var keep int
	command := &cobra.Command{
		Use:   "gc",
		Short: "Free the space of old results",
		Long: `Gc keeps, for each variant of each experiment in the cache, the latest run, the latest
with no failure, and any later one that was cut short. It removes the other runs from
the history, with every result that only they used.`,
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
		garbage, err = c.Collect(keep)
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

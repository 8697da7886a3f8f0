package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
)

func (p *program) mergeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "merge OTHER...",
		Short: "Take in other caches",
		Long: `Merge copies into the cache the results, cycles, figures and history that it lacks,
checking each against its hash. Where both caches have a result, ours stays. The other
caches are not changed. The exit status is 1 if one of them had damaged entries.`,
		Example: `  orbitrun merge colleague/cache.db`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("merge needs the path of another cache")
			}
			return nil
		},
		RunE: action(func(ctx context.Context, paths []string) (err error) {
			for _, path := range paths {
				// A writer that came in between has made a WAL, which lets the next try take locks.
				const mostTries = 5
				failure := p.merge(ctx, path)
				for try := 1; try < mostTries && errors.Is(failure, cache.ErrMoving); try++ {
					time.Sleep(time.Duration(try) * 50 * time.Millisecond)
					failure = p.merge(ctx, path)
				}
				err = errors.Join(err, failure)
			}
			return err
		}),
	}
}

func (p *program) merge(ctx context.Context, path string) error {
	theirs, theirErr := os.Stat(path)
	if ours, err := os.Stat(p.cachePath); err == nil && theirErr == nil && os.SameFile(ours, theirs) {
		return refusef("%s is the cache itself; name the one to merge into with --cache", path)
	}
	other, err := cache.Open(ctx, path, cache.Options{ReadOnly: true})
	if errors.Is(err, cache.ErrAbsent) {
		return refusef("there is no cache at %s", path)
	} else if err != nil {
		return refuse(err)
	}
	var merged cache.Merged
	err = p.withCache(ctx, cache.Options{Create: true}, func(c *cache.Cache) (err error) {
		merged, err = c.Merge(other)
		return err
	})
	if err := errors.Join(err, other.Close()); err != nil {
		return err
	}
	if merged.Conflicts > 0 {
		p.Log.Warn().Msgf("%s has other bits for %s, as another processor may give; ours stay, and orbitrun verify --cache can check theirs",
			path, count(merged.Conflicts, "result"))
	}
	err = p.printf("Took in %s, %s of cycles, %s and %s from %s.\n", count(merged.Results, "result"),
		count(merged.Packs, "pack"), count(merged.Drawings, "drawing"), count(merged.Runs, "run"), path)
	if merged.Damaged > 0 {
		return fmt.Errorf("left out %s of %s", count(merged.Damaged, "damaged part"), path)
	}
	return err
}

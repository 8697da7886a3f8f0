package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rs/zerolog"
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
	batches, err := p.outstanding(ctx)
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
			if ctx.Err() == nil && b.Code == p.wholeCode(config) {
				err = errors.Join(err, p.collectBatch(ctx, b, config, asJSON))
			}
		}
		for i, b := range batches {
			kin := func(o *slurm.Batch) bool { return o.Code == b.Code && o.Path == b.Path }
			if ctx.Err() == nil && b.Code != p.wholeCode(config) && slices.IndexFunc(batches, kin) == i {
				group := slices.DeleteFunc(slices.Clone(batches), func(o *slurm.Batch) bool { return !kin(o) })
				err = errors.Join(err, p.handOver(ctx, group, config, asJSON))
			}
		}
		return errors.Join(err, ctx.Err())
	})
}

// outstanding lists the cache's batches, once any submission in progress has ended.
func (p *program) outstanding(ctx context.Context) ([]*slurm.Batch, error) {
	root := slurm.Root(p.cachePath)
	if _, err := os.Stat(root); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	unlock, err := slurm.Lock(ctx, root)
	if err != nil {
		return nil, err
	}
	defer unlock()
	return slurm.Outstanding(root)
}

func (p *program) collectBatch(ctx context.Context, b *slurm.Batch, config engine.Config, asJSON bool) error {
	x, err := p.restore(b)
	if errors.Is(err, fs.ErrNotExist) {
		p.Log.Info().Strs("jobs", b.Jobs).Msg("another process has collected these jobs")
		return nil
	} else if err != nil {
		return err
	}
	x.File = b.Path
	d := &dispatch{program: p, experiment: x, config: config, order: b.Order, collecting: b}
	batches, err := d.needed(ctx)
	if err != nil {
		return err
	}
	if err := d.await(ctx, batches); err != nil {
		return err
	}
	if b.Sent() == 0 {
		return fmt.Errorf("the jobs for %s never reached Slurm; run again to submit them", b.Path)
	}
	config.Delegate = d.harvest.Fate
	f := runFlags{Options: experiment.Options{Variants: b.Variants, Sets: b.Sets}, out: b.Out, noReport: b.NoReport, json: asJSON}
	return p.run(ctx, x, config, f, p.stdout)
}

// handOver collects one file's batches from another build, whose results only that
// build can read. They are waited for and merged here, and its copy finishes the run.
func (p *program) handOver(ctx context.Context, batches []*slurm.Batch, config engine.Config, asJSON bool) error {
	b := batches[0]
	d := &dispatch{program: p, config: config, order: b.Order, handingOver: true}
	if err := d.await(ctx, batches); err != nil {
		return err
	}
	args := []string{"collect", b.Path, "--cache=" + p.cachePath}
	if !b.IsOwn() {
		return fmt.Errorf("the jobs for %s are another user's, and ran another build; if you trust it, run: %s %s", b.Path, b.Program(), strings.Join(args, " "))
	}
	for flag, set := range map[string]bool{"--json": asJSON, "--log-json": p.logJSON, "--quiet": p.Log.GetLevel() > zerolog.InfoLevel} {
		if set {
			args = append(args, flag)
		}
	}
	p.Log.Info().Str("program", b.Program()).Msg("these jobs ran another build, which now finishes their run")
	own := exec.Command(b.Program(), args...)
	own.Env, own.Stdout, own.Stderr = slurm.Unfiltered(os.Environ()), p.stdout, os.Stderr
	if err := own.Run(); err != nil {
		return fmt.Errorf("finishing the run of %s with the build that submitted it: %w", b.Path, err)
	}
	return nil
}

func (p *program) restore(b *slurm.Batch) (*experiment.Experiment, error) {
	snapshot, err := b.Snapshot()
	if err != nil {
		return nil, err
	}
	return experiment.Restore(p.registry, snapshot)
}

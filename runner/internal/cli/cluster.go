package cli

import (
	"bytes"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/slurm"
)

// clusterFlags are the flags that send a run to Slurm.
type clusterFlags struct {
	slurm.Options
	executor     string
	casesPerTask int
	detach       bool
	// slurmOnly holds all of them but --executor.
	slurmOnly *pflag.FlagSet
}

func addClusterFlags(command *cobra.Command, f *clusterFlags) {
	f.slurmOnly = pflag.NewFlagSet("slurm", pflag.ContinueOnError)
	flags := f.slurmOnly
	flags.StringVar(&f.Partition, "partition", "", "Slurm: the partition's `NAME`")
	flags.StringVar(&f.Account, "account", "", "Slurm: the account's `NAME`")
	flags.StringVar(&f.Time, "time", "", "Slurm: the time `LIMIT` of each task, such as 30 or 2:00:00")
	flags.StringVar(&f.Memory, "mem", "", "Slurm: the memory `SIZE` of each task, such as 2G")
	flags.IntVar(&f.CPUs, "cpus-per-task", 0, "Slurm: give each task `N` processors")
	flags.IntVar(&f.casesPerTask, "cases-per-task", 1, "Slurm: give each task `N` variants or points")
	flags.StringArrayVar(&f.Extra, "sbatch", nil, "Slurm: pass an `OPTION` to sbatch, as in --sbatch=--qos=long (repeatable)")
	flags.BoolVar(&f.detach, "detach", false, "Slurm: submit and exit; orbitrun collect takes in the results")
	command.Flags().AddFlagSet(flags)
	command.Flags().StringVar(&f.executor, "executor", "local", "`WHERE` to compute: local or slurm")
	_ = command.RegisterFlagCompletionFunc("executor", completeWith("local", "slurm"))
}

func (f clusterFlags) check() (err error) {
	switch f.executor {
	case "local":
		f.slurmOnly.VisitAll(func(flag *pflag.Flag) {
			if flag.Changed {
				err = refusef("--%s needs --executor slurm", flag.Name)
			}
		})
		return err
	case "slurm":
		if f.casesPerTask < 1 || f.CPUs < 0 {
			return refusef("--cases-per-task and --cpus-per-task must be at least 1")
		}
		if i := slices.IndexFunc(f.Extra, func(option string) bool { return !strings.HasPrefix(option, "-") }); i >= 0 {
			return refusef("--sbatch takes an option with its value, such as --sbatch=--qos=long, not %q", f.Extra[i])
		}
		return nil
	}
	return refusef("--executor must be local or slurm, not %q", f.executor)
}

// runOnCluster is run, with what is not in the cache computed by Slurm.
func (p *program) runOnCluster(ctx context.Context, x *experiment.Experiment, config engine.Config, f runFlags, cluster clusterFlags) error {
	var harvest slurm.Harvest
	batch, err := p.resumeOrSubmit(ctx, x, config, f, cluster, &harvest)
	switch {
	case err != nil:
		return err
	case batch != nil && cluster.detach:
		p.Log.Info().Msg("the jobs go on without this process; to take in their results: orbitrun collect")
		if f.json {
			return p.printPlan(ctx, x, config, f)
		}
		return nil
	case batch != nil:
		if err := p.await(ctx, batch, config.Cache, &harvest); err != nil {
			return err
		}
	}
	config.Delegate = harvest.Fate
	return p.run(ctx, x, config, f, p.stdout)
}

// resumeOrSubmit returns the batch to wait for, or nil if everything is cached.
// It first collects the file's batches that are over, even those from before an
// edit, whose results may still serve.
func (p *program) resumeOrSubmit(ctx context.Context, x *experiment.Experiment, config engine.Config, f runFlags, cluster clusterFlags,
	harvest *slurm.Harvest,
) (*slurm.Batch, error) {
	path, pathErr := filepath.Abs(x.File)
	out, outErr := filepath.Abs(f.outDir(x))
	if err := errors.Join(pathErr, outErr); err != nil {
		return nil, err
	}
	root := slurm.Root(p.cachePath)
	unlock, err := slurm.Lock(root)
	if err != nil {
		return nil, err
	}
	defer unlock()
	batches, err := slurm.Outstanding(root)
	if err != nil {
		return nil, err
	}
	for _, b := range slices.DeleteFunc(batches, func(b *slurm.Batch) bool { return b.Path != path }) {
		progress, err := b.Poll()
		if err != nil {
			return nil, err
		}
		if snapshot, _ := b.Snapshot(); progress.Over() {
			if err := p.harvest(ctx, b, config.Cache, harvest); err != nil {
				return nil, err
			}
		} else if bytes.Equal(snapshot, x.Snapshot()) && b.Code == config.Code.String() {
			p.Log.Info().Strs("jobs", b.Jobs).Msg("these jobs were submitted earlier, and are not over")
			return b, nil
		}
	}
	work, err := findWork(ctx, x, config)
	if err != nil || len(work.cases) == 0 {
		return nil, err
	}
	order := slurm.Order{
		Path: path, Out: out, Sets: f.Sets, Variants: f.Variants, NoReport: f.noReport, Code: config.Code.String(),
		Tasks: slices.Collect(slices.Chunk(work.cases, cluster.casesPerTask)),
	}
	b, err := slurm.Submit(ctx, root, order, x.Snapshot(), func(path string) error {
		seed, err := cache.Open(ctx, path, cache.Options{Create: true})
		if err != nil {
			return err
		}
		return errors.Join(seed.Seed(config.Cache, work.results, work.systems), seed.Close())
	}, cluster.Options)
	if err != nil {
		return nil, refuse(err)
	}
	p.Log.Info().Strs("jobs", b.Jobs).Msgf("submitted %s, for %d of %d variants and points", count(len(b.Tasks), "task"), len(work.cases), x.Len())
	return b, nil
}

// work is the cases that are not wholly cached, and what the cache has for them.
type work struct {
	cases            []int
	results, systems []digest.Key
}

func findWork(ctx context.Context, x *experiment.Experiment, config engine.Config) (w work, err error) {
	config.Plan = true
	seen := map[digest.Key]bool{}
	add := func(keys *[]digest.Key, key digest.Key) {
		if !seen[key] {
			seen[key], *keys = true, append(*keys, key)
		}
	}
	err = engine.New(ctx, x, config).Evaluate(everyCase(x), engine.Hooks{Case: func(c *engine.Case) error {
		if !slices.ContainsFunc(c.Stages, func(s *engine.Stage) bool { return !s.HasResult() }) {
			return nil
		}
		w.cases = append(w.cases, c.Index)
		add(&w.systems, c.System)
		for _, s := range c.Stages {
			if s.HasResult() {
				add(&w.results, s.Key())
			}
		}
		return nil
	}})
	return w, err
}

// await waits for a batch, and collects it. Ctrl-C cancels it.
func (p *program) await(ctx context.Context, b *slurm.Batch, c *cache.Cache, harvest *slurm.Harvest) error {
	var latest atomic.Pointer[slurm.Progress]
	latest.Store(&slurm.Progress{Total: len(b.Tasks)})
	stop := p.Follow("tasks", func() (int, int, string) {
		progress := latest.Load()
		return progress.Done, progress.Total, progress.String()
	})
	var told time.Time
	err := b.Wait(ctx, func(progress slurm.Progress) {
		if before := latest.Swap(&progress); progress.Done != before.Done || time.Since(told) > time.Minute {
			told = time.Now()
			p.Log.Info().Msgf("tasks: %d over, %s", progress.Done, progress)
		}
	})
	stop()
	if errors.Is(err, errCtrlC) {
		if err := b.Cancel(); err != nil {
			p.Log.Error().Strs("jobs", b.Jobs).Msg("cannot cancel the jobs: " + err.Error())
		} else {
			p.Log.Info().Strs("jobs", b.Jobs).Msg("cancelled the jobs")
		}
	}
	if err != nil {
		return err
	}
	unlock, err := slurm.Lock(slurm.Root(p.cachePath))
	if err != nil {
		return err
	}
	defer unlock()
	return p.harvest(ctx, b, c, harvest)
}

func (p *program) harvest(ctx context.Context, b *slurm.Batch, c *cache.Cache, harvest *slurm.Harvest) error {
	const mostTold = 20
	harvest.Troubles = nil
	err := b.Collect(ctx, c, harvest)
	for _, trouble := range harvest.Troubles[:min(mostTold, len(harvest.Troubles))] {
		p.Log.Warn().Msg(trouble)
	}
	if more := len(harvest.Troubles) - mostTold; more > 0 {
		p.Log.Warn().Msgf("%d more tasks failed or did not finish; their logs are in %s", more, slurm.Root(p.cachePath))
	}
	return err
}

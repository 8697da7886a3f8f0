package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
	path, pathErr := filepath.Abs(x.File)
	out, outErr := filepath.Abs(f.outDir(x))
	if err := errors.Join(pathErr, outErr); err != nil {
		return err
	}
	order := slurm.Order{Path: path, Out: out, Sets: f.Sets, Variants: f.Variants, NoReport: f.noReport, Code: p.wholeCode(config)}
	d := &dispatch{program: p, experiment: x, config: config, order: order, given: map[string]bool{}}
	// If the cluster takes only some of the tasks, the rest follow when those are over.
	for more := true; more; {
		batches, refusal := d.submit(ctx, cluster)
		switch more = refusal != nil; {
		case more && (len(batches) == 0 || ctx.Err() != nil):
			d.cancelOnCtrlC(refusal, batches)
			return refusal
		case more && cluster.detach:
			return fmt.Errorf("%v\nthe tasks that Slurm took go on; repeat the command later to submit the rest", refusal)
		case more:
			p.Log.Warn().Msg(refusal.Error() + "\nthe rest will be submitted when the tasks that Slurm took are over")
		case len(batches) > 0 && cluster.detach:
			p.Log.Info().Msg("the jobs go on without this process; to take in their results, repeat this command or run: orbitrun collect")
			if f.json {
				return p.printPlan(ctx, x, config, f)
			}
			return nil
		}
		if err := d.await(ctx, batches); err != nil {
			return err
		}
	}
	config.Delegate = d.harvest.Fate
	return p.run(ctx, x, config, f, p.stdout)
}

// wholeCode identifies the code of every kind, so that programs with the same one
// form the same keys.
func (p *program) wholeCode(config engine.Config) string {
	for _, k := range p.registry.Kinds {
		if k.Program != "" {
			return digest.For("whole code", config.Code.String(), k.Program).Key().String()
		}
	}
	return config.Code.String()
}

package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/publish"
)

func (p *program) runCommand() *cobra.Command {
	var f runFlags
	var cluster clusterFlags
	command := &cobra.Command{
		Use:   "run FILE",
		Short: "Bring everything up to date, print the final tables, write the files",
		Long: `Run computes each stage that is not in the cache and says why, prints the final
tables, and writes the tables, figures, manifest.json and report.html.
` + exitHelp,
		Example: `  orbitrun run two-mode.yaml
  orbitrun run two-mode.yaml --variant complete --set words.max_length=14
  orbitrun run sweep.yaml --executor slurm --partition short --time 30 --mem 2G`,
		Args: operands(1, anExperiment),
		RunE: action(func(ctx context.Context, args []string) error {
			if err := cluster.check(); err != nil {
				return err
			}
			// The code is hashed while the experiment is read. Its users get any error.
			go func() {
				_, _ = p.code()
				_, _ = build.Renderer()
			}()
			x, err := p.load(args[0], f)
			if err != nil {
				return err
			}
			return p.withEngine(ctx, cache.Options{Create: true}, f.jobs, func(config engine.Config) error {
				if cluster.executor == "slurm" {
					return p.runOnCluster(ctx, x, config, f, cluster)
				}
				return p.run(ctx, x, config, f, p.stdout)
			})
		}),
	}
	p.addRunFlags(command, &f, "write the files to `DIR` (default results/NAME)")
	addClusterFlags(command, &cluster)
	return command
}

func (f runFlags) outDir(x *experiment.Experiment) string {
	return cmp.Or(f.out, filepath.Join("results", x.Name))
}

// run brings an experiment and its output folder up to date, enters that in the
// history, and prints the results to w.
func (p *program) run(ctx context.Context, x *experiment.Experiment, config engine.Config, f runFlags, w io.Writer) error {
	path, err := filepath.Abs(x.File)
	if err != nil {
		return err
	}
	entry := cache.Run{Path: path, Variants: x.Variants, Run: manifest.Run{
		Name: x.Name, Description: x.Description, File: x.File, Sets: f.Sets, Axes: x.Axes, Source: x.Source,
		Started: time.Now(), State: manifest.Unfinished, Build: build.Describe(config.Code),
	}}
	// The entry comes first, so that gc spares the results of a run that is killed.
	if err := config.Cache.Record(&entry, new(manifest.Spool)); err != nil {
		return err
	}
	config.Run = entry.ID
	return p.persevere(func() error {
		var records manifest.Spool
		defer records.Close()
		var summary bytes.Buffer
		err := p.publish(ctx, x, config, f, &entry.Run, &records, &summary)
		if err != nil && ctx.Err() != nil {
			entry.State = manifest.Interrupted
		} else if err != nil {
			return err
		}
		var stages tally
		err = errors.Join(err, records.Each(stages.add))
		entry.Tally = cache.Tally(stages)
		if err := errors.Join(err, config.Cache.Record(&entry, &records)); err != nil {
			return err
		}
		p.Log.Info().Int("ran", stages.Ran).Int("cached", stages.Cached).Str("files", f.outDir(x)).Msg("finished")
		if f.json {
			err = writeStages(w, &records)
		} else {
			_, err = summary.WriteTo(w)
		}
		return cmp.Or(stages.err(), err)
	})
}

// publish evaluates every case and commits the output folder. It sets the run's state.
func (p *program) publish(ctx context.Context, x *experiment.Experiment, config engine.Config, f runFlags,
	run *manifest.Run, records *manifest.Spool, summary *bytes.Buffer,
) error {
	options := publish.Options{Dir: f.outDir(x), Report: !f.noReport, Log: p.Log}
	if len(f.Variants) > 0 {
		options.Whole = func() (*experiment.Experiment, error) {
			return experiment.Load(p.registry, x.File, experiment.Options{Sets: f.Sets})
		}
	}
	e := engine.New(ctx, x, config)
	publisher, err := publish.Open(ctx, e, *run, records, options)
	if err != nil {
		return refuse(err)
	}
	defer publisher.Close()
	if before := manifest.Origin(filepath.Join(options.Dir, manifest.Name)); x.IsOtherFile(before) {
		p.Log.Warn().Msgf("replacing the results of %s in %s; to keep both, give %s another name or --out", before, options.Dir, x.File)
	}
	run.State = manifest.Done
	warnings := warningLog{program: p}
	defer func() { warnings.flush(summary.String()) }()
	err = warnings.evaluate(e, everyCase(x), engine.Hooks{Stage: publisher.Stage, Case: func(c *engine.Evaluation) error {
		if !c.Record().Complete() {
			run.State = manifest.Failed
		}
		return publisher.Case(c)
	}})
	if err != nil {
		return err
	}
	var printout io.Writer
	if !f.json {
		printout = summary
	}
	if err := publisher.Finish(*run, printout); err != nil {
		return cmp.Or(e.Err(), err)
	}
	return nil
}

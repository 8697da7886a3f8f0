package cli

import (
	"bytes"
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/compare"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

func (p *program) compareCommand() *cobra.Command {
	var f viewFlags
	var stage string
	command := &cobra.Command{
		Use:   "compare FILE [FILE]",
		Short: "Set variants, experiments or past runs side by side",
		Long: `Compare brings the variants up to date, says what differs between them, and prints
their final tables side by side. With a second file it takes the variants of both.
With one --run it sets that past run beside the present; with more, it compares only
those runs and computes nothing.
` + exitHelp,
		Example: `  orbitrun compare two-mode.yaml
  orbitrun compare two-mode.yaml --stage stability --format csv
  orbitrun compare two-mode.yaml --variant complete --run yesterday
  orbitrun compare mine.yaml yours.yaml`,
		Args: operands(1, anExperiment, anExperiment),
		RunE: action(func(ctx context.Context, args []string) error { return p.compare(ctx, args, stage, f) }),
	}
	p.addViewFlags(command, &f, "take in a past `RUN` (repeatable): "+runReferences)
	command.Flags().StringVar(&stage, "stage", "", "compare the stage of this `ID` instead of the final ones")
	_ = command.RegisterFlagCompletionFunc("stage", p.completeStages)
	return command
}

func (p *program) compare(ctx context.Context, paths []string, stage string, f viewFlags) error {
	format, err := f.tableFormat()
	if err != nil {
		return err
	}
	pastOnly := len(f.runs) > 1
	switch {
	case len(paths) > 1 && (len(f.runs) > 0 || f.out != ""):
		return refusef("compare takes neither --run nor --out with two files")
	case pastOnly && len(f.Sets) > 0:
		return refusef("--set cannot change past runs")
	}
	loading := f.runFlags
	if pastOnly {
		loading.Variants = nil // which the file may no longer have
	}
	var experiments []*experiment.Experiment
	var ids []string
	for _, path := range paths {
		x, err := p.load(path, loading)
		if err != nil {
			return err
		}
		experiments, ids = append(experiments, x), append(ids, stageIDs(x)...)
	}
	if stage != "" && !pastOnly {
		if err := checkStage(stage, ids); err != nil {
			return err
		}
	}
	var text bytes.Buffer
	var stages tally
	err = p.withEngine(ctx, cache.Options{Create: len(f.runs) == 0, ReadOnly: pastOnly}, f.jobs, func(config engine.Config) error {
		return p.persevere(func() error {
			text, stages = bytes.Buffer{}, tally{}
			cases, err := p.gather(ctx, experiments, config, f, &stages)
			if err == nil && stage != "" {
				err = checkStage(stage, idsIn(cases))
			}
			if err != nil {
				return err
			}
			return compare.Write(&text, cases, stage, format)
		})
	})
	if err != nil {
		return err
	}
	_, err = text.WriteTo(p.stdout)
	return cmp.Or(stages.err(), err)
}

// gather returns the cases to compare, each with a variant that says where it is from.
func (p *program) gather(ctx context.Context, experiments []*experiment.Experiment, config engine.Config, f viewFlags, stages *tally) (all []outcome.Result, err error) {
	add := func(cases []outcome.Result, prefix, suffix string) {
		for _, c := range cases {
			c.Variant = prefix + c.Variant + suffix
			all = append(all, c)
		}
	}
	for _, reference := range f.runs {
		if config.Cache == nil {
			return nil, p.noCache()
		}
		run, cases, err := p.pastCases(config.Cache, experiments[0], reference, f)
		if err != nil {
			return nil, err
		}
		if run.Build.Code != config.Code.String() {
			p.Log.Info().Msgf("run %d was made by other code (version %s, code %.12s)", run.Number, run.Build.Version, run.Build.Code)
		}
		add(cases, "", fmt.Sprintf("@%d", run.Number))
	}
	if len(f.runs) > 1 {
		return all, nil
	}
	for _, x := range experiments {
		cases, err := p.presentCases(ctx, x, config, f, stages)
		switch {
		case err != nil:
			return nil, err
		case len(f.runs) > 0:
			add(cases, "", "@now")
		case len(experiments) == 1:
			add(cases, "", "")
		case experiments[0].Name == experiments[1].Name:
			add(cases, x.File+":", "")
		default:
			add(cases, x.Name+":", "")
		}
	}
	return all, nil
}

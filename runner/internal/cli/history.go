package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

func (p *program) historyCommand() *cobra.Command {
	var f viewFlags
	command := &cobra.Command{
		Use:   "history [FILE]",
		Short: "List past runs",
		Long: `History lists the runs that the cache remembers, oldest first: all of them, or those
of one experiment. Show and compare take a run's number with --run.`,
		Example: `  orbitrun history
  orbitrun history two-mode.yaml --format csv`,
		Args:              operands(0, anExperiment),
		ValidArgsFunction: completeExperiments,
		RunE:              action(func(ctx context.Context, args []string) error { return p.history(ctx, args, f) }),
	}
	command.Flags().StringVar(&f.format, "format", "text", "the `FORMAT`: text, csv, markdown, latex or json")
	command.Flags().BoolVar(&f.json, "json", false, "the same as --format json")
	return command
}

func (p *program) history(ctx context.Context, paths []string, f viewFlags) error {
	format, err := f.tableFormat()
	if err != nil {
		return err
	}
	var runs []cache.Run
	err = p.withCache(ctx, cache.Options{ReadOnly: true}, func(c *cache.Cache) (err error) {
		if c != nil {
			runs, err = c.Runs()
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, path := range paths {
		x, err := p.loadWith(path, experiment.Options{})
		if err != nil {
			return err
		}
		runs = slices.DeleteFunc(runs, func(r cache.Run) bool { return r.Name != x.Name })
	}
	if len(runs) == 0 && format == tabular.Text {
		return p.printf("No runs yet in %s.\n", p.cachePath)
	}
	integers := func(name string, of func(cache.Run) int) view.Column {
		return view.Column{Name: name, Integers: collect(runs, of)}
	}
	texts := func(name string, of func(cache.Run) string) view.Column {
		return view.Column{Name: name, Texts: collect(runs, of)}
	}
	return tabular.Write(p.stdout, view.Table{Columns: []view.Column{
		integers("run", func(r cache.Run) int { return r.Number }),
		texts("started", func(r cache.Run) string { return r.Started.Local().Format(time.DateTime) }),
		texts("experiment", func(r cache.Run) string { return r.Name }),
		texts("state", func(r cache.Run) string { return string(r.State) }),
		integers("ran", func(r cache.Run) int { return r.Tally.Ran }),
		integers("cached", func(r cache.Run) int { return r.Tally.Cached }),
		integers("failed", func(r cache.Run) int { return r.Tally.Failed }),
		texts("code", func(r cache.Run) string { return r.Build.Code[:min(8, len(r.Build.Code))] }),
		texts("variants", func(r cache.Run) string { return strings.Join(r.Variants, " ") }),
		texts("set", func(r cache.Run) string { return strings.Join(r.Sets, " ") }),
		texts("file", func(r cache.Run) string { return r.File }),
	}}, format)
}

func collect[T any](runs []cache.Run, of func(cache.Run) T) (values []T) {
	for _, r := range runs {
		values = append(values, of(r))
	}
	return values
}

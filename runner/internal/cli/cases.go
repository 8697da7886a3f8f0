package cli

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
)

// viewFlags are the flags of the commands that print results.
type viewFlags struct {
	runFlags
	format string
	point  int
	runs   []string
}

func (p *program) addViewFlags(command *cobra.Command, f *viewFlags, runHelp string) {
	p.addRunFlags(command, &f.runFlags, "first do as run does, and write the files to `DIR`")
	flags := command.Flags()
	flags.StringVar(&f.format, "format", "text", "the `FORMAT`: text, csv, markdown, latex or json")
	flags.IntVar(&f.point, "point", 0, "in a sweep, point number `N` (default 1)")
	flags.StringArrayVar(&f.runs, "run", nil, runHelp)
	_ = command.RegisterFlagCompletionFunc("format", completeWith("text", "csv", "markdown", "latex", "json"))
	_ = command.RegisterFlagCompletionFunc("run", completeWith("last", "previous", "yesterday"))
}

func (f viewFlags) tableFormat() (tabular.Format, error) {
	if f.json {
		return tabular.JSON, nil
	}
	format, err := tabular.ParseFormat(f.format)
	return format, refuse(err)
}

// choosePoint checks --point against the number of points.
func (p *program) choosePoint(point, points int) (int, error) {
	switch {
	case point < 0 || point > points:
		return 0, refusef("--point must be from 1 to %d, not %d", points, point)
	case point == 0 && points > 1:
		p.Log.Info().Msgf("showing the first of %d points; choose another with --point", points)
	}
	return cmp.Or(point, 1), nil
}

// presentCases brings one point of an experiment up to date, and returns its
// variants. It counts their stages in stages.
func (p *program) presentCases(ctx context.Context, x *experiment.Experiment, config engine.Config, f viewFlags, stages *tally) ([]outcome.Result, error) {
	point, err := p.choosePoint(f.point, x.Len()/len(x.Variants))
	if err != nil {
		return nil, err
	}
	if f.out != "" {
		whole := config
		whole.Goal = ""
		if err := p.run(ctx, x, whole, f.runFlags, io.Discard); err != nil && !isStageFailure(err) {
			return nil, err
		}
	}
	var cases []outcome.Result
	err = p.evaluate(engine.New(ctx, x, config), span((point-1)*len(x.Variants), len(x.Variants)), engine.Hooks{Case: func(c *engine.Evaluation) error {
		cases = append(cases, c.Outcome())
		return stages.add(c.Record())
	}})
	return cases, err
}

package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
)

func (p *program) validateCommand() *cobra.Command {
	var options experiment.Options
	command := &cobra.Command{
		Use:   "validate FILE",
		Short: "Check an experiment file",
		Long: `Validate checks every variant and point of an experiment, and computes nothing. It
gives the file, line and column of each fault, and then exits with status 2.`,
		Example: `  orbitrun validate two-mode.yaml`,
		Args:    operands(1, anExperiment),
		RunE: action(func(_ context.Context, args []string) error {
			x, err := p.loadWith(args[0], options)
			if err != nil {
				return err
			}
			sweep := ""
			if len(x.Axes) > 0 {
				sweep = ", " + count(x.Len()/len(x.Variants), "point")
			}
			return p.printf("%s is valid: %s, %s%s\n", x.File, count(len(stageIDs(x)), "stage"), count(len(x.Variants), "variant"), sweep)
		}),
	}
	p.addSelection(command, &options)
	return command
}

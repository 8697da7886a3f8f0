package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/manual"
)

func (p *program) stagesCommand() *cobra.Command {
	var markdown bool
	command := &cobra.Command{
		Use:   "stages [KIND]",
		Short: "Describe the kinds of stage",
		Long: `Stages lists the kinds of stage, or describes one with its parameters. The name
system describes the system's keys.`,
		Example: `  orbitrun stages
  orbitrun stages newton`,
		Args:      operands(0, "a kind"),
		ValidArgs: []string{"system"},
		RunE: action(func(_ context.Context, args []string) error {
			if markdown && len(args) > 0 {
				return refusef("--markdown describes all the kinds, and takes none")
			} else if markdown {
				return p.printf("%s", manual.Markdown(p.registry))
			}
			text, err := manual.Text(p.registry, strings.Join(args, ""))
			if err != nil {
				return refuse(err)
			}
			return p.printf("%s", text)
		}),
	}
	for _, k := range p.registry.Kinds {
		command.ValidArgs = append(command.ValidArgs, k.Name)
	}
	command.Flags().BoolVar(&markdown, "markdown", false, "print the whole reference as Markdown")
	return command
}

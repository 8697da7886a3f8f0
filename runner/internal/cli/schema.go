package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/schema"
)

func (p *program) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of experiment files",
		Example: `  orbitrun schema > experiment.schema.json`,
		Args:    operands(0),
		RunE: action(func(context.Context, []string) error {
			text, err := schema.Generate(p.registry)
			if err == nil {
				_, err = p.stdout.Write(text)
			}
			return err
		}),
	}
}

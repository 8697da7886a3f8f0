package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/graph"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

func (p *program) graphCommand() *cobra.Command {
	var options experiment.Options
	var format string
	command := &cobra.Command{
		Use:   "graph FILE",
		Short: "Draw the stages and what they need, in DOT or Mermaid",
		Example: `  orbitrun graph two-mode.yaml | dot -Tsvg > two-mode.svg
  orbitrun graph two-mode.yaml --format mermaid`,
		Args: operands(1, anExperiment),
		RunE: action(func(_ context.Context, args []string) error { return p.graph(args[0], options, format) }),
	}
	p.addSelection(command, &options)
	command.Flags().StringVar(&format, "format", "dot", "the `FORMAT`: dot or mermaid")
	_ = command.RegisterFlagCompletionFunc("format", completeWith("dot", "mermaid"))
	return command
}

func (p *program) graph(path string, options experiment.Options, format string) error {
	write := graph.DOT
	if strings.EqualFold(format, "mermaid") {
		write = graph.Mermaid
	} else if !strings.EqualFold(format, "dot") {
		return refusef("--format must be dot or mermaid, not %q", format)
	}
	x, err := p.loadWith(path, options)
	if err != nil {
		return err
	}
	c, err := x.Case(0) // All cases have the same graph.
	if err != nil {
		return err
	}
	shown := outcome.Result{Variant: c.Variant}
	for _, s := range c.Stages {
		stage := outcome.Stage{ID: s.ID, Kind: s.Kind.Name, Settings: s.Settings}
		for _, source := range slices.Concat(s.Inputs...) {
			stage.Needs = append(stage.Needs, c.Stages[source].ID)
		}
		shown.Stages = append(shown.Stages, stage)
	}
	return write(p.stdout, shown)
}

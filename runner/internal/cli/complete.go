package cli

import (
	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
)

func completeExperiments(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
}

func (p *program) completeVariants(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if x := p.peek(args); x != nil {
		return x.Variants, cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

func (p *program) completeStages(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completeExperiments(command, args, typed)
	}
	if x := p.peek(args); x != nil {
		return stageIDs(x), cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveNoFileComp
}

// peek returns the experiment that the first argument names, or nil.
func (p *program) peek(args []string) *experiment.Experiment {
	if len(args) == 0 {
		return nil
	}
	x, _ := experiment.Load(p.registry, args[0], experiment.Options{})
	return x
}

func stageIDs(x *experiment.Experiment) (ids []string) {
	if c, err := x.Case(0); err == nil {
		for _, s := range c.Stages {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

func completeWith(choices ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
}

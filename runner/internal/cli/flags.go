package cli

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/experiment"
)

// runFlags are the flags of run, which the commands like it take too.
type runFlags struct {
	experiment.Options
	jobs     int
	out      string
	json     bool
	noReport bool
}

// addSelection adds the flags that change what an experiment is.
func (p *program) addSelection(command *cobra.Command, options *experiment.Options) {
	flags := command.Flags()
	flags.StringArrayVar(&options.Variants, "variant", nil, "only the variant of this `NAME` (repeatable)")
	flags.StringArrayVar(&options.Sets, "set", nil, "override STAGE.PARAMETER or system.parameters.NAME, as `PATH=VALUE` (repeatable)")
	_ = command.RegisterFlagCompletionFunc("variant", p.completeVariants) // fails only for an unknown flag
	if command.ValidArgsFunction == nil {
		command.ValidArgsFunction = completeExperiments
	}
}

func (p *program) addRunFlags(command *cobra.Command, f *runFlags, outHelp string) {
	p.addSelection(command, &f.Options)
	flags := command.Flags()
	flags.IntVarP(&f.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "use at most `N` processors")
	flags.StringVar(&f.out, "out", "", outHelp)
	flags.BoolVar(&f.json, "json", false, "print one JSON object instead of text")
	flags.BoolVar(&f.noReport, "no-report", false, "write neither report.html nor the default figures")
}

// load reads an experiment, once the flags are known to be sound.
func (p *program) load(path string, f runFlags) (*experiment.Experiment, error) {
	const mostJobs = 4096
	if f.jobs < 1 || f.jobs > mostJobs {
		return nil, refusef("--jobs must be from 1 to %d, not %d", mostJobs, f.jobs)
	}
	return p.loadWith(path, f.Options)
}

func (p *program) loadWith(path string, options experiment.Options) (*experiment.Experiment, error) {
	x, err := experiment.Load(p.registry, path, options)
	if err != nil {
		return nil, badInput{error: err, placed: true}
	}
	return x, nil
}

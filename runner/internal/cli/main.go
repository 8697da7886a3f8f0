// Package cli is the command line, with one file for each command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/console"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

const exitHelp = `
Exit status: 0 done, 1 a stage or a verification failed, 2 bad input or usage,
130 interrupted.`

// A program is what all commands share.
type program struct {
	registry *kind.Registry
	// code hashes the registry's code, once.
	code   func() (digest.Key, error)
	stdout io.Writer
	// The console is set once the command line has been understood.
	*console.Console
	cachePath string
	logJSON   bool
}

// A badInput is an error that the user must mend before anything can be computed.
type badInput struct {
	error
	// placed is set if each line already starts with a file and a line.
	placed bool
}

func (b badInput) Unwrap() error { return b.error }

func refuse(err error) error {
	if err == nil {
		return nil
	}
	return badInput{error: err}
}

func refusef(format string, args ...any) error { return refuse(fmt.Errorf(format, args...)) }

// Main carries out a command line, and returns the exit status.
func Main(registry *kind.Registry, args []string) int {
	ctx := watchSignals()
	p := &program{registry: registry, stdout: os.Stdout}
	p.code = sync.OnceValues(func() (digest.Key, error) { return build.Code(registry.Code) })
	root := p.rootCommand()
	if registry.Setup != nil {
		line, err := registry.Setup()
		if err != nil {
			fmt.Fprintln(os.Stderr, "orbitrun:", err)
			return exitBadInput
		}
		root.Version = strings.TrimSpace(root.Version + "\n" + line)
	}
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)

	var bad badInput
	status, message := exitFailed, fmt.Sprint("orbitrun: ", err)
	switch {
	case err == nil || errors.Is(err, syscall.EPIPE) && !isStageFailure(err):
		return exitDone
	case ctx.Err() != nil:
		status, message = exitInterrupted, "orbitrun: interrupted; what was finished is kept, and the same command resumes"
	case p.Console == nil:
		status, message = exitBadInput, fmt.Sprintf("%s\nSee %q.", message, command.CommandPath()+" --help")
	case errors.As(err, &bad):
		if status = exitBadInput; bad.placed {
			message = err.Error()
		}
	}
	fmt.Fprintln(os.Stderr, message)
	return status
}

func (p *program) rootCommand() *cobra.Command {
	var quiet, verbose bool
	root := &cobra.Command{
		Use:   "orbitrun",
		Short: "Run experiments in periodic orbit theory",
		Long: `orbitrun runs the stages of an experiment file, remembers every result, and shows
variants side by side. Results go to standard output, and the log to standard error.
` + exitHelp,
		Example: `  orbitrun init two-mode
  orbitrun run two-mode.yaml
  orbitrun compare two-mode.yaml`,
		Version:       build.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRun: func(*cobra.Command, []string) {
			level := zerolog.InfoLevel
			if verbose {
				level = zerolog.DebugLevel
			} else if quiet {
				level = zerolog.WarnLevel
			}
			p.Console = console.New(os.Stderr, level, p.logJSON)
		},
	}
	flags := root.PersistentFlags()
	flags.StringVar(&p.cachePath, "cache", "results/cache.db", "the cache's `PATH`")
	flags.BoolVarP(&quiet, "quiet", "q", false, "log only warnings and errors")
	flags.BoolVar(&verbose, "verbose", false, "also log each stage that starts or is cached")
	flags.BoolVar(&p.logJSON, "log-json", false, "write the log as lines of JSON")
	root.AddCommand(
		p.runCommand(), p.planCommand(), p.showCommand(), p.compareCommand(), p.verifyCommand(),
		p.initCommand(), p.validateCommand(), p.schemaCommand(), p.stagesCommand(), p.graphCommand(),
		p.historyCommand(), p.gcCommand(), p.mergeCommand(), p.collectCommand(), p.taskCommand(),
	)
	return root
}

// operands checks the number of a command's arguments, of which the first least
// are required.
func operands(least int, names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least {
			return fmt.Errorf("%s needs %s", command.Name(), names[len(args)])
		} else if len(args) > len(names) {
			return fmt.Errorf("%s does not expect %q", command.Name(), args[len(names)])
		}
		return nil
	}
}

const anExperiment = "an experiment file"

// action adapts a command's body to cobra.
func action(body func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error { return body(command.Context(), args) }
}

func (p *program) printf(format string, args ...any) error {
	_, err := fmt.Fprintf(p.stdout, format, args...)
	return err
}

// count spells a number of things.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/schema"
	"github.com/orbitrun/orbitrun/runner/param"
)

const (
	schemaFile = "experiment.schema.json"
	schemaLine = "# yaml-language-server: $schema="
)

func (p *program) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [NAME]",
		Short: "Start from a shipped experiment",
		Long: `Init writes NAME.yaml to the current folder, and beside it the schema that gives
editors completion. It overwrites nothing. With no name, it lists the experiments.`,
		Example: `  orbitrun init
  orbitrun init two-mode`,
		Args: operands(0, "a name"),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return p.shipped(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: action(func(_ context.Context, args []string) error {
			if len(args) == 0 {
				return p.printf("%s\n", strings.Join(p.shipped(), "\n"))
			}
			return p.init(strings.TrimSuffix(args[0], ".yaml"))
		}),
	}
}

func (p *program) shipped() (names []string) {
	if p.registry.Shipped != nil {
		names, _ = fs.Glob(p.registry.Shipped, "*.yaml") // The pattern is well formed.
	}
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".yaml")
	}
	slices.Sort(names)
	return names
}

func (p *program) init(name string) error {
	if !slices.Contains(p.shipped(), name) {
		return refusef("no experiment %q is shipped%s", name, param.Suggest(name, p.shipped()))
	}
	file := name + ".yaml"
	source, sourceErr := fs.ReadFile(p.registry.Shipped, file)
	description, schemaErr := schema.Generate(p.registry)
	if err := errors.Join(sourceErr, schemaErr); err != nil {
		return err
	}
	if bytes.HasPrefix(source, []byte(schemaLine)) {
		_, source, _ = bytes.Cut(source, []byte("\n"))
	}
	if err := writeNew(file, append([]byte(schemaLine+schemaFile+"\n"), source...)); errors.Is(err, fs.ErrExist) {
		return refusef("%s exists already; move it away to start afresh", file)
	} else if err != nil {
		return err
	}
	if err := writeNew(schemaFile, description); errors.Is(err, fs.ErrExist) {
		if old, _ := os.ReadFile(schemaFile); !bytes.Equal(old, description) {
			p.Log.Warn().Msgf("%s is not this version's; to replace it: orbitrun schema > %[1]s", schemaFile)
		}
	} else if err != nil {
		return err
	}
	return p.printf("Wrote %s. To run it: orbitrun run %[1]s\n", file)
}

// writeNew writes a file that must not exist, and leaves no part of it if it fails.
func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err := errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("writing %s: %w", path, errors.Join(err, os.Remove(path)))
	}
	return nil
}

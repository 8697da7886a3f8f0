// Package stages holds orbitrun's stage kinds, one to a file. Each has its
// parameters and inputs here, and its output, views and mathematics in internal.
// Kinds in other modules build on package dynamics.
package stages

import (
	"embed"
	"fmt"
	"io/fs"
	"os"

	"github.com/orbitrun/orbitrun/experiments"
	"github.com/orbitrun/orbitrun/internal/textfile"
	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
	"github.com/orbitrun/orbitrun/stages/internal/model"
)

// source is hashed into every cache key.
//
//go:embed *.go dynamics internal
var source embed.FS

// App returns the stage kinds, the system and the shipped experiments, for [runner.Main].
func App() runner.App {
	return runner.App{
		System: runner.NewSystem(model.Compile),
		Kinds: []runner.Kind{
			equilibriumStage.Kind(),
			integrateStage.Kind(),
			readTrajectoryStage.Kind(),
			sliceStage.Kind(),
			projectStage.Kind(),
			sectionStage.Kind(),
			fitSplineStage.Kind(),
			enumerateStage.Kind(),
			newtonStage.Kind(),
			findCyclesStage.Kind(),
			floquetStage.Kind(),
			expandStage.Kind(),
			weighStage.Kind(),
			lyapunovStage.Kind(),
			traceCycleStage.Kind(),
			plotStage.Kind(),
		},
		Number:  model.EvaluateConstant,
		Shipped: experiments.Files,
		Code:    []fs.FS{source, textfile.Source},
		Setup:   chooseKernel,
	}
}

// chooseKernel checks the choice of a kernel, and returns its line for --version.
func chooseKernel() (string, error) {
	if refusal := kernel.Refusal(); refusal != nil {
		fmt.Fprintln(os.Stderr, "orbitrun: warning:", refusal)
	}
	chosen, err := kernel.Chosen()
	return "kernel: " + chosen.Name, err
}

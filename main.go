// Orbitrun finds the periodic orbits of a flow that is written in YAML, and turns
// them into long-time averages.
package main

import (
	"os"

	"github.com/orbitrun/orbitrun/runner"
	"github.com/orbitrun/orbitrun/stages"
)

//go:generate sh -c "go run . schema > schemas/experiment.schema.json"
//go:generate sh -c "go run . stages --markdown > docs/stages.md"

func main() { os.Exit(runner.Main(stages.App())) }

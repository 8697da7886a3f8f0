// Package experiments holds the experiments and models that come with orbitrun.
package experiments

import "embed"

// Files holds NAME.yaml for each experiment, and models/NAME.yaml for each model.
//
//go:embed *.yaml models/*.yaml
var Files embed.FS

// Package experiment loads and checks experiment files, and resolves them into
// cases that are ready to run.
package experiment

import (
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// Options are the command line's changes to an experiment.
type Options struct {
	// Variants selects variants by name; empty selects all.
	Variants []string
	// Sets holds overrides as PATH=VALUE, applied after the variant's.
	Sets []string
}

// An Experiment is a checked file, with everything that it refers to read once.
type Experiment struct {
	Name, Description string
	// File is the path as the user gave it, and Source its decoded text.
	File, Source string
	// Variants are the selected variants, in the file's order.
	Variants []string
	// Axes are the paths that the sweep varies; there are none without a sweep.
	Axes []string

	registry *kind.Registry
	options  Options
	files    *fileStore
	system   *systemSection
	// stages are in the order of every case's Stages.
	stages   []*stageSection
	variants []variant
	sets     []override
	axes     []axis
	compiled systemCache
	// checked holds the first cases, which need not be resolved twice.
	checked []*Case
}

// A Case is one variant at one point of the sweep, with every value resolved.
type Case struct {
	Variant string
	Point   []outcome.Setting
	// System is the compiled system, and Settings its canonical description,
	// sorted by path.
	System   reflect.Value
	Settings []outcome.Setting
	// Stages come after the stages that they need.
	Stages []*Stage
}

// A Stage is one node of a case's graph.
type Stage struct {
	ID   string
	Kind *kind.Kind
	// Params is the decoded parameter struct. Settings describe it whole, defaults
	// included, sorted by path: equal settings mean equal parameters.
	Params   reflect.Value
	Settings []outcome.Setting
	// Inputs[f] lists the stages that feed field f of the kind's input struct,
	// as indices into the case's Stages.
	Inputs [][]int
}

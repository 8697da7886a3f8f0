// Package kind is the runner's own picture of stage kinds, with their Go types
// erased. Package runner builds it from typed definitions.
package kind

import (
	"context"
	"io/fs"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Registry is everything that the runner is told about its subject.
type Registry struct {
	System System
	Kinds  []*Kind
	// Number evaluates a constant expression such as 8/3.
	Number func(text string) (float64, error)
	// Shipped holds NAME.yaml for each experiment, and models/NAME.yaml.
	Shipped fs.FS
	// Code is the source that results depend on.
	Code []fs.FS
	// Setup, which may be nil, checks the environment and returns a line for --version.
	Setup func() (string, error)
}

// System describes the system section of an experiment.
type System struct {
	// Spec is the parameter struct that the section is decoded into.
	Spec reflect.Type
	// Compile turns a Spec into the value that every stage receives.
	Compile func(spec reflect.Value) (reflect.Value, []param.Problem)
}

// A Kind is one kind of stage. Its functions take and return values of the
// types Params, Inputs and Output, and the compiled system. None is nil.
type Kind struct {
	Name, Doc              string
	Params, Inputs, Output reflect.Type
	// Drawing marks a kind whose figures are its purpose.
	Drawing bool
	// Program is empty if the registry's Code covers the kind. Otherwise it
	// identifies the whole program, which is all that can be known of the kind's code.
	Program string

	// Check sees inputs whose connected fields are not nil, but hold no results.
	Check   func(system, params, inputs reflect.Value) []param.Problem
	Run     func(job Job, system, params, inputs reflect.Value) (reflect.Value, error)
	Tables  func(system, output reflect.Value) []view.Table
	Figures func(system, output reflect.Value) []view.Figure
}

// Identity is what keys hold of the kind.
func (k *Kind) Identity() string {
	if k.Program == "" {
		return k.Name
	}
	return k.Name + "@" + k.Program
}

// A Job is what the engine lends to a running stage.
type Job interface {
	Context() context.Context
	// Parallel runs tasks 0 to n-1 within the budget of --jobs. It calls worker
	// once for each goroutine, and returns the error of the lowest failed task.
	Parallel(n int, worker func() func(i int) error) error
	// Each fills the slice results from the slice items. Item i is looked up
	// under a key made of the kind, the code, the system, shared and the item.
	// If it is absent, a worker's function sets results[i], which is stored
	// unless the function fails. failures[i] is that failure; err is an
	// interruption or a fault of the cache.
	Each(shared, items, results reflect.Value, worker func() func(i int) error) (failures []error, err error)
}

// An IllustratedError is a failure with figures that explain it.
type IllustratedError struct {
	Err     error
	Figures []view.Figure
}

func (e *IllustratedError) Error() string { return e.Err.Error() }

func (e *IllustratedError) Unwrap() error { return e.Err }

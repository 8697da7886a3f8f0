// Package runner loads experiments, runs their stages and caches the results.
// It knows nothing of dynamics: a program describes its subject in an [App] and
// calls [Main].
package runner

import (
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/param"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A Stage defines a kind of stage: a pure function of the compiled system S,
// the parameters P and the inputs I.
//
// P is a struct with the tags that package param describes.
//
// I is a struct with a field for each input, matched by type to the outputs of
// the stages under needs: T for exactly one, *T for at most one, and []T for any
// number, in the order listed. A stage must not change its inputs.
//
// S, and the type of an input, may also be a handle: a struct whose one unexported
// field has the type that is wanted. Package stages/dynamics offers such handles.
//
// O is a struct that the cache can store: exported fields of booleans, numbers,
// strings, and arrays, slices, pointers and structs of these.
type Stage[S, P, I, O any] struct {
	// Name is the value of the key kind, and Doc a sentence or two of help.
	Name, Doc string
	// Check, if set, finds the faults that tags cannot express, before anything
	// is computed. Its inputs hold no results: they show only what is connected.
	Check func(system S, params P, connected I) []param.Problem
	Run   func(job Job, system S, params P, inputs I) (O, error)
	// Tables and Figures, if set, show an output.
	Tables  func(system S, output O) []view.Table
	Figures func(system S, output O) []view.Figure
	// Drawing marks a kind whose figures are its purpose, so that they are saved
	// even when the report and the default figures are not. Such a stage is never
	// taken for a final result.
	Drawing bool
}

// A Kind is a [Stage] ready to be listed in an [App].
type Kind struct {
	erased *kind.Kind
	// code holds the functions as they were written, whose origin decides the keys.
	code [3]reflect.Value
}

// Kind returns the stage as a member of a list of kinds.
func (s Stage[S, P, I, O]) Kind() Kind {
	code := [...]reflect.Value{reflect.ValueOf(s.Run), reflect.ValueOf(s.Tables), reflect.ValueOf(s.Figures)}
	return Kind{code: code, erased: &kind.Kind{
		Name: s.Name, Doc: s.Doc, Drawing: s.Drawing,
		Params: reflect.TypeFor[P](), Inputs: reflect.TypeFor[I](), Output: reflect.TypeFor[O](),
		Check: func(system, params, inputs reflect.Value) []param.Problem {
			if s.Check == nil {
				return nil
			}
			return s.Check(as[S](system), as[P](params), as[I](inputs))
		},
		Run: func(job kind.Job, system, params, inputs reflect.Value) (reflect.Value, error) {
			output, err := s.Run(Job{job}, as[S](system), as[P](params), as[I](inputs))
			return reflect.ValueOf(output), err
		},
		Tables:  eraseView(s.Tables),
		Figures: eraseView(s.Figures),
	}}
}

func eraseView[S, O, V any](show func(S, O) []V) func(system, output reflect.Value) []V {
	return func(system, output reflect.Value) []V {
		if show == nil {
			return nil
		}
		return show(as[S](system), as[O](output))
	}
}

func as[T any](v reflect.Value) T { return kind.Hold(reflect.TypeFor[T](), v).Interface().(T) }

// Illustrate attaches figures to a stage's failure. They are drawn, and the
// failure is not cached.
func Illustrate(err error, figures ...view.Figure) error {
	return &kind.IllustratedError{Err: err, Figures: figures}
}

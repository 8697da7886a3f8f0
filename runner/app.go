package runner

import (
	"embed"
	"io/fs"
	"reflect"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/param"
)

// An App is the subject that the runner works on.
type App struct {
	System System
	Kinds  []Kind
	// Number evaluates a constant expression, such as 8/3, that stands where a
	// number is expected. An error that is a [param.Problem] points into the text.
	Number func(text string) (float64, error)
	// Shipped holds NAME.yaml for each experiment that comes with the program,
	// and models/NAME.yaml for each model.
	Shipped fs.FS
	// Code holds the source of orbitrun's own kinds. It is hashed into every key,
	// tests and test data apart. A kind from elsewhere needs no entry: its keys
	// hold the identity of the whole program, so that any rebuild with a change
	// runs it again.
	Code []fs.FS
	// Setup, if set, is called once, before any command. It returns a line that
	// --version prints under the version, such as "kernel: avx2". Its error
	// refuses the command as bad input.
	Setup func() (line string, err error)
}

// A System defines the system section of an experiment.
type System struct {
	erased  kind.System
	compile reflect.Value
}

// NewSystem defines the system section by a parameter struct M, and a function
// that checks it and compiles it into the value S that every stage receives,
// from several goroutines at once. The runner adds the key model, which names a
// file of values for M. M's key parameters must be a param.Named[float64].
func NewSystem[M, S any](compile func(M) (S, []param.Problem)) System {
	return System{compile: reflect.ValueOf(compile), erased: kind.System{
		Spec: reflect.TypeFor[M](),
		Compile: func(spec reflect.Value) (reflect.Value, []param.Problem) {
			system, problems := compile(as[M](spec))
			return reflect.ValueOf(system), problems
		},
	}}
}

// publicSource is hashed with the kinds' code, which calls it and stores its types.
//
//go:embed view/*.go param/*.go stage.go job.go
var publicSource embed.FS

func (a App) registry() (_ *kind.Registry, err error) {
	r := &kind.Registry{System: a.System.erased, Number: a.Number, Shipped: a.Shipped, Setup: a.Setup, Code: slices.Concat(a.Code, []fs.FS{publicSource})}
	for _, k := range a.Kinds {
		erased := *k.erased
		if !build.Covered(a.Code, append(k.code[:], a.System.compile)...) {
			if erased.Program, err = build.Program(); err != nil {
				return nil, err
			}
		}
		r.Kinds = append(r.Kinds, &erased)
	}
	return r, nil
}

package experiment

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/param"
)

// A word is a string of 0 and 1.
type word string

func (w *word) UnmarshalText(text []byte) error {
	if i := strings.IndexFunc(string(text), func(r rune) bool { return r != '0' && r != '1' }); i >= 0 {
		return param.Problem{Offset: i, Message: "a word holds only 0 and 1"}
	}
	*w = word(text)
	return nil
}

func (w word) MarshalText() ([]byte, error) { return []byte(w), nil }

// An expression is any text without a ?. Its spaces do not count. The compiler
// takes a $ in it for an unknown name.
type expression struct{ source []rune }

func (e *expression) UnmarshalText(text []byte) error {
	e.source = []rune(string(text))
	if i := slices.Index(e.source, '?'); i >= 0 {
		return param.Problem{Offset: i, Message: "unexpected ?"}
	}
	return nil
}

func (e expression) MarshalText() ([]byte, error) {
	return []byte(strings.Join(strings.Fields(string(e.source)), "")), nil
}

type toySpec struct {
	Variables  []string                `yaml:"variables" required:"true"`
	Parameters param.Named[float64]    `yaml:"parameters"`
	Equations  param.Named[expression] `yaml:"equations"`
	Symmetry   *struct {
		Rotation []struct {
			Plane []string `yaml:"plane" required:"true"`
			Mode  int      `yaml:"mode" default:"1"`
		} `yaml:"rotation"`
		Flip []string `yaml:"flip"`
	} `yaml:"symmetry"`
}

func compileToy(spec toySpec) (problems []param.Problem) {
	for _, e := range spec.Equations {
		if i := slices.Index(e.Value.source, '$'); i >= 0 {
			problems = append(problems, param.Problem{Path: []string{"equations", e.Name}, Offset: i, Message: "unknown name $"})
		}
	}
	for i, name := range spec.Variables {
		if !slices.ContainsFunc(spec.Equations, func(e param.Entry[expression]) bool { return e.Name == name }) {
			problems = append(problems, param.Problem{Path: []string{"variables", strconv.Itoa(i)}, Message: name + " has no equation"})
		}
	}
	for _, p := range spec.Parameters {
		if p.Value == 13 {
			problems = append(problems, param.Problem{Path: []string{"parameters", p.Name}, Message: "13 breaks the symmetry"})
		}
	}
	return problems
}

// toyNumber knows pi and quotients.
func toyNumber(text string) (float64, error) {
	if text == "pi" {
		return math.Pi, nil
	}
	left, right, _ := strings.Cut(text, "/")
	a, err := strconv.ParseFloat(left, 64)
	if err != nil {
		return 0, param.Problem{Message: "not a constant"}
	}
	b, err := strconv.ParseFloat(right, 64)
	if err != nil {
		return 0, param.Problem{Offset: len(left) + 1, Message: "not a divisor"}
	}
	return a / b, nil
}

type (
	point      struct{ X float64 }
	trajectory struct{ X []float64 }
	cycles     struct{ N int }
	none       struct{}

	pointParams struct {
		Guess   []float64   `yaml:"guess"`
		Guesses [][]float64 `yaml:"guesses"`
	}
	integrateParams struct {
		Time      float64 `yaml:"time" default:"1000" above:"0"`
		Seed      int     `yaml:"seed"`
		Reduce    bool    `yaml:"reduce" default:"true"`
		Direction string  `yaml:"direction" default:"rising" enum:"rising,falling"`
		Label     string  `yaml:"label"`
	}
	readParams struct {
		File param.File `yaml:"file" required:"true"`
	}
	cyclesParams struct {
		MaxLength   int                     `yaml:"max_length" default:"10" min:"1" max:"40"`
		Forbid      []word                  `yaml:"forbid"`
		Tip         *word                   `yaml:"tip"`
		Observables param.Named[expression] `yaml:"observables"`
	}
	integrateInputs struct{ Start *point }
	cyclesInputs    struct{ Trajectory trajectory }
	plotInputs      struct {
		Trajectories []trajectory
		Cycles       []cycles
	}
)

func toyKind[P, I, O any](name string, check func(toySpec, P, I) []param.Problem) *kind.Kind {
	return &kind.Kind{
		Name: name, Params: reflect.TypeFor[P](), Inputs: reflect.TypeFor[I](), Output: reflect.TypeFor[O](),
		Check: func(system, params, inputs reflect.Value) []param.Problem {
			if check == nil {
				return nil
			}
			return check(system.Interface().(toySpec), params.Interface().(P), inputs.Interface().(I))
		},
	}
}

const toyModel = `description: A toy.
system:
  variables: [x, y]
  parameters: {a: -2.8, b: 1}
  equations:
    x: a*x - y
    y: x + b*y
  symmetry: {flip: [x, y]}
`

func toyRegistry() *kind.Registry {
	return &kind.Registry{
		Number:  toyNumber,
		Shipped: fstest.MapFS{"models/toy-flow.yaml": {Data: []byte(toyModel)}},
		System: kind.System{Spec: reflect.TypeFor[toySpec](), Compile: func(spec reflect.Value) (reflect.Value, []param.Problem) {
			return spec, compileToy(spec.Interface().(toySpec))
		}},
		Kinds: []*kind.Kind{
			toyKind[pointParams, none, point]("equilibrium", func(s toySpec, p pointParams, _ none) []param.Problem {
				if p.Guess != nil && len(p.Guess) != len(s.Variables) {
					return []param.Problem{param.Problemf("guess", "guess has %d numbers", len(p.Guess))}
				}
				return nil
			}),
			toyKind[integrateParams, integrateInputs, trajectory]("integrate", func(_ toySpec, p integrateParams, in integrateInputs) []param.Problem {
				if p.Seed < 0 && in.Start == nil {
					return []param.Problem{{Message: "a negative seed needs a start"}}
				}
				return nil
			}),
			toyKind[readParams, none, trajectory]("read", nil),
			toyKind[cyclesParams, cyclesInputs, cycles]("find_cycles", nil),
			toyKind[none, plotInputs, none]("plot", func(_ toySpec, _ none, in plotInputs) []param.Problem {
				if len(in.Trajectories) > 2 {
					return []param.Problem{{Message: fmt.Sprintf("%d trajectories are too many", len(in.Trajectories))}}
				}
				return nil
			}),
		},
	}
}

// clean is the experiment that most tests edit.
const clean = `system:
  model: toy-flow
  parameters: {a: -2.66}
stages:
  wave: {kind: equilibrium, guess: [0.5, -1]}
  path: {kind: integrate, needs: [wave], time: 5000}
  words:
    kind: find_cycles
    needs: [path]
    max_length: 12
    forbid: ["00"]
    tip: "011"
`

// edit replaces each old text in clean with the new one after it.
func edit(t *testing.T, oldNew ...string) string {
	t.Helper()
	text := clean
	for pair := range slices.Chunk(oldNew, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the experiment has no %q", pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// load loads text as e.yaml in a new working directory, beside other files
// given as name and content.
func load(t *testing.T, text string, opts Options, files ...string) (*Experiment, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(append(files, "e.yaml", text), 2) {
		write(t, file[0], file[1])
	}
	return Load(toyRegistry(), "e.yaml", opts)
}

func mustLoad(t *testing.T, text string, opts Options, files ...string) *Experiment {
	t.Helper()
	e, err := load(t, text, opts, files...)
	if err != nil {
		t.Fatalf("refused:\n%v", err)
	}
	return e
}

func sets(overrides ...string) Options { return Options{Sets: overrides} }

type fataler interface {
	Helper()
	Fatalf(format string, args ...any)
}

func mustCase(t fataler, e *Experiment, i int) *Case {
	t.Helper()
	c, err := e.Case(i)
	if err != nil {
		t.Fatalf("case %d: %v", i, err)
	}
	return c
}

// settingsOf returns a sorted line PATH=VALUE for each setting of a case.
func settingsOf(c *Case) []string {
	var lines []string
	for _, s := range c.Settings {
		lines = append(lines, s.Path+"="+s.Value)
	}
	for _, stage := range c.Stages {
		for _, s := range stage.Settings {
			lines = append(lines, stage.ID+"."+s.Path+"="+s.Value)
		}
	}
	slices.Sort(lines)
	return lines
}

func wantSettings(t *testing.T, c *Case, want ...string) {
	t.Helper()
	got := settingsOf(c)
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("no setting %s among\n%s", line, strings.Join(got, "\n"))
		}
	}
}

// wantFaults checks that there is a line for each pattern, and no other. In a
// pattern, … stands for any text, and the line may go on after it.
func wantFaults(t *testing.T, err error, patterns ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("accepted, want %q", patterns)
	}
	lines := strings.Split(err.Error(), "\n")
	ok := len(lines) == len(patterns)
	for i := 0; ok && i < len(lines); i++ {
		parts := strings.Split(patterns[i], "…")
		var rest string
		rest, ok = strings.CutPrefix(lines[i], parts[0])
		for j := 1; ok && j < len(parts); j++ {
			_, rest, ok = strings.Cut(rest, parts[j])
		}
	}
	if !ok {
		t.Errorf("got\n%v\nwant\n%s", err, strings.Join(patterns, "\n"))
	}
}

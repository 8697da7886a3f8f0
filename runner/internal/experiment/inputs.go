package experiment

import (
	"reflect"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

// An Input is one field of a kind's input struct.
type Input struct {
	// Output is the type that a stage must give to fill it.
	Output reflect.Type
	// Required inputs take exactly one stage, Repeated ones any number, and the
	// others at most one.
	Required, Repeated bool
	// Kinds names the kinds that give Output.
	Kinds []string
}

// InputsOf describes the inputs of a kind, in the order of its fields.
func InputsOf(reg *kind.Registry, k *kind.Kind) []Input {
	inputs := make([]Input, k.Inputs.NumField())
	for f := range inputs {
		t := k.Inputs.Field(f).Type
		in := Input{Output: t, Required: true}
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			in = Input{Output: t.Elem(), Repeated: t.Kind() == reflect.Slice}
		}
		in.Output = kind.Held(in.Output)
		for _, source := range reg.Kinds {
			if source.Output == in.Output {
				in.Kinds = append(in.Kinds, source.Name)
			}
		}
		inputs[f] = in
	}
	return inputs
}

// wire gives each of a stage's needs to the first input of its type that has
// room. The stages must be in their final order.
func (e *Experiment) wire(s *stageSection, faults *fault.List) {
	if s.kind == nil || !s.wired {
		s.wired = false
		return
	}
	inputs := InputsOf(e.registry, s.kind)
	s.inputs = make([][]int, len(inputs))
	for _, n := range s.needs {
		if n.stage.kind == nil || !e.connect(s, n, inputs, faults) {
			s.wired = false
		}
	}
	if !s.wired {
		return // A missing input would be the same fault told twice.
	}
	for f, in := range inputs {
		if in.Required && len(s.inputs[f]) == 0 {
			faults.Addf(s.values.Place, "stage %q needs a stage of kind %s; %s", s.id, strings.Join(in.Kinds, " or "), e.offer(s, in))
			s.wired = false
		}
	}
}

func (e *Experiment) connect(s *stageSection, n need, inputs []Input, faults *fault.List) bool {
	var rival *stageSection
	var accepted []string
	for f, in := range inputs {
		accepted = append(accepted, in.Kinds...)
		if in.Output != n.stage.kind.Output {
			continue
		}
		if in.Repeated || len(s.inputs[f]) == 0 {
			s.inputs[f] = append(s.inputs[f], slices.Index(e.stages, n.stage))
			return true
		}
		rival = e.stages[s.inputs[f][0]]
	}
	switch {
	case rival != nil:
		faults.Addf(n.place, "stage %q has room for only one of %q and %q, which give the same input; remove one", s.id, rival.id, n.stage.id)
	case len(accepted) == 0:
		faults.Addf(n.place, "stage %q cannot use %q, as the kind %s takes no inputs; remove it", s.id, n.stage.id, s.kind.Name)
	default:
		faults.Addf(n.place, "stage %q cannot use %q, of kind %s; the kind %s takes stages of kind %s",
			s.id, n.stage.id, n.stage.kind.Name, s.kind.Name, strings.Join(accepted, ", "))
	}
	return false
}

// offer says how an input could be filled.
func (e *Experiment) offer(s *stageSection, in Input) string {
	var candidates []string
	for _, other := range e.stages {
		if other != s && other.kind != nil && other.kind.Output == in.Output {
			candidates = append(candidates, fault.Quote(other.id))
		}
	}
	if len(candidates) == 0 {
		return "add one, and list it under needs"
	}
	return "list " + strings.Join(candidates, " or ") + " under needs"
}

// connected returns an input struct that shows what is connected, with no results.
func (s *stageSection) connected() reflect.Value {
	v := reflect.New(s.kind.Inputs).Elem()
	for f, sources := range s.inputs {
		switch field := v.Field(f); {
		case len(sources) == 0:
		case field.Kind() == reflect.Pointer:
			field.Set(reflect.New(field.Type().Elem()))
		case field.Kind() == reflect.Slice:
			field.Set(reflect.MakeSlice(field.Type(), len(sources), len(sources)))
		}
	}
	return v
}

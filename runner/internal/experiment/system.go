package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

const (
	systemKey      = "system"
	modelKey       = "model"
	parametersKey  = "parameters"
	descriptionKey = "description"
)

// A systemSection is the system before any override.
type systemSection struct {
	shape *shape.Shape
	// values is the model with the experiment's own keys merged in.
	values *yamldoc.Node
	// modelParameters are what a null restores. They are nil without a model.
	modelParameters *yamldoc.Node
}

// SystemOf describes the system's keys, which share a mapping with the key model.
func SystemOf(reg *kind.Registry) (*shape.Shape, error) {
	s, err := shape.Of(reg.System.Spec, modelKey)
	if err != nil {
		return nil, fmt.Errorf("the program defines its system wrongly: %w", err)
	}
	return s, nil
}

// parametersOf returns the mapping of the system's parameters.
func parametersOf(system *yamldoc.Node) *yamldoc.Node {
	if p, ok := system.Find(parametersKey); ok {
		return p.Value
	}
	return &yamldoc.Node{Form: yamldoc.Mapping, Place: system.Place}
}

// readSystem leaves e.system nil if the section cannot be made out.
func (e *Experiment) readSystem(root *yamldoc.Node, faults *fault.List) {
	spec, err := SystemOf(e.registry)
	if err != nil {
		faults.Addf(root.Place, "%v", err)
		return
	}
	p, given := root.Find(systemKey)
	if !given && slices.ContainsFunc(root.Pairs, func(p yamldoc.Pair) bool { return !slices.Contains(topLevelKeys, p.Key) }) {
		return // The key is misspelt, and that has been said.
	}
	if given && p.Value.Form == yamldoc.Scalar {
		named := &yamldoc.Node{Form: yamldoc.Mapping, Pairs: []yamldoc.Pair{{Key: modelKey, Place: p.Place, Value: p.Value}}}
		root = root.With(yamldoc.Pair{Key: systemKey, Place: p.Place, Value: named})
	}
	own, ok := mappingUnder(root, systemKey, "a mapping or a model's name", faults)
	before := faults.Raised()
	refuseUnknownKeys(own, "the system has no key", append(spec.Keys(), modelKey), faults)
	if !ok || faults.Raised() > before {
		return
	}
	name, hasModel := own.Find(modelKey)
	if !hasModel {
		e.system = &systemSection{shape: spec, values: own}
	} else if model := e.readModel(name.Value, spec, faults); model != nil {
		e.system = &systemSection{shape: spec, values: model, modelParameters: parametersOf(model)}
		e.system.merge(own.Without(modelKey), faults)
	}
}

// readModel returns the mapping of the system's keys in a model file, or nil.
func (e *Experiment) readModel(name *yamldoc.Node, spec *shape.Shape, faults *fault.List) *yamldoc.Node {
	if name.Form != yamldoc.Scalar || name.Text == "" {
		name.Mismatch(faults, "system.model", "the name of a shipped model or a path")
		return nil
	}
	file, path := fileName{modelFile, name.Text}, e.files.beside(name.Text)
	if !strings.ContainsAny(name.Text, `./\`) {
		file, path = fileName{shippedModel, name.Text}, shippedPath(name.Text)
	}
	data, err := e.files.load(file)
	if err != nil {
		if file.Role == shippedModel {
			faults.Unknown(name.Place, "a model file is named with its extension, and no shipped model is called", name.Text, ShippedModels(e.registry.Shipped))
		} else {
			faults.Addf(name.Place, "system.model: %v", err)
		}
		return nil
	}
	root, _ := yamldoc.Parse(path, data, faults)
	if root == nil {
		return nil
	}
	if root.Form != yamldoc.Mapping {
		root.Mismatch(faults, "a model", "a mapping with the key system")
		return nil
	}
	model, ok := root, true
	if _, nested := root.Find(systemKey); nested {
		refuseUnknownKeys(root, "a model file has no key", []string{systemKey, descriptionKey}, faults)
		textUnder(root, descriptionKey, faults)
		model, ok = mappingUnder(root, systemKey, "a mapping", faults)
	}
	if inner, chained := model.Find(modelKey); chained {
		faults.Addf(inner.Place, "a model cannot name another model; write its keys out")
		return nil
	}
	if !ok {
		return nil
	}
	if spec.Field(descriptionKey) == nil {
		textUnder(model, descriptionKey, faults)
		model = model.Without(descriptionKey)
	}
	return model
}

// merge lays the experiment's own keys over the model's: named entries one by
// one, and anything else whole.
func (s *systemSection) merge(own *yamldoc.Node, faults *fault.List) {
	for _, p := range own.Pairs {
		named := s.shape.Field(p.Key).Shape.Present().Class == shape.Named
		base, inModel := s.values.Find(p.Key)
		switch {
		case named && p.Value.Form == yamldoc.Null:
		case p.Key == parametersKey && p.Value.Form == yamldoc.Mapping:
			for _, entry := range p.Value.Pairs {
				if s.declares(entry.Key, entry.Place, faults) {
					s.values = s.withParameter(s.values, entry)
				}
			}
		case named && inModel && p.Value.Form == yamldoc.Mapping && base.Value.Form == yamldoc.Mapping:
			base.Value = &yamldoc.Node{Form: yamldoc.Mapping, Place: base.Value.Place,
				Pairs: append(base.Value.Without(p.Value.Keys()...).Pairs, p.Value.Pairs...)}
			s.values = s.values.With(base)
		default:
			s.values = s.values.With(p)
		}
	}
}

// declares reports whether the system has this parameter, and is a fault if not.
func (s *systemSection) declares(name string, at fault.Place, faults *fault.List) bool {
	parameters := parametersOf(s.values)
	_, ok := parameters.Find(name)
	if !ok {
		faults.Unknown(at, "the system has no parameter", name, parameters.Keys())
	}
	return ok
}

// withParameter sets a declared parameter. A null restores the model's value;
// without a model it stays, for the decoder to refuse.
func (s *systemSection) withParameter(system *yamldoc.Node, entry yamldoc.Pair) *yamldoc.Node {
	if entry.Value.Form == yamldoc.Null && !entry.Value.Blank() && s.modelParameters != nil {
		entry, _ = s.modelParameters.Find(entry.Key)
	}
	parameters, _ := system.Find(parametersKey)
	parameters.Value = parameters.Value.With(entry)
	return system.With(parameters)
}

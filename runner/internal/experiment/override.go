package experiment

import (
	"slices"
	"strings"

	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

// A target is what an override's path names.
type target struct {
	// stage is nil for the system.
	stage *stageSection
	key   string
	// entry is empty unless the target is one entry of a named parameter.
	entry string
}

func (t target) String() string {
	path := systemKey
	if t.stage != nil {
		path = t.stage.id
	}
	if path += "." + t.key; t.entry != "" {
		path += "." + t.entry
	}
	return path
}

// overlaps reports whether setting one target could undo the other.
func (t target) overlaps(u target) bool {
	return t.stage == u.stage && t.key == u.key && (t.entry == u.entry || t.entry == "" || u.entry == "")
}

// An override gives a target a new value. Its place is that of its path.
type override struct {
	target
	shape *shape.Shape
	place fault.Place
	value *yamldoc.Node
}

// pair returns an override of an entry as that entry.
func (o override) pair() yamldoc.Pair {
	return yamldoc.Pair{Key: o.entry, Place: o.place, Value: o.value}
}

// readOverrides reads a mapping from paths to values, where a path may be cut
// into nested keys. Whole parameters come before entries, so that the order in
// the file does not matter.
func (e *Experiment) readOverrides(mapping *yamldoc.Node, faults *fault.List) []override {
	var whole, entries []override
	seen := map[target]fault.Place{}
	for _, p := range mapping.Pairs {
		for _, o := range e.readOverride(p, faults) {
			if first, doubled := seen[o.target]; doubled {
				faults.Addf(o.place, "%s is already set at %s; remove one of them", o.target, first)
			} else if seen[o.target] = o.place; o.entry == "" {
				whole = append(whole, o)
			} else {
				entries = append(entries, o)
			}
		}
	}
	return append(whole, entries...)
}

// readOverride drops a path into a faulty stage or system without a word, since
// that fault has been told.
func (e *Experiment) readOverride(p yamldoc.Pair, faults *fault.List) []override {
	path := strings.SplitN(p.Key, ".", 3)
	stage, complete := e.stage(path[0]), 2
	switch {
	case path[0] == systemKey:
		stage, complete = nil, 3
		if len(path) > 1 && path[1] != parametersKey {
			faults.Addf(p.Place, "%s cannot be overridden; of the system, only system.parameters.NAME can%s", fault.Quote(p.Key), e.suggestPath(p.Key))
			return nil
		}
	case stage == nil:
		if hint := e.suggestPath(p.Key); hint != "" {
			faults.Addf(p.Place, "there is no stage %s%s", fault.Quote(path[0]), hint)
		} else {
			faults.Unknown(p.Place, "there is no stage", path[0], append(e.stageIDs(), systemKey))
		}
		return nil
	}
	if len(path) < complete {
		return e.readNested(p, faults)
	}
	o := override{target: target{stage: stage, key: path[1]}, place: p.Place, value: p.Value}
	if stage == nil {
		o.entry = path[2]
		if e.system == nil || !e.system.declares(o.entry, p.Place, faults) {
			return nil
		}
		if f := e.system.shape.Field(parametersKey); f != nil && f.Shape.Class == shape.Named {
			o.shape = f.Shape.Elem
		}
	} else if stage.shape != nil {
		o.aim(path[2:], faults)
	}
	if o.shape == nil {
		return nil
	}
	return []override{o}
}

// readNested continues an incomplete path by the keys of its mapping.
func (e *Experiment) readNested(p yamldoc.Pair, faults *fault.List) []override {
	if p.Value.Form != yamldoc.Mapping {
		faults.Addf(p.Place, "%s is not a whole path; write STAGE.PARAMETER or system.parameters.NAME", fault.Quote(p.Key))
	}
	var overrides []override
	for _, inner := range p.Value.Pairs {
		inner.Key = p.Key + "." + inner.Key
		overrides = append(overrides, e.readOverride(inner, faults)...)
	}
	return overrides
}

// aim sets the shape, and the entry if one is named, or else records a fault.
func (o *override) aim(entry []string, faults *fault.List) {
	switch f := o.stage.shape.Field(o.key); {
	case o.key == kindKey || o.key == needsKey:
		faults.Addf(o.place, "%s cannot be overridden, as all variants share one graph; add another stage", o.target)
	case f == nil:
		faults.Unknown(o.place, o.stage.lacks(), o.key, o.stage.shape.Keys())
	case len(entry) == 0:
		o.shape = f.Shape
	case f.Shape.Present().Class != shape.Named || entry[0] == "":
		faults.Addf(o.place, "%s has no entry %s; set it whole", o.target, fault.Quote(entry[0]))
	default:
		o.entry, o.shape = entry[0], f.Shape.Present().Elem
	}
}

// suggestPath completes a path whose last part alone names a parameter.
func (e *Experiment) suggestPath(path string) string {
	name := path[strings.LastIndex(path, ".")+1:]
	var owners []string
	if e.system != nil && slices.Contains(parametersOf(e.system.values).Keys(), name) {
		owners = append(owners, systemKey+"."+parametersKey)
	}
	for _, s := range e.stages {
		if s.shape != nil && s.shape.Field(name) != nil {
			owners = append(owners, s.id)
		}
	}
	if len(owners) != 1 {
		return ""
	}
	return "; did you mean " + fault.Quote(owners[0]+"."+name) + "?"
}

// applyTo returns a stage's parameters with the override in force. A null stays
// in place of a parameter, where it means the default, and removes an entry.
func (o override) applyTo(values *yamldoc.Node, faults *fault.List) *yamldoc.Node {
	if o.entry == "" {
		return values.With(yamldoc.Pair{Key: o.key, Place: o.place, Value: o.value})
	}
	p, given := values.Find(o.key)
	if !given || p.Value.Form == yamldoc.Null {
		p = yamldoc.Pair{Key: o.key, Place: o.place, Value: o.stage.shape.Field(o.key).Default}
	}
	if p.Value == nil || p.Value.Form == yamldoc.Null {
		p.Value = &yamldoc.Node{Form: yamldoc.Mapping, Place: o.place}
	}
	switch _, exists := p.Value.Find(o.entry); {
	case p.Value.Form != yamldoc.Mapping: // The decoder refuses it.
	case o.value.Form != yamldoc.Null || o.value.Blank():
		p.Value = p.Value.With(o.pair())
	case exists:
		p.Value = p.Value.Without(o.entry)
	default:
		faults.Unknown(o.place, o.stage.id+"."+o.key+" has no entry", o.entry, p.Value.Keys())
	}
	return values.With(p)
}

package experiment

import (
	"fmt"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/decode"
	"github.com/orbitrun/orbitrun/runner/internal/fault"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/shape"
	"github.com/orbitrun/orbitrun/runner/internal/typo"
	"github.com/orbitrun/orbitrun/runner/internal/yamldoc"
)

const (
	kindKey  = "kind"
	needsKey = "needs"
)

// A stageSection is a stage before any override.
type stageSection struct {
	id string
	// kind and shape are nil if the kind is unknown.
	kind  *kind.Kind
	shape *shape.Shape
	// values holds the parameters, and is placed at the stage's id.
	values *yamldoc.Node
	needs  []need
	// inputs is as in [Stage]. It can be trusted only if wired.
	inputs [][]int
	wired  bool
}

// A need is one name under needs.
type need struct {
	place fault.Place
	stage *stageSection
}

func (s *stageSection) lacks() string { return fmt.Sprintf("stage %q has no parameter", s.id) }

// FindKind returns the kind that a name stands for, or nil. Letter case and what
// separates the words do not matter.
func FindKind(reg *kind.Registry, name string) *kind.Kind {
	for _, k := range reg.Kinds {
		if decode.SameKeyword(k.Name, name) {
			return k
		}
	}
	return nil
}

// KindNames lists the names of the kinds.
func KindNames(reg *kind.Registry) []string {
	names := make([]string, len(reg.Kinds))
	for i, k := range reg.Kinds {
		names[i] = k.Name
	}
	return names
}

// ParametersOf describes a kind's parameters, which share a mapping with the
// keys kind and needs.
func ParametersOf(k *kind.Kind) (*shape.Shape, error) {
	s, err := shape.Of(k.Params, kindKey, needsKey)
	if err != nil {
		return nil, fmt.Errorf("the program defines the kind %s wrongly: %w", k.Name, err)
	}
	return s, nil
}

func (e *Experiment) stage(id string) *stageSection {
	if i := slices.IndexFunc(e.stages, func(s *stageSection) bool { return s.id == id }); i >= 0 {
		return e.stages[i]
	}
	return nil
}

func (e *Experiment) stageIDs() []string {
	ids := make([]string, len(e.stages))
	for i, s := range e.stages {
		ids[i] = s.id
	}
	return ids
}

// readStages reports whether there are stages to go on with.
func (e *Experiment) readStages(root *yamldoc.Node, faults *fault.List) bool {
	stages, ok := mappingUnder(root, "stages", "a mapping from ids to stages", faults)
	switch {
	case !ok:
		return false
	case len(stages.Pairs) == 0:
		faults.Addf(stages.Place, "the experiment has no stages; list them under the key stages, as ID: {kind: KIND}")
		return false
	case len(stages.Pairs) > MaxStages:
		faults.Addf(stages.Place, "%d stages are more than the limit of %d; split the experiment", len(stages.Pairs), MaxStages)
		return false
	}
	checkNames(stages, "stage", stageNameFlaw, faults)
	for _, p := range stages.Pairs {
		body, ok := mappingOf(p, "stage "+fault.Quote(p.Key), "a mapping such as {kind: KIND}", faults)
		s := &stageSection{id: p.Key, values: body}
		if ok {
			e.readKind(s, faults)
		}
		e.stages = append(e.stages, s)
	}
	for _, s := range e.stages {
		e.readNeeds(s, faults)
	}
	e.stages = inOrderOfNeed(e.stages, faults)
	for _, s := range e.stages {
		e.wire(s, faults)
	}
	return true
}

func (e *Experiment) readKind(s *stageSection, faults *fault.List) {
	p, given := s.values.Find(kindKey)
	if !given {
		if slip, found := nearKey(s.values, kindKey); found {
			faults.Unknown(slip.Place, s.lacks(), slip.Key, []string{kindKey})
		} else {
			faults.Addf(s.values.Place, "stage %q has no kind; add kind: KIND, which the stages command lists", s.id)
		}
		return
	}
	if p.Value.Form != yamldoc.Scalar {
		p.Value.Mismatch(faults, s.id+".kind", "the name of a kind")
		return
	}
	k := FindKind(e.registry, p.Value.Text)
	if k == nil {
		faults.Unknown(p.Value.Place, "there is no stage kind", p.Value.Text, KindNames(e.registry))
		return
	}
	parameters, err := ParametersOf(k)
	if err != nil {
		faults.Addf(p.Value.Place, "%v", err)
		return
	}
	s.kind, s.shape = k, parameters
}

// readNeeds leaves nothing but parameters in s.values.
func (e *Experiment) readNeeds(s *stageSection, faults *fault.List) {
	before := faults.Raised()
	p, given := s.values.Find(needsKey)
	if slip, found := nearKey(s.values, needsKey); !given && found && s.shape != nil && s.shape.Field(slip.Key) == nil {
		faults.Unknown(slip.Place, s.lacks(), slip.Key, append(s.shape.Keys(), needsKey))
		s.values = s.values.Without(slip.Key)
	}
	s.values = s.values.Without(kindKey, needsKey)
	var names []*yamldoc.Node
	if given && p.Value.Form == yamldoc.List {
		names = p.Value.Items
	} else if given && p.Value.Form != yamldoc.Null {
		names = []*yamldoc.Node{p.Value}
	}
	for _, name := range names {
		switch needed := e.stage(name.Text); {
		case name.Form != yamldoc.Scalar:
			name.Mismatch(faults, "an item of "+s.id+".needs", "a stage's id")
		case needed == nil:
			faults.Unknown(name.Place, fmt.Sprintf("stage %q needs a stage that does not exist,", s.id), name.Text, e.stageIDs())
		case slices.ContainsFunc(s.needs, func(n need) bool { return n.stage == needed }):
			faults.Addf(name.Place, "stage %q needs %q twice; remove one", s.id, needed.id)
		default:
			s.needs = append(s.needs, need{name.Place, needed})
		}
	}
	s.wired = faults.Raised() == before
}

// nearKey finds a key that looks like a slip for the wanted one.
func nearKey(n *yamldoc.Node, wanted string) (yamldoc.Pair, bool) {
	for _, p := range n.Pairs {
		if typo.Distance(p.Key, wanted) <= 1 {
			return p, true
		}
	}
	return yamldoc.Pair{}, false
}

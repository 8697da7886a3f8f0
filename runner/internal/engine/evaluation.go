package engine

import (
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// An Evaluation is a case, one variant at one point, while its stages are worked on.
type Evaluation struct {
	// Index is the case's place in the experiment.
	Index int
	// System is the key of the code and the system.
	System digest.Key
	Stages []*Stage

	// all has a place for each of spec's stages, even those that the goal does not need.
	all        []*Stage
	engine     *Engine
	spec       *experiment.Case
	precedents func() []cache.Precedent
}

func (e *Engine) newEvaluation(i int) (*Evaluation, error) {
	spec, err := e.experiment.Case(i)
	if err != nil {
		return nil, err
	}
	c := &Evaluation{Index: i, System: systemKey(e.Code, spec), engine: e, spec: spec}
	c.precedents = sync.OnceValue(func() []cache.Precedent {
		if e.Cache == nil {
			return nil
		}
		found, err := e.Cache.Precedents(e.experiment.Name, c.Heading())
		_ = e.fault(err)
		return found
	})
	c.all = make([]*Stage, len(spec.Stages))
	for i, stage := range spec.Stages {
		if e.Goal == "" || e.Goal == stage.ID {
			c.include(i)
		}
	}
	return c, nil
}

// include adds stage i to the case, after all that it needs.
func (c *Evaluation) include(i int) *Stage {
	if c.all[i] == nil {
		s := &Stage{Stage: c.spec.Stages[i], Case: c, resolved: make(chan struct{}), finished: make(chan struct{})}
		s.users.Store(1) // its own hook
		for _, source := range slices.Concat(s.Inputs...) {
			need := c.include(source)
			need.users.Add(1)
			s.needs = append(s.needs, need)
		}
		c.all[i], c.Stages = s, append(c.Stages, s)
	}
	return c.all[i]
}

// Heading returns the case's record without its stages.
func (c *Evaluation) Heading() manifest.Record {
	heading := manifest.Record{Variant: c.spec.Variant, Point: c.spec.Point, System: c.spec.Settings}
	if x := c.engine.experiment; len(x.Axes) > 0 {
		heading.Number = c.Index/len(x.Variants) + 1
	}
	return heading
}

// Record says what became of the case. The first case to be recorded takes the
// credit for shared work, so cases must first be recorded in order. Showing a
// case may find damage and mend it, after which its record differs.
func (c *Evaluation) Record() manifest.Record {
	record := c.Heading()
	for _, s := range c.Stages {
		record.Stages = append(record.Stages, s.record())
	}
	return record
}

// Outcome returns the case for display.
func (c *Evaluation) Outcome() outcome.Result {
	return c.Record().Outcome(func(i int) outcome.Views {
		if s := c.Stages[i]; s.HasResult() || s.HasFailed() {
			return s
		}
		return nil
	})
}

// leave lets the engine forget the computations that no other case is on.
func (c *Evaluation) leave() {
	c.engine.mu.Lock()
	defer c.engine.mu.Unlock()
	for _, s := range c.Stages {
		if f := s.computation; f != nil {
			if f.members--; f.members == 0 {
				delete(c.engine.computations, f.key)
			}
		}
	}
}

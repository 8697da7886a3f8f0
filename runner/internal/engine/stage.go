package engine

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
)

// A Stage is one stage of a case, being evaluated.
type Stage struct {
	*experiment.Stage
	Case *Evaluation

	// needs are in the order of the kind's inputs.
	needs []*Stage
	// Once resolved is closed, computation is set unless an input has no result.
	// finished is closed when the hook has returned.
	resolved, finished chan struct{}
	computation        *computation
	// users counts the hook and the stages that may still want the output.
	users atomic.Int32
	// rejection is a failure that was found in the hook.
	rejection error
	// lineage is set on first use.
	lineage digest.Key
	traced  sync.Once
}

func (s *Stage) evaluate(hook func(*Stage) error) {
	e := s.Case.engine
	ready := true
	for _, need := range s.needs {
		if !e.await(need.resolved) {
			return
		}
		ready = ready && need.HasResult()
	}
	store := func() {}
	if ready {
		key := stageKey(s.Case.System, s.Stage, func(i int) string { return s.Case.all[i].Result().Output.String() })
		var first bool
		if s.computation, first = e.join(key); first {
			store = s.obtain()
		}
	}
	for _, need := range s.needs {
		need.release()
	}
	// What follows needs only the hash, and need not wait for the disk.
	if !ready || e.await(s.computation.done) {
		close(s.resolved)
	}
	store()
	if hook != nil && e.Err() == nil {
		_ = e.fault(hook(s))
	}
	s.release()
	e.settled.Add(1)
	close(s.finished)
}

func (s *Stage) release() {
	if s.users.Add(-1) == 0 && s.computation != nil {
		s.computation.release()
	}
}

// HasResult reports whether the stage ran or was cached.
func (s *Stage) HasResult() bool {
	return s.computation != nil && s.computation.failure == nil && !s.computation.pending
}

// HasFailed reports whether the stage was tried, and gave an error.
func (s *Stage) HasFailed() bool { return s.computation != nil && s.computation.failure != nil }

// Key returns the key of a stage that has a result or has failed.
func (s *Stage) Key() digest.Key { return s.computation.key }

// Result returns the result of a stage that has one.
func (s *Stage) Result() cache.Result { return s.computation.result }

// Ran reports whether this run computed the stage's result, for this case or another.
func (s *Stage) Ran() bool {
	s.computation.mu.Lock()
	defer s.computation.mu.Unlock()
	return s.computation.ran
}

// Reject, called from the stage's hook, records the stage as failed.
func (s *Stage) Reject(err error) { s.rejection = err }

func (s *Stage) record() manifest.Stage {
	r := manifest.Stage{ID: s.ID, Kind: s.Kind.Name, Program: s.Kind.Program, Drawing: s.Kind.Drawing, Settings: s.Settings}
	for _, need := range s.needs {
		r.Needs = append(r.Needs, need.ID)
	}
	f := s.computation
	switch {
	case f == nil && s.Case.engine.Plan:
		r.Status, r.Reason = outcome.Pending, s.reason()
		return r
	case f == nil:
		r.Status, r.Reason = outcome.Skipped, s.obstacle()
		return r
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	r.Key = f.key.String()
	credited := f.credit(s)
	if credited {
		r.Computed, r.Reused = f.computed, f.reused
	}
	switch {
	case f.pending:
		r.Status, r.Reason = outcome.Pending, s.reason()
	case f.failure != nil:
		r.Status, r.Reason = outcome.Failed, f.failure.Error()
	case s.rejection != nil:
		r.Status, r.Reason = outcome.Failed, s.rejection.Error()
	default:
		r.Hash, r.Tables = f.result.Output.String(), f.result.Tables.String()
		r.Processor, r.Warnings = f.result.Processor, f.result.Warnings
		if credited {
			r.Status, r.Reason = outcome.Ran, s.reason()
		} else {
			r.Status, r.Reused = outcome.Cached, f.result.Items
		}
	}
	return r
}

// obstacle names the failure that kept the stage from running.
func (s *Stage) obstacle() string {
	for _, need := range s.needs {
		if need.HasFailed() {
			return fmt.Sprintf("%s failed", need.ID)
		} else if !need.HasResult() {
			return need.obstacle()
		}
	}
	return ""
}

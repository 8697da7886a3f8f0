// Package engine brings the stages of an experiment up to date.
//
// Each stage of each case has a goroutine, which waits for its inputs' hashes,
// forms its key, and joins the computation of that key. The first to join looks in the
// cache, and computes if it must. Who is said to have run a computation, or computed
// an item, is settled afterwards in the order of the cases, so that the record
// does not depend on timing.
//
// Locks are taken in one order: a computation, the computations upstream of it, a family
// of items, a processor.
package engine

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
)

// ErrChanged ends a run in which a lost result came out with other bits when it
// was computed again, as one from another processor may. The keys that were formed
// from the old bits no longer hold, and the run must start afresh.
var ErrChanged = errors.New("a damaged result came out differently when it was computed again")

// Config sets up an engine.
type Config struct {
	// Cache may be nil in a plan.
	Cache *cache.Cache
	Code  digest.Key
	Jobs  int
	Log   zerolog.Logger
	// Run is the id of the run on whose behalf results are stored.
	Run string
	// Goal, if set, is the id of the only stage to settle, with all that it needs.
	Goal string
	// Plan leaves what is not in the cache pending.
	Plan bool
	// Delegate, if set, tells what other processes made of a stage. What is not in
	// the cache then fails, and is not computed.
	Delegate func(lineage, key digest.Key) Fate
}

// A Fate is what became of a stage in another process.
type Fate struct {
	Ran              bool
	Computed, Reused int
	// Failure says why the stage has no result, should it have none.
	Failure string
}

// Hooks are told of the work as it is done. An error from one ends the run.
type Hooks struct {
	// Stage, if set, is called from many goroutines, as each stage is settled.
	Stage func(*Stage) error
	// Case is called for each case in turn, once its stages' hooks have returned.
	Case func(*Evaluation) error
}

// An Engine runs one experiment.
type Engine struct {
	Config
	experiment *experiment.Experiment
	// ctx ends with the first interruption or fault, which is its cause.
	ctx        context.Context
	abort      context.CancelCauseFunc
	processors processors

	settled, total atomic.Int64

	mu           sync.Mutex
	computations map[digest.Key]*computation
	families     map[digest.Key]*familyLock
	// unclaimed holds the items that were computed, and no case has yet counted.
	unclaimed map[digest.Key]struct{}
	running   []*job
}

// New returns an engine that works until ctx ends.
func New(ctx context.Context, x *experiment.Experiment, config Config) *Engine {
	e := &Engine{
		Config: config, experiment: x, processors: make(processors, config.Jobs),
		computations: map[digest.Key]*computation{}, families: map[digest.Key]*familyLock{}, unclaimed: map[digest.Key]struct{}{},
	}
	e.ctx, e.abort = context.WithCancelCause(ctx)
	return e
}

// Err returns the interruption or fault that stopped the engine, if any has.
func (e *Engine) Err() error { return context.Cause(e.ctx) }

// fault stops the engine if err is not nil, and returns what stopped it.
func (e *Engine) fault(err error) error {
	if err != nil {
		e.abort(err)
	}
	return e.Err()
}

// Evaluate settles the cases with these indices. A stage that fails is no error.
// The cases can be shown until the engine's context ends.
func (e *Engine) Evaluate(indices []int, hooks Hooks) error {
	// The window bounds the memory of a sweep, and keeps every processor fed.
	window := make(chan *Evaluation, len(e.experiment.Variants)+e.Jobs)
	var stages sync.WaitGroup
	stages.Go(func() {
		defer close(window)
		for _, i := range indices {
			c, err := e.newEvaluation(i)
			if e.fault(err) != nil {
				return
			}
			e.total.Store(int64(len(indices) * len(c.Stages)))
			for _, s := range c.Stages {
				stages.Go(func() { s.evaluate(hooks.Stage) })
			}
			select {
			case window <- c:
			case <-e.ctx.Done():
			}
		}
	})
	// A case stays on its computations until the next point is settled. Failures are not
	// cached, so whether that point repeated one would otherwise depend on timing.
	var staying []*Evaluation
	for c := range window {
		for _, s := range c.Stages {
			if e.await(s.finished) {
				s.report()
			}
		}
		if e.Err() != nil || e.fault(hooks.Case(c)) != nil {
			break
		}
		if staying = append(staying, c); len(staying) > len(e.experiment.Variants) {
			staying[0].leave()
			staying = slices.Delete(staying, 0, 1)
		}
	}
	e.drain(&stages)
	return e.Err()
}

// await reports whether the event came before the engine stopped.
func (e *Engine) await(event <-chan struct{}) bool {
	select {
	case <-event:
	case <-e.ctx.Done():
	}
	return e.ctx.Err() == nil
}

// drain waits for the stages to store what they have finished. After an
// interruption it gives up on one that does not look at its context.
func (e *Engine) drain(stages *sync.WaitGroup) {
	const grace = 2 * time.Second
	drained := make(chan struct{})
	go func() {
		stages.Wait()
		close(drained)
	}()
	if !e.await(drained) {
		select {
		case <-drained:
		case <-time.After(grace):
		}
	}
}

// Work runs task on one of the engine's processors. The task must not use a stage.
func (e *Engine) Work(task func() error) error {
	e.processors.acquire()
	defer e.processors.release()
	if err := e.Err(); err != nil {
		return err
	}
	return task()
}

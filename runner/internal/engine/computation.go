package engine

import (
	"errors"
	"reflect"
	"sync"
	"sync/atomic"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A computation is the work under one key, shared by all the stages that have it.
type computation struct {
	key digest.Key
	// members counts those stages, under the engine's lock, and holders the ones
	// whose output may still be wanted.
	members int
	holders atomic.Int32

	// result, failure and pending are set once, before done is closed.
	done    chan struct{}
	result  cache.Result
	failure error
	pending bool

	mu sync.Mutex
	// output is valid if it is in memory, which it is only while it has holders.
	output     reflect.Value
	tables     []view.Table
	haveTables bool
	ran        bool
	damaged    bool
	reported   bool
	took       time.Duration
	// items are the keys of the items that it used, until owner has counted them.
	items            []digest.Key
	owner            *Stage
	computed, reused int

	drawing  sync.Mutex
	drawings *[]Drawing
}

func (e *Engine) join(key digest.Key) (f *computation, first bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if f = e.computations[key]; f == nil {
		f, first = &computation{key: key, done: make(chan struct{})}, true
		e.computations[key] = f
	}
	f.members++
	f.holders.Add(1)
	return f, first
}

func (f *computation) release() {
	if f.holders.Add(-1) == 0 {
		f.mu.Lock()
		f.output = reflect.Value{}
		f.mu.Unlock()
	}
}

// obtain finds or computes the result of the stage's computation. It returns a function
// that stores it.
func (s *Stage) obtain() (store func()) {
	e, f := s.Case.engine, s.computation
	defer close(f.done)
	store = func() {}
	err := cache.ErrAbsent
	if e.Cache != nil {
		f.result, err = e.Cache.Result(f.key)
	}
	if f.damaged = errors.Is(err, cache.ErrDamaged); f.damaged {
		s.reportDamage(err)
	} else if !errors.Is(err, cache.ErrAbsent) && e.fault(err) != nil {
		return store
	}
	switch {
	case e.Delegate != nil:
		fate := e.Delegate(s.Lineage(), f.key)
		f.ran, f.computed, f.reused = fate.Ran, fate.Computed, fate.Reused
		if err != nil {
			f.ran, f.failure = true, errors.New(fate.Failure)
		}
	case err == nil:
	case e.Plan:
		f.pending = true
	default:
		p := s.compute(true)
		f.ran, f.took, f.items, f.failure = true, p.took, p.items, p.failure
		if p.failure == nil {
			f.result, f.output, f.tables, f.haveTables = p.result(), p.output, p.tables, true
			store = func() { s.store(p) }
		}
	}
	return store
}

// credit reports whether s is the stage that is said to have done the computation's
// work. The computation must be locked.
func (f *computation) credit(s *Stage) bool {
	if f.ran && f.owner == nil {
		e := s.Case.engine
		e.mu.Lock()
		defer e.mu.Unlock()
		for _, key := range f.items {
			if _, fresh := e.unclaimed[key]; fresh {
				delete(e.unclaimed, key)
				f.computed++
			} else {
				f.reused++
			}
		}
		f.owner, f.items = s, nil
	}
	return f.owner == s
}

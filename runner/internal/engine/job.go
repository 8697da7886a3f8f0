package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// A job is one running of a stage.
type job struct {
	engine *Engine
	stage  *Stage
	// cached lets Each use the cache.
	cached bool
	panic  atomic.Pointer[panicError]
	// itemsDone and itemsDue measure the progress of Each.
	itemsDone, itemsDue atomic.Int64

	mu       sync.Mutex
	families []string
	items    []digest.Key
}

func (j *job) Context() context.Context { return j.engine.ctx }

func (j *job) panicked() error {
	if p := j.panic.Load(); p != nil {
		return p
	}
	return nil
}

// announce shows the job in the engine's progress, until withdraw is called.
func (j *job) announce() (withdraw func()) {
	e := j.engine
	e.mu.Lock()
	defer e.mu.Unlock()
	e.running = append(e.running, j)
	return func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.running = slices.DeleteFunc(e.running, func(other *job) bool { return other == j })
	}
}

// Progress counts the stages that are settled, and names those that are running.
func (e *Engine) Progress() (done, total int, activity string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	var names []string
	for _, j := range e.running {
		name := j.stage.ID
		if due := j.itemsDue.Load(); due > 0 {
			name += fmt.Sprintf(" %d/%d", j.itemsDone.Load(), due)
		}
		names = append(names, name)
	}
	return int(e.settled.Load()), int(e.total.Load()), strings.Join(names, ", ")
}

package engine

import (
	"errors"
	"sync"
	"sync/atomic"
)

// processors is the budget of --jobs. A goroutine holds one while it computes.
type processors chan struct{}

func (p processors) acquire() { p <- struct{}{} }
func (p processors) release() { <-p }

// A crew shares out tasks in rising order, so that the lowest failure among
// those that were started is the lowest of all.
type crew struct {
	job    *job
	tasks  int
	worker func() func(int) error

	next    atomic.Int64
	stopped atomic.Bool
	// closed is closed when no more may join, and done when the last has finished.
	closed, done chan struct{}

	mu       sync.Mutex
	working  int
	isClosed bool
	failed   int
	failure  error
}

// Parallel must be called with a processor held, as it is in a stage's Run.
func (j *job) Parallel(n int, worker func() func(int) error) error {
	if n > 0 {
		c := &crew{job: j, tasks: n, worker: worker, working: 1, closed: make(chan struct{}), done: make(chan struct{})}
		c.work()
		<-c.done
		if c.failure != nil {
			return c.failure
		}
	}
	return j.engine.Err()
}

// work runs tasks until there are none. The last worker to finish hands its
// processor to the caller of Parallel, so none is held by one that only waits.
func (c *crew) work() {
	task := c.take()
	if task < c.tasks-1 && c.job.engine.Jobs > 1 {
		go c.recruit()
	}
	err := guard(func() error {
		for run := (func(int) error)(nil); task < c.tasks; task = c.take() {
			if run == nil {
				run = c.worker()
			}
			if err := run(task); err != nil {
				return err
			}
		}
		return nil
	})
	if p := (*panicError)(nil); errors.As(err, &p) {
		c.job.panic.CompareAndSwap(nil, p)
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil && (c.failure == nil || task < c.failed) {
		c.stopped.Store(true)
		c.failed, c.failure = task, err
	}
	if !c.isClosed {
		c.isClosed = true
		close(c.closed)
	}
	if c.working--; c.working == 0 {
		close(c.done)
	} else {
		c.job.engine.processors.release()
	}
}

func (c *crew) take() int {
	if c.stopped.Load() || c.job.engine.ctx.Err() != nil {
		return c.tasks
	}
	return int(c.next.Add(1) - 1)
}

// recruit waits for a free processor to join with.
func (c *crew) recruit() {
	select {
	case c.job.engine.processors <- struct{}{}:
	case <-c.closed:
		return
	}
	c.mu.Lock()
	late := c.isClosed
	if !late {
		c.working++
	}
	c.mu.Unlock()
	if late {
		c.job.engine.processors.release()
		return
	}
	c.work()
}

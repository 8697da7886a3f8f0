package runner

import (
	"context"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

// A Job lends a running stage the runner's processors and its cache.
type Job struct{ engine kind.Job }

// Context is cancelled when the run is interrupted.
func (j Job) Context() context.Context { return j.engine.Context() }

// Parallel runs tasks 0 to n-1 on the processors that are free, and returns the
// error of the lowest task that failed. It calls worker once for each goroutine,
// so that the function it returns can own scratch memory.
func (j Job) Parallel(n int, worker func() func(task int) error) error {
	return j.engine.Parallel(n, worker)
}

// Each computes a result for every item in parallel, and caches each on its own.
// A result must depend on nothing but the system, shared and its item: the
// stage's parameters and inputs are not in its key. All three types must be
// storable, like a stage's output.
//
// failures[i] is the error of item i, which is not cached and does not stop the
// others. err is an interruption or a fault of the cache.
func Each[C, I, R any](job Job, shared C, items []I, worker func() func(I) (R, error)) (results []R, failures []error, err error) {
	results = make([]R, len(items))
	failures, err = job.engine.Each(reflect.ValueOf(shared), reflect.ValueOf(items), reflect.ValueOf(results),
		func() func(int) error {
			compute := worker()
			return func(i int) (err error) {
				results[i], err = compute(items[i])
				return err
			}
		})
	return results, failures, err
}

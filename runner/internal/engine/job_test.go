//go:build cgo

package engine

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
)

func newEngine(t *testing.T, jobs int) *Engine {
	c, err := cache.Open(t.Context(), filepath.Join(t.TempDir(), "cache.db"), cache.Options{Create: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return New(t.Context(), nil, Config{Cache: c, Jobs: jobs})
}

// inStage runs work as a stage's Run is run.
func inStage(e *Engine, work func(*job) error) error {
	s := &Stage{Stage: &experiment.Stage{Kind: &kind.Kind{Name: "square"}}, Case: &Evaluation{engine: e}}
	return e.Work(func() error { return work(&job{engine: e, stage: s, cached: true}) })
}

func TestParallelUsesEveryProcessor(t *testing.T) {
	const jobs = 4
	var all sync.WaitGroup
	all.Add(jobs)
	err := inStage(newEngine(t, jobs), func(j *job) error {
		return j.Parallel(jobs, func() func(int) error {
			return func(int) error {
				all.Done()
				all.Wait() // for ever, unless the tasks run at once
				return nil
			}
		})
	})
	if err != nil {
		t.Error(err)
	}
}

func TestNestedWorkStaysWithinTheBudget(t *testing.T) {
	for _, jobs := range []int{1, 3} {
		e := newEngine(t, jobs)
		var busy, done atomic.Int32
		leaf := func(int) error {
			defer busy.Add(-1)
			if n := busy.Add(1); int(n) > jobs {
				return fmt.Errorf("%d tasks at once with %d jobs", n, jobs)
			}
			runtime.Gosched()
			done.Add(1)
			return nil
		}
		var stages sync.WaitGroup
		for range 5 {
			stages.Go(func() {
				err := inStage(e, func(j *job) error {
					return j.Parallel(10, func() func(int) error {
						return func(int) error { return j.Parallel(20, func() func(int) error { return leaf }) }
					})
				})
				if err != nil {
					t.Error(err)
				}
			})
		}
		if stages.Wait(); done.Load() != 5*10*20 {
			t.Errorf("%d tasks were done", done.Load())
		}
		for range jobs { // blocks if a processor was lost
			e.processors.acquire()
		}
	}
}

func TestParallelGivesTheLowestFailure(t *testing.T) {
	lowest, later := errors.New("lowest"), make(chan struct{})
	err := inStage(newEngine(t, 2), func(j *job) error {
		return j.Parallel(100, func() func(int) error {
			return func(task int) error {
				switch task {
				case 3:
					<-later
					return lowest
				case 7:
					defer close(later)
					return errors.New("later")
				}
				return nil
			}
		})
	})
	if err != lowest {
		t.Errorf("got %v", err)
	}
}

func TestEachComputesNoItemTwice(t *testing.T) {
	const distinct, width = 3000, 100 // several packs
	e := newEngine(t, 3)
	var calls [distinct]atomic.Int32
	var stages sync.WaitGroup
	for stage := range 4 {
		stages.Go(func() {
			var items []int
			for n := stage * 200; n < distinct; n++ {
				items = append(items, n)
			}
			items = append(items, items[:10]...)
			results := make([][]float64, len(items))
			err := inStage(e, func(j *job) error {
				failures, err := j.Each(reflect.ValueOf(0), reflect.ValueOf(items), reflect.ValueOf(results), func() func(int) error {
					return func(i int) error {
						calls[items[i]].Add(1)
						results[i] = slices.Repeat([]float64{float64(items[i])}, width)
						return nil
					}
				})
				return errors.Join(append(failures, err)...)
			})
			for i, n := range items {
				if err != nil || len(results[i]) != width || results[i][width-1] != float64(n) {
					t.Errorf("item %d gave %v, %v", n, results[i], err)
					return
				}
			}
		})
	}
	stages.Wait()
	for n := range calls {
		if calls[n].Load() != 1 {
			t.Fatalf("item %d was computed %d times", n, calls[n].Load())
		}
	}
}

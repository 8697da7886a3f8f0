package engine

import (
	"errors"
	"fmt"
	"reflect"
	"runtime/debug"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/build"
	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/heap"
	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/tableblob"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/view"
)

// A product is what came of running a stage: a failure, or all the rest.
type product struct {
	failure                error
	output                 reflect.Value
	tables                 []view.Table
	outputBlob, tablesBlob cache.Blob
	facts                  cache.Facts
	// items are the keys of the items that succeeded, even if the stage did not.
	items []digest.Key
	took  time.Duration
}

func (p product) result() cache.Result {
	return cache.Result{Output: p.outputBlob.Hash(), Tables: p.tablesBlob.Hash(), Facts: p.facts}
}

// compute runs the stage. Unless cached is set, it makes no
// use of the items in the cache.
func (s *Stage) compute(cached bool) (p product) {
	e := s.Case.engine
	inputs, err := s.inputs()
	if e.fault(err) != nil {
		return product{failure: e.Err()}
	}
	heap.Reserve()
	j := &job{engine: e, stage: s, cached: cached}
	p.failure = e.Work(func() error {
		defer j.announce()()
		s.Describe(e.Log.Debug()).Msg("started")
		started := time.Now()
		defer func() { p.took = time.Since(started) }()
		return guard(func() (err error) {
			p.output, err = s.Kind.Run(j, s.Case.spec.System, s.Params, inputs)
			// A stage may have overlooked a panic in a task, or stopped short when interrupted.
			if cause := errors.Join(j.panicked(), e.Err()); cause != nil {
				return cause
			} else if err != nil {
				return err
			}
			return s.pack(j, &p)
		})
	})
	p.items, p.facts.Items, p.facts.Families = j.items, len(j.items), j.families
	return p
}

func (s *Stage) inputs() (reflect.Value, error) {
	inputs := reflect.New(s.Kind.Inputs).Elem()
	for i, sources := range s.Inputs {
		field := inputs.Field(i)
		for _, source := range sources {
			output, err := s.Case.all[source].Output()
			if err != nil {
				return inputs, err
			}
			switch field.Kind() {
			case reflect.Pointer:
				field.Set(reflect.New(field.Type().Elem()))
				field.Elem().Set(kind.Hold(field.Type().Elem(), output))
			case reflect.Slice:
				field.Set(reflect.Append(field, kind.Hold(field.Type().Elem(), output)))
			default:
				field.Set(kind.Hold(field.Type(), output))
			}
		}
	}
	return inputs, nil
}

// pack makes the stored forms of the product's output and of its tables, side by side.
func (s *Stage) pack(j *job, p *product) error {
	parts := []func(*product) error{s.packOutput, s.packTables}
	return j.Parallel(len(parts), func() func(int) error {
		return func(i int) error { return parts[i](p) }
	})
}

func (s *Stage) packOutput(p *product) error {
	c, err := codec.For(s.Kind.Output)
	if err == nil {
		p.outputBlob = cache.NewBlob(c.Append(nil, p.output))
	}
	return err
}

func (s *Stage) packTables(p *product) error {
	p.tables = s.Kind.Tables(s.Case.spec.System, p.output)
	p.facts.Processor = build.Processor()
	for _, t := range p.tables {
		if err := tabular.Check(t); err != nil {
			return err
		}
		p.facts.Rows = append(p.facts.Rows, t.Len())
		p.facts.Warnings = append(p.facts.Warnings, t.Warnings...)
		p.facts.Spread = p.facts.Spread || len(t.Spread.Values) > 0
	}
	data, err := tableblob.Encode(p.tables)
	p.tablesBlob = cache.NewBlob(data)
	return err
}

// store keeps a product, even after an interruption.
func (s *Stage) store(p product) {
	e := s.Case.engine
	_ = e.fault(e.Cache.PutResult(e.Run, s.computation.key, p.outputBlob, p.tablesBlob, p.facts))
}

// A Recomputed is the outcome of running a stage again, with nothing stored.
type Recomputed struct {
	Failure error
	Output  reflect.Value
	Tables  []view.Table
	Result  cache.Result
}

// Recompute runs a stage that has a result on the same inputs, and takes none of
// its items from the cache. The error is an interruption or a fault of the cache.
func (s *Stage) Recompute() (Recomputed, error) {
	p := s.compute(false)
	return Recomputed{p.failure, p.output, p.tables, p.result()}, s.Case.engine.Err()
}

// A panicError is a fault in the code of a kind.
type panicError struct{ message, stack string }

func (p *panicError) Error() string { return "internal error (panic): " + p.message }

// guard turns a panic into an error.
func guard(run func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &panicError{fmt.Sprint(value), string(debug.Stack())}
		}
	}()
	return run()
}

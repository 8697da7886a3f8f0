package engine

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/tableblob"
	"github.com/orbitrun/orbitrun/runner/view"
)

// Output returns the output of a stage that has a result.
func (s *Stage) Output() (reflect.Value, error) {
	f := s.computation
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.output.IsValid() {
		return f.output, nil
	}
	output := reflect.New(s.Kind.Output).Elem()
	mended, err := s.load(f.result.Output, func(data []byte) error {
		c, err := codec.For(s.Kind.Output)
		if err != nil {
			return err
		}
		return c.Decode(data, output)
	})
	if mended != nil {
		output = mended.output
	}
	if err == nil && f.holders.Load() > 0 {
		f.output = output
	}
	return output, err
}

// Tables returns the stage's tables. A stage with no result has none.
func (s *Stage) Tables() (tables []view.Table, err error) {
	if !s.HasResult() {
		return nil, nil
	}
	f := s.computation
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.haveTables {
		return f.tables, nil
	}
	mended, err := s.load(f.result.Tables, func(data []byte) (err error) {
		tables, err = tableblob.Decode(data)
		return err
	})
	if mended != nil {
		tables = mended.tables
	}
	f.tables, f.haveTables = tables, err == nil
	return tables, err
}

// load decodes one of the result's blobs. If that is damaged, it runs the stage
// again and returns the product. The computation must be locked.
func (s *Stage) load(hash digest.Hash, decode func([]byte) error) (mended *product, err error) {
	e, f := s.Case.engine, s.computation
	err = e.Work(func() error {
		data, err := e.Cache.Load(hash)
		if err != nil {
			return err
		}
		if err := decode(data); err != nil {
			return fmt.Errorf("%w: blob %.12s: %v", cache.ErrDamaged, hash, err)
		}
		return nil
	})
	if !errors.Is(err, cache.ErrDamaged) || e.Plan {
		return nil, e.fault(err)
	}
	s.reportDamage(err)
	f.damaged = true
	p := s.compute(true)
	if p.failure == nil {
		s.store(p)
	}
	if again := p.result(); p.failure != nil || again.Output != f.result.Output || again.Tables != f.result.Tables {
		return nil, e.fault(ErrChanged)
	}
	f.ran, f.items, f.owner, f.computed, f.reused, f.reported = true, p.items, nil, 0, 0, true
	s.Describe(e.Log.Info()).Str("why", damaged).Msg("ran")
	return &p, e.Err()
}

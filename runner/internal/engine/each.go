package engine

import (
	"errors"
	"reflect"
	"slices"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/codec"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// A batch is the state of one call of Each.
type batch struct {
	job         *job
	family      cache.Family
	resultCodec *codec.Codec
	results     reflect.Value
	keys        []digest.Key
	// first finds the first item with a key. Any later one is a copy of it.
	first    map[cache.Hint]int
	known    []bool
	failures []error
}

func (j *job) Each(shared, items, results reflect.Value, worker func() func(int) error) ([]error, error) {
	n := items.Len()
	b := batch{job: j, results: results, keys: make([]digest.Key, n), known: make([]bool, n), failures: make([]error, n)}
	if err := b.name(shared, items); err != nil {
		return b.failures, err
	}
	if j.cached {
		// One call at a time, so that the second finds what the first computed.
		defer j.engine.lockFamily(b.family.Key)()
		if err := b.recall(); err != nil {
			return b.failures, j.engine.fault(err)
		}
	}
	var due []int
	for i := range n {
		if !b.known[i] && b.original(i) == i {
			due = append(due, i)
		}
	}
	if err := b.compute(due, worker); err != nil {
		return b.failures, err
	}
	for i := range n {
		if original := b.original(i); original != i {
			results.Index(i).Set(results.Index(original))
			b.failures[i] = b.failures[original]
		}
	}
	b.account(due)
	return b.failures, nil
}

// name gives the family and the items their keys.
func (b *batch) name(shared, items reflect.Value) error {
	sharedCodec, sharedErr := codec.For(shared.Type())
	itemCodec, itemErr := codec.For(items.Type().Elem())
	resultCodec, resultErr := codec.For(b.results.Type().Elem())
	if err := errors.Join(sharedErr, itemErr, resultErr); err != nil {
		return err
	}
	s := b.job.stage
	recipe := digest.For("items", s.Case.System.String(), s.Kind.Identity(), shared.Type().String(), items.Type().String(), b.results.Type().String())
	b.family = cache.Family{Key: digest.Recipe(sharedCodec.Append(recipe, shared)).Key(), System: s.Case.System}
	b.resultCodec = resultCodec

	err := b.inBlocks(len(b.keys), func() func(int) error {
		scratch := slices.Clone(b.family.Key[:])
		return func(i int) error {
			scratch = itemCodec.Append(scratch[:digest.Size], items.Index(i))
			b.keys[i] = digest.Recipe(scratch).Key()
			return nil
		}
	})
	b.first = make(map[cache.Hint]int, len(b.keys))
	for i, key := range slices.Backward(b.keys) {
		b.first[cache.HintOf(key)] = i
	}
	return err
}

func (b *batch) find(key digest.Key) (int, bool) {
	i, ok := b.first[cache.HintOf(key)]
	return i, ok && b.keys[i] == key
}

func (b *batch) original(i int) int {
	if first, ok := b.find(b.keys[i]); ok {
		return first
	}
	return i
}

// inBlocks is Parallel for tasks too short to share out one by one.
func (b *batch) inBlocks(n int, worker func() func(int) error) error {
	const block = 256
	return b.job.Parallel((n+block-1)/block, func() func(int) error {
		run := worker()
		return func(k int) (err error) {
			for i := k * block; i < min((k+1)*block, n) && err == nil; i++ {
				err = run(i)
			}
			return err
		}
	})
}

// recall fills in the results that the cache has.
func (b *batch) recall() error {
	e := b.job.engine
	packs, err := e.Cache.Packs(b.family, func(hint cache.Hint) bool {
		_, wanted := b.first[hint]
		return wanted
	})
	if err != nil {
		return err
	}
	type entry struct {
		item int
		data []byte
	}
	var entries []entry
	for _, hash := range packs {
		pack, err := e.Cache.LoadPack(b.family, hash)
		if errors.Is(err, cache.ErrDamaged) {
			b.job.stage.reportDamage(err)
			continue
		} else if err != nil {
			return err
		}
		entries = entries[:0]
		for key, data := range pack.All() {
			if i, ok := b.find(key); ok && !b.known[i] {
				b.known[i] = true
				entries = append(entries, entry{i, data})
			}
		}
		err = b.inBlocks(len(entries), func() func(int) error {
			return func(k int) error {
				i := entries[k].item
				b.known[i] = b.resultCodec.Decode(entries[k].data, b.results.Index(i)) == nil
				return nil
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) compute(due []int, worker func() func(int) error) error {
	j := b.job
	j.itemsDue.Add(int64(len(due)))
	var packer *packer
	if j.cached {
		packer = j.engine.newPacker(b.family)
	}
	err := j.Parallel(len(due), func() func(int) error {
		run := worker()
		var entry cache.Pack
		return func(k int) error {
			i := due[k]
			b.failures[i] = run(i)
			j.itemsDone.Add(1)
			// An item that ends after an interruption may have been cut short by it.
			if b.failures[i] == nil && packer != nil && j.engine.ctx.Err() == nil {
				entry = entry[:0].Add(b.keys[i], func(dst []byte) []byte { return b.resultCodec.Append(dst, b.results.Index(i)) })
				packer.add(entry)
			}
			return nil
		}
	})
	if packer != nil {
		packer.close()
	}
	if err != nil {
		return err
	}
	return j.engine.Err()
}

// account notes which items the stage used, and which of them are new.
func (b *batch) account(due []int) {
	j, e := b.job, b.job.engine
	if !j.cached {
		return
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	if family := b.family.Key.String(); !slices.Contains(j.families, family) {
		j.families = append(j.families, family)
	}
	j.items = slices.Grow(j.items, len(b.keys))
	for i, key := range b.keys {
		if b.failures[i] == nil {
			j.items = append(j.items, key)
		}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, i := range due {
		if b.failures[i] == nil {
			e.unclaimed[b.keys[i]] = struct{}{}
		}
	}
}

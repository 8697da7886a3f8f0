package kernel

import (
	"fmt"
	"slices"
)

// A Path is where a pointer points at each turn of a loop.
type Path struct {
	// start and stride count vectors, or in a table numbers.
	start, stride int
	table         bool
}

// Walk returns the path that starts at a position, and moves by stride vectors.
func Walk(position, stride int) Path { return Path{start: position, stride: stride} }

// A Table holds numbers that are the same for every lane, such as the factors of
// a Fourier transform. It takes an eighth of the cache that vectors would.
type Table struct {
	position int
	numbers  []float64
}

// Table makes room for a copy of some numbers.
func (b *Builder) Table(numbers []float64) Table {
	t := Table{b.Vectors((len(numbers) + Lanes - 1) / Lanes).Index, slices.Clone(numbers)}
	b.tables = append(b.tables, t)
	return t
}

// Walk returns the path that starts at the table's number first, and moves by stride numbers.
func (t Table) Walk(first, stride int) Path { return Path{t.position*Lanes + first, stride, true} }

// Loop returns the tape that runs the block count times, with pointer i on
// paths[i]. It must be called before the builder's Memory. Generated code checks no
// bounds, so Loop panics if the block would reach outside the slots made so far.
func (k *Block) Loop(count int, paths ...Path) Tape {
	if count <= 0 {
		return nil
	}
	if !k.sealed {
		k.seal()
	}
	var all [Pointers + 1]Path
	copy(all[:Pointers], paths)
	for i := range k.steps {
		s := &k.steps[i]
		if s.kind == compute {
			continue
		}
		path, size := all[s.pointer], k.builder.vectors
		if path.table {
			size *= Lanes
		}
		first := path.start + s.offset
		last := first + (count-1)*path.stride
		switch {
		case s.pointer != Origin && int(s.pointer) >= len(paths), path.table != (s.kind == loadNumber):
			panic(fmt.Sprintf("kernel: pointer %d has no path of the kind that the block needs", s.pointer))
		case min(first, last) < 0 || max(first, last) >= size:
			panic(fmt.Sprintf("kernel: pointer %d leaves memory at offset %d", s.pointer, s.offset))
		}
	}
	return Tape{{op: opLoop, operands: &operands{block: k, turns: count, paths: slices.Clone(paths)}}}
}

// seal finds how long each value lives, and where it can be kept meanwhile.
func (k *Block) seal() {
	k.sealed = true
	k.findLifetimes()

	var free []int
	size := 0
	for i := range k.steps {
		s := &k.steps[i]
		if s.lastUse > 0 && !s.stable {
			if len(free) == 0 {
				free, size = append(free, size), size+1
			}
			s.scratch, free = free[len(free)-1], free[:len(free)-1]
		}
		for j, v := range s.inputs[:s.arity] {
			if in := &k.steps[v]; in.lastUse == Value(i) && !in.stable && !slices.Contains(s.inputs[:j], v) {
				free = append(free, in.scratch)
			}
		}
	}
	// One block runs at a time, so all share their scratch vectors.
	b := k.builder
	if size > b.scratchSize {
		b.scratch, b.scratchSize = b.Vectors(size).Index, size
	}
	for i := range k.steps {
		k.steps[i].scratch += b.scratch
	}
}

// findLifetimes goes backward, and so knows the stores that follow each load. A
// store may overwrite a load unless it has the same pointer and another offset.
func (k *Block) findLifetimes() {
	type place struct {
		pointer Pointer
		offset  int
	}
	nextAt, nextThrough := map[place]Value{}, [Pointers + 1]Value{}
	for i := Value(len(k.steps)) - 1; i >= 0; i-- {
		s := &k.steps[i]
		if !s.needed() {
			continue
		}
		for _, v := range s.inputs[:s.arity] {
			k.steps[v].lastUse = max(k.steps[v].lastUse, i)
		}
		switch s.kind {
		case storeVector:
			nextAt[place{s.pointer, s.offset}], nextThrough[s.pointer] = i, i
		case loadVector:
			stores := nextThrough
			stores[s.pointer] = nextAt[place{s.pointer, s.offset}]
			s.stable = !slices.ContainsFunc(stores[:], func(store Value) bool { return store > 0 && store < s.lastUse })
		case loadConstant, loadNumber:
			s.stable = true
		}
	}
}

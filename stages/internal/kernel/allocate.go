package kernel

import "slices"

// An allocator writes the code of a block, and gives registers to its values as
// it goes. When none is free it takes that of the value whose next use is furthest
// off (Belady's rule). To store that value until then is to spill it.
type allocator struct {
	assembler
	steps []step
	// holders gives the value in each register, or none.
	holders []Value
	values  []whereabouts
	// now is the step in work, whose inputs keep their registers.
	now    Value
	spills int
}

const none = -1

type whereabouts struct {
	// register is the one that holds the value, or none.
	register int
	// saved says that memory holds it.
	saved bool
	// uses lists the steps that have yet to read it.
	uses []Value
}

// writeBlock returns the number of spills.
func writeBlock(s assembler, k *Block) int {
	a := allocator{assembler: s, steps: k.steps, holders: slices.Repeat([]Value{none}, s.registers())}
	a.listUses()
	for i := range a.steps {
		s := &a.steps[i]
		if !s.needed() || s.stable {
			continue
		}
		a.now = Value(i)
		var result register
		switch {
		case s.kind == storeVector:
			a.store(from(base(s.pointer), s.offset), a.inRegister(s.inputs[0]))
		case s.kind == loadVector:
			result = a.vacate()
			a.load(result, from(base(s.pointer), s.offset))
		case s.op.fused():
			result = a.fuse(s.op, s.inputs[0], s.inputs[1], s.inputs[2])
		default:
			result = a.combine(s.op, s.inputs[0], s.inputs[1])
		}
		for _, v := range s.inputs[:s.arity] {
			w := &a.values[v]
			if w.uses = w.uses[1:]; len(w.uses) == 0 && w.register != none {
				a.holders[w.register], w.register = none, none
			}
		}
		if s.kind != storeVector {
			a.holders[result], a.values[i].register = a.now, int(result)
		}
	}
	return a.spills
}

func (a *allocator) listUses() {
	counts := make([]int, len(a.steps))
	for i := range a.steps {
		for _, v := range a.steps[i].inputs[:a.steps[i].arity] {
			counts[v]++
		}
	}
	room := make([]Value, 3*len(a.steps))
	a.values = make([]whereabouts, len(a.steps))
	for i := range a.steps {
		s := &a.steps[i]
		a.values[i], room = whereabouts{none, s.stable, room[:0]}, room[counts[i]:]
		if s.needed() {
			for _, v := range s.inputs[:s.arity] {
				a.values[v].uses = append(a.values[v].uses, Value(i))
			}
		}
	}
}

// home returns the place in memory that holds a saved value.
func (a *allocator) home(v Value) operand {
	switch s := &a.steps[v]; {
	case s.kind == loadNumber:
		return operand{inMemory: true, scalar: true, base: base(s.pointer), bytes: s.offset * numberBytes}
	case s.stable:
		return from(base(s.pointer), s.offset)
	default:
		return mem(s.scratch)
	}
}

// vacate returns a register that holds nothing.
func (a *allocator) vacate() register {
	if r := slices.Index(a.holders, none); r >= 0 {
		return register(r)
	}
	furthest := a.holders[0]
	for _, v := range a.holders {
		if a.values[v].uses[0] > a.values[furthest].uses[0] {
			furthest = v
		}
	}
	w := &a.values[furthest]
	r := register(w.register)
	if !w.saved {
		a.store(a.home(furthest), r)
		a.spills++
	}
	a.holders[r], w.register, w.saved = none, none, true
	return r
}

func (a *allocator) held(v Value) bool { return a.values[v].register != none }

func (a *allocator) dying(v Value) bool { return a.steps[v].lastUse == a.now }

func (a *allocator) inRegister(v Value) register {
	if !a.held(v) {
		r := a.vacate()
		a.load(r, a.home(v))
		a.holders[r], a.values[v].register = v, int(r)
	}
	return register(a.values[v].register)
}

// anywhere leaves a vector in memory if this is its last use.
func (a *allocator) anywhere(v Value) operand {
	if !a.held(v) && a.dying(v) && a.steps[v].kind != loadNumber {
		return a.home(v)
	}
	return reg(a.inRegister(v))
}

// combine writes x op y, and returns the register of the result.
func (a *allocator) combine(op arithmetic, x, y Value) register {
	if (op == add || op == multiply) && !a.held(x) {
		x, y = y, x
	}
	b, c := a.inRegister(x), a.anywhere(y)
	result := b
	if !a.dying(x) {
		if result = c.register; c.inMemory || !a.dying(y) {
			result = a.vacate()
		}
	}
	a.emit(op, result, b, c)
	return result
}

// fuse writes ±x·y ± z, and returns the register of the result. The instruction
// overwrites one of its inputs, so it needs one that is dying, or else a copy.
func (a *allocator) fuse(op arithmetic, x, y, z Value) register {
	if a.held(y) && (!a.held(x) || a.dying(y)) {
		x, y = y, x
	}
	b := a.inRegister(x)
	if a.overwritesFactors() && a.dying(x) && a.held(y) && (!a.dying(z) || !a.held(z)) {
		a.fuseFactor(op, b, a.inRegister(y), a.anywhere(z))
		return b
	}
	c := a.anywhere(y)
	var result register
	switch {
	case a.dying(z):
		result = a.inRegister(z)
	case a.held(z):
		result = a.vacate()
		a.load(result, reg(a.inRegister(z)))
	default:
		result = a.vacate()
		a.load(result, a.home(z))
	}
	a.emit(op, result, b, c)
	return result
}

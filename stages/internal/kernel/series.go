package kernel

// A Term is a multiple of a slot.
type Term struct {
	Weight float64
	Slot   Slot
}

// A rule gives the coefficient of order k of dst, from those up to k of other slots.
type rule struct {
	kind      ruleKind
	dst, x, y Slot
	constant  float64
	terms     []Term
	// history is two vectors that hold most of a convolution: see machine.history.
	history Slot
	// A chain's argument has the function, and x holds j·argument[j].
	argument Slot
	function Function
}

type ruleKind int

const (
	productRule ruleKind = iota
	sumRule
	advanceRule
	chainRule
)

// A Function is a function of one number. Exactly one of its fields is set.
type Function struct {
	// Inline writes it into a block, which does all lanes at once.
	Inline func(k *Block, x Value) Value
	// Call is called for each lane.
	Call func(x float64) float64
}

// Product adds dst = x·y, for series x and y.
func (b *Builder) Product(dst, x, y Slot) {
	b.rules = append(b.rules, rule{kind: productRule, dst: dst, x: x, y: y, history: b.Vectors(2)})
}

// Sum adds dst = constant + Σ terms.
func (b *Builder) Sum(dst Slot, constant float64, terms []Term) {
	b.rules = append(b.rules, rule{kind: sumRule, dst: dst, constant: constant, terms: terms})
}

// Advance adds d(dst)/dt = constant + Σ terms, which gives the coefficient of
// order k+1 of the series dst.
func (b *Builder) Advance(dst Slot, constant float64, terms []Term) {
	b.rules = append(b.rules, rule{kind: advanceRule, dst: dst, constant: constant, terms: terms})
}

// Chain adds dst = f(x) by the chain rule, k·dst[k] = Σ j·x[j]·slope[k−j], for series
// dst, x and slope = f′(x). It reads slope only below order k, so slope may be added later.
func (b *Builder) Chain(dst, x, slope Slot, f Function) {
	b.rules = append(b.rules, rule{kind: chainRule, dst: dst, x: b.Series(), y: slope, history: b.Vectors(2), argument: x, function: f})
}

// Operations returns the number of operations that have been added.
func (b *Builder) Operations() int { return len(b.rules) }

// Expand returns the tape that runs the first operations at each order from ≤ k < to.
// It goes on from where a tape for the orders below from has stopped. Slots that are not
// series are written only at order 0. It must be called before Memory.
//
// Each order is one block, whose results pass from one operation to the next in
// registers. Of a convolution Σ x[j]·y[k−j] it adds only the outermost terms, which
// hold the newest coefficients. The rest is history, and is summed ahead of it. So
// the same two blocks serve all even and all odd orders.
func (b *Builder) Expand(operations, from, to int) (tape Tape) {
	rules := b.rules[:operations]
	var blocks [2]*Block
	var histories []*operands
	for _, r := range rules {
		if r.kind == productRule || r.kind == chainRule {
			histories = append(histories, &operands{dst: r.history, x: r.x, y: r.y})
		}
	}
	for k := from; k < to; k++ {
		if k == 0 {
			tape = append(tape, b.evaluate(rules)...)
			continue
		}
		// Order 1 has the terms of an even order, with a history of 0.
		outer := 1
		if k%2 == 1 && k > 1 {
			outer = 2
		} else {
			for _, o := range histories {
				tape = append(tape, instruction{opHistory, k, o})
			}
		}
		if blocks[outer-1] == nil {
			w := b.newOrder(outer)
			for i := range rules {
				w.write(&rules[i])
			}
			blocks[outer-1] = w.Block
		}
		tape = append(tape, blocks[outer-1].Loop(1, Walk(k, 0))...)
	}
	return tape
}

// evaluate returns the tape of order 0, whose blocks end wherever Go must call a function.
func (b *Builder) evaluate(rules []rule) (tape Tape) {
	w := b.newOrder(0)
	finish := func() {
		if len(w.steps) > 0 {
			tape, w = append(tape, w.Loop(1, Walk(0, 0))...), b.newOrder(0)
		}
	}
	for i := range rules {
		if r := &rules[i]; r.function.Call != nil {
			finish()
			tape = append(tape, instruction{op: opCall, operands: &operands{dst: r.dst, x: r.argument, function: r.function.Call}})
		} else {
			w.write(r)
		}
	}
	finish()
	return tape
}

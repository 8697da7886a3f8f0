package kernel

// An orderBlock is the block that finds the coefficients of an order k. Its pointer 0
// is at position k, so a series' Index is the offset of its coefficient k.
type orderBlock struct {
	*Block
	// outer is the number of terms that it adds at each end of a convolution: 0 at order 0.
	outer int
	// results holds the coefficients that it has found, by their slots.
	results map[Slot]Value
}

func (b *Builder) newOrder(outer int) orderBlock {
	return orderBlock{b.NewBlock(), outer, map[Slot]Value{}}
}

// newest returns a slot's coefficient of order k.
func (w orderBlock) newest(s Slot) Value {
	if v, ok := w.results[s]; ok {
		return v
	}
	if s.series {
		return w.Load(0, s.Index)
	}
	return w.Load(Origin, s.Index)
}

func (w orderBlock) set(s Slot, v Value) {
	if w.results[s] = v; s.series || w.outer == 0 {
		w.Store(0, s.Index, v)
	}
}

func (w orderBlock) write(r *rule) {
	b := w.builder
	switch {
	case r.kind == sumRule:
		w.set(r.dst, w.sum(r))
	case r.kind == advanceRule:
		w.Store(0, r.dst.Index+1, w.Mul(w.sum(r), w.Load(0, b.reciprocals+1)))
	case r.kind == productRule && w.outer == 0:
		w.set(r.dst, w.Mul(w.newest(r.x), w.newest(r.y)))
	case r.kind == productRule:
		w.set(r.dst, w.convolution(r))
	case w.outer == 0:
		w.set(r.dst, r.function.Inline(w.Block, w.newest(r.argument)))
	default:
		w.set(r.x, w.Mul(w.newest(r.argument), w.Load(0, b.wholes)))
		w.set(r.dst, w.Mul(w.convolution(r), w.Load(0, b.reciprocals)))
	}
}

func (w orderBlock) sum(r *rule) Value {
	var sum Value
	terms := r.terms
	switch {
	case w.outer == 0 && r.constant != 0:
		sum = w.Constant(r.constant)
	case len(terms) == 0:
		sum = w.Constant(0)
	case terms[0].Weight == 1:
		sum, terms = w.newest(terms[0].Slot), terms[1:]
	default:
		sum, terms = w.Mul(w.newest(terms[0].Slot), w.Constant(terms[0].Weight)), terms[1:]
	}
	for _, t := range terms {
		switch x := w.newest(t.Slot); t.Weight {
		case 1:
			sum = w.Add(sum, x)
		case -1:
			sum = w.Sub(sum, x)
		default:
			sum = w.MulAdd(x, w.Constant(t.Weight), sum)
		}
	}
	return sum
}

// convolution adds x[j]·y[k−j] and y[j]·x[k−j], for each j below outer, to the history.
func (w orderBlock) convolution(r *rule) Value {
	sum := w.Load(Origin, r.history.Index+w.outer-1)
	for j := w.outer - 1; j >= 0; j-- {
		high := func(s Slot) Value {
			if j == 0 {
				return w.newest(s)
			}
			return w.Load(0, s.Index-j)
		}
		low := w.Load(Origin, r.y.Index+j)
		if r.x == r.y {
			low = w.Add(low, low)
		} else if r.kind == productRule || j > 0 { // A chain's x[0] is 0, and its y[k] unknown.
			sum = w.MulAdd(high(r.y), w.Load(Origin, r.x.Index+j), sum)
		}
		sum = w.MulAdd(high(r.x), low, sum)
	}
	return sum
}

package kernel

// The linear equations take most of the time of a step, so their code is arranged
// for the processor, in four ways. None changes the order of any sum.
//
//   - It works on tiles: one component of up to five vectors, at two orders, summed in
//     registers. Each number that is loaded then serves several multiplications.
//   - It takes five vectors through all orders before it starts the next five, with
//     the same code. So neither the code nor the series in use grow with their number.
//   - It takes each component to its last order early: see schedule.
//   - The like rows of a lattice share their code: see stencil.

// tileColumns is the width of the widest tile that fits in 16 registers.
const tileColumns = 5

// A band is some tiles of one width, side by side from the vector first on.
type band struct{ first, width, tiles int }

// bandsOf divides vectors into as few tiles as it can, whose widths differ by 1 at most.
func bandsOf(vectors int) []band {
	tiles := (vectors + tileColumns - 1) / tileColumns
	width, wider := vectors/tiles, vectors%tiles
	bands := []band{{0, width, tiles - wider}}
	if wider > 0 {
		bands = append(bands, band{width * (tiles - wider), width + 1, wider})
	}
	return bands
}

// termsOf names the subroutine that adds an entry's terms to a tile: all those that
// are known if it looks ahead at order k, and otherwise (order none) the newest.
func termsOf(in instruction, e Entry, k, width int) convolution {
	if e.Length == 1 || !in.looksAhead(k) {
		k = none
	}
	return convolution{op: opLinear, order: k, columns: width, negated: e.Weight == -1, scaled: e.scaled(), paired: e.paired}
}

func (g *generator) defineLinear(in instruction) {
	stencils, kinds := g.defineStencils(in), map[convolution]bool{}
	g.stencils[in.operands] = stencils
	if in.resumes {
		for _, b := range bandsOf(in.columns) {
			g.convolutions[resumptionOf(in, b.width)] = g.define(func() { g.resume(in, b.width) })
		}
	}
	for i, row := range in.matrix {
		if stencils[i] != nil {
			continue
		}
		for _, e := range row {
			kind := termsOf(in, e, in.order-2, 0)
			if kinds[kind] {
				continue
			}
			kinds[kind] = true
			for _, b := range bandsOf(in.columns) {
				for k := range in.order {
					g.defineConvolution(termsOf(in, e, k, b.width), func(c convolution) { g.addTerms(c, from(xBase, 0)) })
				}
			}
		}
	}
}

func (g *generator) linear(in instruction) {
	tasks, stencils := schedule(in), g.stencils[in.operands]
	for _, b := range bandsOf(in.columns) {
		g.point(resultBase, mem(in.dst.Index+b.first*Stride))
		g.repeat(b.tiles, func() {
			// resultBase moves from each task's result to the next. at is its position in the tile.
			at := 0
			for _, t := range tasks {
				result := t.row*in.columns*Stride + t.k + 1
				g.point(resultBase, from(resultBase, result-at))
				at = result
				switch s := stencils[t.row]; {
				case t.k < 0:
					g.run(g.convolutions[resumptionOf(in, b.width)])
				case s != nil:
					g.runStencil(s, in.matrix[t.row], t.k, b.width)
				default:
					g.tile(in, t, b.width, func(e Entry, terms convolution) { g.entry(e, terms, len(in.matrix[t.row])) })
				}
			}
			g.point(resultBase, from(resultBase, b.width*Stride-at))
		})
	}
}

func resumptionOf(in instruction, width int) convolution {
	return convolution{op: opHorner, order: in.order, columns: width}
}

// resume sums the series of the tile at resultBase into their coefficients of order 0.
func (g *generator) resume(in instruction, width int) {
	g.load(spare, mem(in.y.Index))
	for column := range register(width) {
		g.load(column, from(resultBase, int(column)*Stride+in.order))
	}
	for k := in.order - 1; k >= 0; k-- {
		for column := range register(width) {
			g.fuseFactor(mulAdd, column, spare, from(resultBase, int(column)*Stride+k))
		}
	}
	for column := range register(width) {
		g.store(from(resultBase, int(column)*Stride), column)
	}
}

// tile does the task whose result is at resultBase. The first registers hold its sums,
// and those from tileColumns on the part of the next order's, which waits in the place
// of its result. addEntry adds to them the terms of one entry.
func (g *generator) tile(in instruction, t task, width int, addEntry func(Entry, convolution)) {
	ahead := in.looksAhead(t.k)
	for column := range register(width) {
		if ahead || t.k == 0 {
			g.zero(column)
		} else {
			g.load(column, from(resultBase, int(column)*Stride))
		}
		if ahead {
			g.zero(tileColumns + column)
		}
	}
	for _, e := range in.matrix[t.row] {
		terms, first := termsOf(in, e, t.k, width), 0
		if terms.order == none {
			first = t.k
		}
		component := func(i int) operand { return from(resultBase, (i-t.row)*in.columns*Stride+first-t.k-1) }
		g.point(yBase, component(e.Column))
		if terms.paired {
			g.point(oppositeBase, component(e.opposite))
		}
		if terms.scaled {
			g.load(entryWeight, mem(e.weight))
		}
		addEntry(e, terms)
	}
	g.load(spare, mem(in.reciprocals+t.k+1))
	for column := range register(width) {
		g.emit(multiply, column, spare, reg(column))
		g.store(from(resultBase, int(column)*Stride), column)
		if ahead {
			g.store(from(resultBase, int(column)*Stride+1), tileColumns+column)
		}
	}
}

// A single term is written out in a row of up to shortRow entries, which is faster.
// In a longer one it is called, which takes a third of the code.
const shortRow = 16

// entry adds the terms of an entry in a row of some length, which has no stencil.
func (g *generator) entry(e Entry, terms convolution, length int) {
	if terms.order == none && length <= shortRow {
		g.addTerms(terms, mem(e.Slot.Index))
	} else {
		g.point(xBase, mem(e.Slot.Index))
		g.run(g.convolutions[terms])
	}
}

const entryWeight register = 12

// addTerms adds to a tile the products of an entry with the vectors at yBase. When it
// looks ahead, each of the entry's coefficients serves one order, and then the other.
func (g *generator) addTerms(c convolution, entry operand) {
	op, now, next := mulAdd, register(13), register(14)
	if c.negated {
		op = negMulAdd
	}
	coefficient := func(r register, j int) {
		if a := from(entry.base, entry.bytes/vectorBytes+j); c.scaled {
			g.emit(multiply, r, entryWeight, a)
		} else {
			g.load(r, a)
		}
	}
	source := func(column register, k int) operand {
		position := int(column)*Stride + k
		g.load(spare, from(yBase, position))
		if c.paired {
			g.emit(subtract, spare, spare, from(oppositeBase, position))
		}
		return reg(spare)
	}
	if c.order == none {
		coefficient(now, 0)
		for column := range register(c.columns) {
			if c.paired {
				g.emit(op, column, now, source(column, 0))
			} else {
				g.emit(op, column, now, from(yBase, int(column)*Stride))
			}
		}
		return
	}
	coefficient(next, c.order+1)
	for j := c.order; j >= 0; j-- {
		coefficient(now, j)
		for column := range register(c.columns) {
			v := source(column, c.order-j)
			g.emit(op, column, now, v)
			g.emit(op, tileColumns+column, next, v)
		}
		now, next = next, now
	}
}

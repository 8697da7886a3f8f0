package kernel

// A convolution is an unrolled subroutine for one order: the history of a product or
// a square, or one entry of a tile. Calling them keeps the code small for any system, and
// within the processor's cache of decoded instructions for a small one.
type convolution struct {
	op      opcode
	order   int
	square  bool
	columns int
	// The rest describes an entry.
	negated, scaled, paired bool
}

// spare is a register for a value on its way from memory.
const spare register = 15

func historyOf(in instruction) convolution {
	return convolution{op: opHistory, order: in.order, square: in.x == in.y}
}

func (g *generator) history(in instruction) {
	if in.order == 1 {
		g.zero(0)
		g.zero(1)
	} else {
		g.point(xBase, mem(in.x.Index))
		g.point(yBase, mem(in.y.Index))
		g.run(g.convolutions[historyOf(in)])
	}
	g.store(mem(in.dst.Index), 0)
	g.store(mem(in.dst.Index+1), 1)
}

// historyBody leaves the two sums in the registers 0 and 1.
func (g *generator) historyBody(c convolution) {
	// Each half has the sums of both orders, and two neighbouring low coefficients of one factor.
	type half struct {
		factor, other           base
		sum, next, low, earlier register
	}
	halves, middle := []half{{xBase, yBase, 0, 1, 4, 5}, {yBase, xBase, 2, 3, 6, 7}}, c.order/2
	for _, h := range halves {
		g.zero(h.sum)
		g.zero(h.next)
		g.load(h.earlier, from(h.factor, middle))
	}
	g.emit(mulAdd, halves[1].sum, halves[0].earlier, reg(halves[1].earlier))
	if c.square {
		halves = halves[:1]
	}
	for j := middle - 1; j > 0; j-- {
		for i := range halves {
			h := &halves[i]
			g.load(h.low, from(h.factor, j))
			g.load(spare, from(h.other, c.order-j))
			g.emit(mulAdd, h.sum, h.low, reg(spare))
			g.emit(mulAdd, h.next, h.earlier, reg(spare))
			h.low, h.earlier = h.earlier, h.low
		}
	}
	for sum := range register(2) {
		if c.square {
			g.emit(add, sum, sum, reg(sum))
		}
		g.emit(add, sum, sum, reg(2+sum))
	}
}

// sweep runs body on count consecutive series, together at a time and then the rest.
// It keeps xBase at the first of those, and yBase at its element of the consecutive values.
func (g *generator) sweep(series, values, count, together int, body func(n int)) {
	g.point(xBase, mem(series))
	g.point(yBase, mem(values))
	if count >= together {
		g.repeat(count/together, func() {
			body(together)
			g.point(xBase, from(xBase, together*Stride))
			g.point(yBase, from(yBase, together))
		})
	}
	body(count % together)
}

func (g *generator) start(in instruction) {
	g.sweep(in.dst.Index, in.x.Index, in.columns, 8, func(n int) {
		for i := range n {
			g.load(0, from(yBase, i))
			g.store(from(xBase, i*Stride), 0)
		}
	})
}

// horner sums several series at a time, since each sum is one chain of dependent operations.
func (g *generator) horner(in instruction) {
	const slopes = 7
	together := 2 * slopes
	if in.slopes {
		together = slopes
	}
	g.load(spare, mem(in.y.Index))
	g.sweep(in.x.Index, in.dst.Index, in.columns, together, func(n int) {
		for sum := range register(n) {
			g.load(sum, from(xBase, int(sum)*Stride+in.order))
			if in.slopes {
				g.zero(slopes + sum)
			}
		}
		for k := in.order - 1; k >= 0; k-- {
			for sum := range register(n) {
				if in.slopes {
					g.fuseFactor(mulAdd, slopes+sum, spare, reg(sum))
				}
				g.fuseFactor(mulAdd, sum, spare, from(xBase, int(sum)*Stride+k))
			}
		}
		for sum := range register(n) {
			g.store(from(yBase, int(sum)), sum)
			if in.slopes {
				g.store(from(yBase, in.columns+int(sum)), slopes+sum)
			}
		}
	})
}

func consecutive(series []Slot) bool {
	for i, s := range series {
		if s.Index != series[0].Index+i*Stride {
			return false
		}
	}
	return true
}

// margins works on 32-bit halves, for which AVX2 has a maximum; the low ones stay zero.
func (g *generator) margins(in instruction) {
	const largest, sizes, mask register = 2, 3, 6
	g.load(mask, mem(in.x.Index))
	g.load(0, reg(mask))
	g.load(1, reg(mask))
	g.zero(largest)
	for _, block := range in.blocks {
		g.load(sizes, mem(in.y.Index))
		g.zero(sizes + 1)
		g.zero(sizes + 2)
		measure := func(b base, position int) {
			for i, k := range [3]int{0, in.order - 1, in.order} {
				g.emit(bitwiseAnd, spare, mask, from(b, position+k))
				g.emit(larger32, sizes+register(i), sizes+register(i), reg(spare))
			}
		}
		if len(block) > 4 && consecutive(block) {
			g.sweep(block[0].Index, 0, len(block), 4, func(n int) {
				for i := range n {
					measure(xBase, i*Stride)
				}
			})
		} else {
			for _, s := range block {
				measure(memoryBase, s.Index)
			}
		}
		for i := range 3 {
			size := sizes + register(i)
			g.emit(larger32, largest, largest, reg(size))
			if i > 0 {
				g.emit(difference32, spare, sizes, reg(size))
				g.emit(smaller32, register(i-1), register(i-1), reg(spare))
			}
		}
	}
	for i := range 3 {
		g.store(mem(in.dst.Index+i), register(i))
	}
}

package kernel

// A convolution is an unrolled subroutine for one order: a product, a square, or
// one coupling of a tile. Calling them keeps the code small for any system, and
// within the processor's cache of decoded instructions for a small one.
type convolution struct {
	op      opcode
	order   int
	square  bool
	columns int
	lengths [2]int
}

// spare is a register for a value on its way from memory.
const spare register = 15

func (g *generator) multiplyAdd(sum register, x, y operand) {
	g.load(spare, x)
	g.emit(mulAdd, sum, spare, y)
}

func productOf(in instruction) convolution {
	return convolution{op: opProduct, order: in.order, square: in.x == in.y}
}

func (g *generator) product(in instruction) {
	g.point(xBase, mem(in.x.Index))
	g.point(yBase, mem(in.y.Index))
	g.run(g.convolutions[productOf(in)])
	g.store(mem(in.dst.at(in.order)), 0)
}

func (g *generator) productBody(c convolution) {
	k := c.order
	g.zero(0)
	g.zero(1)
	if k%2 == 0 {
		g.multiplyAdd(1, from(xBase, k/2), from(yBase, k/2))
	}
	for low := (k+1)/2 - 1; low >= 0; low-- {
		g.multiplyAdd(0, from(xBase, low), from(yBase, k-low))
		if !c.square {
			g.multiplyAdd(1, from(yBase, low), from(xBase, k-low))
		}
	}
	if c.square {
		g.emit(add, 0, 0, reg(0))
	}
	g.emit(add, 0, 0, reg(1))
}

func (g *generator) sum(in instruction) {
	if in.order == 0 {
		g.load(0, mem(in.constant))
	} else {
		g.zero(0)
	}
	for _, t := range in.terms {
		switch x := mem(t.Slot.at(in.order)); t.Weight {
		case 1:
			g.emit(add, 0, 0, x)
		case -1:
			g.emit(subtract, 0, 0, x)
		default:
			g.multiplyAdd(0, mem(t.weight), x)
		}
	}
	if in.op == opSum {
		g.store(mem(in.dst.at(in.order)), 0)
	} else {
		g.emit(multiply, 0, 0, mem(in.reciprocal(in.order+1)))
		g.store(mem(in.dst.at(in.order+1)), 0)
	}
}

func (g *generator) chain(in instruction) {
	k := in.order
	g.zero(0)
	for j := 1; j <= k; j++ {
		g.load(spare, mem(in.x.at(j)))
		g.emit(multiply, spare, spare, mem(in.whole(j)))
		g.emit(mulAdd, 0, spare, mem(in.y.at(k-j)))
	}
	g.emit(multiply, 0, 0, mem(in.reciprocal(k)))
	g.store(mem(in.dst.at(k)), 0)
}

// tileSum is the register that adds up an element of a tile.
func tileSum(row, column int) register { return register(row*MaxColumns + column) }

func couplingOf(in instruction, c Coupling) convolution {
	lengths := [2]int{min(c.Entries[0].Length, in.order+1), min(c.Entries[1].Length, in.order+1)}
	return convolution{op: opTangent, order: in.order, columns: in.columns, lengths: lengths}
}

func (g *generator) tangent(in instruction) {
	for i := range 2 * in.columns {
		g.zero(tileSum(i%2, i/2))
	}
	for _, c := range in.couplings {
		g.point(xBase, mem(c.Entries[0].Slot.Index))
		g.point(yBase, mem(c.Entries[1].Slot.Index))
		g.point(sourceBase, mem(c.Source.Index))
		g.run(g.convolutions[couplingOf(in, c)])
	}
	g.load(spare, mem(in.reciprocal(in.order+1)))
	for row, dst := range [2]Slot{in.x, in.y} {
		for column := range in.columns {
			g.emit(multiply, tileSum(row, column), spare, reg(tileSum(row, column)))
			g.store(mem(dst.at(in.order+1)+column*Stride), tileSum(row, column))
		}
	}
}

func (g *generator) couplingBody(c convolution) {
	entries, bases := [2]register{13, 14}, [2]base{xBase, yBase}
	for j := max(c.lengths[0], c.lengths[1]) - 1; j >= 0; j-- {
		for row, length := range c.lengths {
			if j < length {
				g.load(entries[row], from(bases[row], j))
			}
		}
		for column := range c.columns {
			g.load(spare, from(sourceBase, c.order-j+column*Stride))
			for row, length := range c.lengths {
				if j < length {
					g.emit(mulAdd, tileSum(row, column), entries[row], reg(spare))
				}
			}
		}
	}
}

// horner sums several series at a time, since each sum is one chain of dependent operations.
func (g *generator) horner(in instruction) {
	const together = 5
	g.load(spare, mem(in.y.Index))
	for first := 0; first < in.columns; first += together {
		n := min(together, in.columns-first)
		g.point(xBase, mem(in.x.Index+first*Stride))
		for sum := range register(n) {
			g.load(sum, from(xBase, int(sum)*Stride+in.order))
			g.zero(together + sum)
		}
		for k := in.order - 1; k >= 0; k-- {
			for sum := range register(n) {
				if in.slopes {
					g.fuseFactor(mulAdd, together+sum, spare, reg(sum))
				}
				g.fuseFactor(mulAdd, sum, spare, from(xBase, int(sum)*Stride+k))
			}
		}
		for sum := range register(n) {
			g.store(mem(in.dst.Index+first+int(sum)), sum)
			if in.slopes {
				g.store(mem(in.dst.Index+in.columns+first+int(sum)), together+sum)
			}
		}
	}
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
		for i, k := range []int{0, in.order - 1, in.order} {
			size := sizes + register(i)
			for _, s := range block {
				g.emit(bitwiseAnd, spare, mask, mem(s.at(k)))
				g.emit(larger32, size, size, reg(spare))
			}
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

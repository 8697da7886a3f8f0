package kernel

// A generator writes the machine code of a tape, for any instruction set. Each of
// its methods mirrors its namesake in the portable kernel, operation for operation.
type generator struct {
	assembler
	convolutions map[convolution]subroutine
	blocks       map[*Block]subroutine
	// stencils holds that of each row of a linear equation, or nil.
	stencils map[*operands][]stencil
	spills   int
}

// A subroutine is code at an offset, and what one call of it costs.
type subroutine struct{ offset, instructions, spills int }

// A program is the machine code of a tape, and what one pass through it costs.
type program struct {
	code                 *listing
	stretches            []stretch
	instructions, spills int
}

// A stretch is the code that starts at entry, and the calls that follow it. Only Go
// can call a function such as sin, so the code returns to Go for those.
type stretch struct {
	entry int
	calls Tape
}

func generate(tape Tape, s assembler) program {
	g := generator{assembler: s, convolutions: map[convolution]subroutine{}, blocks: map[*Block]subroutine{}, stencils: map[*operands][]stencil{}}
	for _, in := range tape {
		g.defineFor(in)
	}
	var p program
	g.written().executed = 0
	for len(tape) > 0 {
		entry := g.routine(func() {
			for ; len(tape) > 0 && tape[0].op != opCall; tape = tape[1:] {
				g.instruction(tape[0])
			}
		})
		calls := 0
		for calls < len(tape) && tape[calls].op == opCall {
			calls++
		}
		// The copy lets go of the rest of the tape, which may be large.
		p.stretches, tape = append(p.stretches, stretch{entry, append(Tape(nil), tape[:calls]...)}), tape[calls:]
	}
	p.code, p.instructions, p.spills = g.written(), g.written().executed, g.spills
	return p
}

// defineFor writes the subroutines that an instruction calls, unless they exist.
func (g *generator) defineFor(in instruction) {
	switch in.op {
	case opHistory:
		g.defineConvolution(historyOf(in), g.historyBody)
	case opLinear:
		g.defineLinear(in)
	case opLoop:
		if _, ok := g.blocks[in.block]; !ok {
			var spills int
			s := g.define(func() { spills = writeBlock(g.assembler, in.block) })
			s.spills = spills
			g.blocks[in.block] = s
		}
	}
}

func (g *generator) defineConvolution(c convolution, body func(convolution)) {
	if _, ok := g.convolutions[c]; !ok {
		g.convolutions[c] = g.define(func() { body(c) })
	}
}

func (g *generator) define(body func()) subroutine {
	before := g.written().executed
	offset := g.subroutine(body)
	return subroutine{offset: offset, instructions: g.written().executed - before}
}

func (g *generator) run(s subroutine) {
	g.call(s.offset)
	g.written().executed += s.instructions
}

func (g *generator) instruction(in instruction) {
	switch in.op {
	case opHistory:
		g.history(in)
	case opLinear:
		g.linear(in)
	case opCopy:
		g.start(in)
	case opHorner:
		g.horner(in)
	case opMargins:
		g.margins(in)
	case opLoop:
		g.loop(in)
	}
}

func (g *generator) loop(in instruction) {
	var strides [Pointers]int
	for i, path := range in.paths {
		origin, unit := memoryBase, vectorBytes
		if path.table {
			origin, unit = tableBase, numberBytes
		}
		g.point(base(i), operand{base: origin, bytes: path.start * unit})
		strides[i] = path.stride * unit
	}
	block := g.blocks[in.block]
	g.spills += in.turns * block.spills
	if in.turns == 1 {
		g.run(block)
		return
	}
	g.repeat(in.turns, func() {
		g.run(block)
		for i, stride := range strides {
			if stride != 0 {
				g.point(base(i), operand{base: base(i), bytes: stride})
			}
		}
	})
}

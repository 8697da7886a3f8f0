package kernel

import "math"

func (m machine) loop(in instruction) {
	var pointers [Pointers + 1]int
	for turn := range in.turns {
		for i, path := range in.paths {
			pointers[i] = path.start + turn*path.stride
		}
		m.block(in.block.steps, &pointers)
	}
}

func (m machine) block(steps []step, pointers *[Pointers + 1]int) {
	var numbers [3]Vector
	input := func(s *step, i int) *Vector {
		in := &steps[s.inputs[i]]
		position := pointers[in.pointer] + in.offset
		switch {
		case in.kind == loadNumber:
			for l := range Lanes {
				numbers[i][l] = m.memory[position/Lanes][position%Lanes]
			}
			return &numbers[i]
		case in.stable:
			return &m.memory[position]
		default:
			return &m.memory[in.scratch]
		}
	}
	for i := range steps {
		switch s := &steps[i]; {
		case !s.needed() || s.stable:
		case s.kind == loadVector:
			m.memory[s.scratch] = m.memory[pointers[s.pointer]+s.offset]
		case s.kind == storeVector:
			copy(m.memory[pointers[s.pointer]+s.offset][:m.lanes], input(s, 0)[:])
		case s.op.fused():
			s.op.fuse(m.memory[s.scratch][:m.lanes], input(s, 0), input(s, 1), input(s, 2))
		default:
			s.op.combine(m.memory[s.scratch][:m.lanes], input(s, 0), input(s, 1))
		}
	}
}

func (op arithmetic) combine(dst []float64, x, y *Vector) {
	switch op {
	case add:
		for l := range dst {
			dst[l] = x[l&7] + y[l&7]
		}
	case subtract:
		for l := range dst {
			dst[l] = x[l&7] - y[l&7]
		}
	case multiply:
		for l := range dst {
			dst[l] = x[l&7] * y[l&7]
		}
	case divide:
		for l := range dst {
			dst[l] = x[l&7] / y[l&7]
		}
	case squareRoot:
		for l := range dst {
			dst[l] = math.Sqrt(y[l&7])
		}
	}
}

func (op arithmetic) fuse(dst []float64, x, y, z *Vector) {
	product, addend := 1.0, 1.0
	if op == negMulAdd || op == negMulSub {
		product = -1
	}
	if op == mulSub || op == negMulSub {
		addend = -1
	}
	for l := range dst {
		dst[l] = math.FMA(product*x[l&7], y[l&7], addend*z[l&7])
	}
}

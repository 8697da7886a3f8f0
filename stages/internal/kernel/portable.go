package kernel

import "math"

// interpret is the portable kernel, and the definition of the others.
func (t Tape) interpret(memory []Vector, lanes int) {
	m := machine{memory, lanes}
	for _, in := range t {
		switch in.op {
		case opProduct:
			m.product(in)
		case opSum, opAdvance:
			m.sum(in)
		case opChain:
			m.chain(in)
		case opLinear:
			m.linear(in)
		case opCopy:
			for i := range in.columns {
				memory[in.dst.Index+i*Stride] = memory[in.x.Index+i]
			}
		case opHorner:
			m.horner(in)
		case opMargins:
			m.margins(in)
		case opLoop:
			m.loop(in)
		}
	}
}

type machine struct {
	memory []Vector
	lanes  int
}

// convolve adds Σ x[i]·y[j] to sum, over n terms in which i falls and j rises.
// It keeps four lanes in registers at a time.
func (m machine) convolve(sum *Vector, i, j, n int) {
	for l := 0; l < m.lanes; l += 4 {
		s := (*[4]float64)(sum[l&4:])
		s0, s1, s2, s3 := s[0], s[1], s[2], s[3]
		for t := range n {
			x, y := (*[4]float64)(m.memory[i-t][l&4:]), (*[4]float64)(m.memory[j+t][l&4:])
			s0, s1 = math.FMA(x[0], y[0], s0), math.FMA(x[1], y[1], s1)
			s2, s3 = math.FMA(x[2], y[2], s2), math.FMA(x[3], y[3], s3)
		}
		s[0], s[1], s[2], s[3] = s0, s1, s2, s3
	}
}

func (m machine) scale(dst, x *Vector, factor int) {
	for l := range m.lanes {
		dst[l&7] = x[l&7] * m.memory[factor][l&7]
	}
}

// product convolves from the middle outward, so that the newest coefficients,
// which the processor may still be waiting for, come last.
func (m machine) product(in instruction) {
	k, x, y, pairs := in.order, in.x.Index, in.y.Index, (in.order+1)/2
	var first, second Vector
	if k%2 == 0 {
		m.convolve(&second, x+k/2, y+k/2, 1)
	}
	m.convolve(&first, x+pairs-1, y+k-pairs+1, pairs)
	if x != y {
		m.convolve(&second, y+pairs-1, x+k-pairs+1, pairs)
	}
	dst := &m.memory[in.dst.at(k)]
	for l := range m.lanes {
		if x == y {
			first[l] += first[l]
		}
		dst[l] = first[l] + second[l]
	}
}

func (m machine) sum(in instruction) {
	var sum Vector
	if in.order == 0 {
		sum = m.memory[in.constant]
	}
	for _, t := range in.terms {
		m.convolve(&sum, t.weight, t.Slot.at(in.order), 1)
	}
	if in.op == opSum {
		m.memory[in.dst.at(in.order)] = sum
	} else {
		m.scale(&m.memory[in.dst.at(in.order+1)], &sum, in.reciprocal(in.order+1))
	}
}

// chain uses k·f[k] = Σ j·x[j]·slope[k−j].
func (m machine) chain(in instruction) {
	k, dst := in.order, &m.memory[in.dst.at(in.order)]
	if k == 0 {
		for l := range m.lanes {
			dst[l] = in.function(m.memory[in.x.Index][l])
		}
		return
	}
	var sum Vector
	for j := 1; j <= k; j++ {
		m.scale(dst, &m.memory[in.x.at(j)], in.whole(j))
		m.convolve(&sum, in.dst.at(k), in.y.at(k-j), 1)
	}
	m.scale(dst, &sum, in.reciprocal(k))
}

func (m machine) horner(in instruction) {
	step := &m.memory[in.y.Index]
	for i := range in.columns {
		series := m.memory[in.x.Index+i*Stride:]
		sum, slope := series[in.order], Vector{}
		for k := in.order - 1; k >= 0; k-- {
			for l := range sum[:m.lanes] {
				slope[l], sum[l] = math.FMA(slope[l], step[l], sum[l]), math.FMA(sum[l], step[l], series[k][l])
			}
		}
		m.memory[in.dst.Index+i] = sum
		if in.slopes {
			m.memory[in.dst.Index+in.columns+i] = slope
		}
	}
}

func (m machine) margins(in instruction) {
	for l := range m.lanes {
		size := func(s Slot, k int) int64 { return int64(math.Float64bits(m.memory[s.at(k)][l])) & sizeMask }
		results := [3]int64{sizeMask, sizeMask, 0}
		for _, block := range in.blocks {
			first, before, last := int64(sizeFloor), int64(0), int64(0)
			for _, s := range block {
				first, before, last = max(first, size(s, 0)), max(before, size(s, in.order-1)), max(last, size(s, in.order))
			}
			results = [3]int64{min(results[0], first-before), min(results[1], first-last), max(results[2], first, before, last)}
		}
		for i, result := range results {
			m.memory[in.dst.Index+i][l] = math.Float64frombits(uint64(result))
		}
	}
}

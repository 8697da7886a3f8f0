package kernel

import "math"

// interpret is the portable kernel, and the definition of the others.
func (t Tape) interpret(memory []Vector, lanes int) {
	m := machine{memory, lanes}
	for _, in := range t {
		switch in.op {
		case opHistory:
			m.history(in)
		case opCall:
			dst, x := &memory[in.dst.Index], &memory[in.x.Index]
			for l := range lanes {
				dst[l&7] = in.function(x[l&7])
			}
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

// convolve adds Σ x[i]·y[j] to sum, as i falls through all of x and j rises
// from 0. It keeps four lanes in registers at a time.
func (m machine) convolve(sum *Vector, x, y []Vector) {
	for l := 0; l < m.lanes; l += 4 {
		s := (*[4]float64)(sum[l&4:])
		s0, s1, s2, s3 := s[0], s[1], s[2], s[3]
		for j := range x {
			x, y := (*[4]float64)(x[len(x)-1-j][l&4:]), (*[4]float64)(y[j][l&4:])
			s0, s1 = math.FMA(x[0], y[0], s0), math.FMA(x[1], y[1], s1)
			s2, s3 = math.FMA(x[2], y[2], s2), math.FMA(x[3], y[3], s3)
		}
		s[0], s[1], s[2], s[3] = s0, s1, s2, s3
	}
}

// history sums the convolutions of two orders, as far as the coefficients below an even
// order k allow: x[j]·y[k−j] for 0 < j < k, and x[j]·y[k+1−j] for 1 < j < k. Doing both
// at once halves the loads. Each is summed in two halves from the middle outward, so
// that the newest coefficients, which the processor may still be waiting for, come last.
func (m machine) history(in instruction) {
	x, y, middle, square := m.memory[in.x.Index:], m.memory[in.y.Index:], in.order/2, in.x == in.y
	for next := range 2 {
		var first, second Vector
		if middle > 0 {
			m.convolve(&first, x[1+next:middle+next], y[middle+1:])
			if next == 0 {
				m.convolve(&second, x[middle:middle+1], y[middle:])
			}
			if !square {
				m.convolve(&second, y[1+next:middle+next], x[middle+1:])
			}
		}
		dst := &m.memory[in.dst.Index+next]
		for l := range m.lanes {
			if square {
				first[l&7] += first[l&7]
			}
			dst[l&7] = first[l&7] + second[l&7]
		}
	}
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
		size := func(s Slot, k int) int64 { return int64(math.Float64bits(m.memory[s.Index+k][l])) & sizeMask }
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

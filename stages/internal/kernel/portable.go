package kernel

import "math"

// interpret is the portable form of Expand, and the definition of the others.
func interpret(t Tape, memory []Vector, from, to, lanes int) {
	for k := from; k < to; k++ {
		m := machine{memory, k, lanes}
		for code := t.code; code[0] != opEnd; {
			switch op := code[0]; op {
			case opProduct:
				m.product(m.slot(code[1:]), m.series(code[3]), m.series(code[4]))
				code = code[5:]
			case opSquare:
				m.square(m.slot(code[1:]), m.series(code[3]))
				code = code[4:]
			case opSum, opAdvance:
				code = m.sum(code)
			case opChain:
				m.chain(m.series(code[1]), m.series(code[2]), m.series(code[3]), t.functions[code[4]])
				code = code[5:]
			default:
				code = m.tangent(code, int(opTangent4+4-op))
			}
		}
	}
}

// A machine computes the coefficients of order k.
type machine struct {
	memory   []Vector
	k, lanes int
}

func (m machine) series(offset int64) []Vector { return m.memory[offset/vectorBytes:] }

func (m machine) slot(words []int64) *Vector { return &m.series(words[0])[int64(m.k)&words[1]] }

func (m machine) multiplyAdd(sum, x, y *Vector) {
	for l := range sum[:m.lanes] {
		sum[l] = math.FMA(x[l], y[l], sum[l])
	}
}

// product convolves from the middle outward, so that the newest coefficients,
// which the processor may still be waiting for, come last.
func (m machine) product(dst *Vector, x, y []Vector) {
	var first, second Vector
	if m.k%2 == 0 {
		m.multiplyAdd(&second, &x[m.k/2], &y[m.k/2])
	}
	for low := (m.k+1)/2 - 1; low >= 0; low-- {
		m.multiplyAdd(&first, &x[low], &y[m.k-low])
		m.multiplyAdd(&second, &x[m.k-low], &y[low])
	}
	for l := range m.lanes {
		dst[l] = first[l] + second[l]
	}
}

func (m machine) square(dst *Vector, x []Vector) {
	var half, middle Vector
	if m.k%2 == 0 {
		m.multiplyAdd(&middle, &x[m.k/2], &x[m.k/2])
	}
	for low := (m.k+1)/2 - 1; low >= 0; low-- {
		m.multiplyAdd(&half, &x[low], &x[m.k-low])
	}
	for l := range m.lanes {
		dst[l] = half[l] + half[l] + middle[l]
	}
}

func (m machine) sum(code []int64) (rest []int64) {
	var sum Vector
	if m.k == 0 {
		sum = broadcast(code[3])
	}
	rest = code[5:]
	for range code[4] {
		weight := broadcast(rest[0])
		m.multiplyAdd(&sum, &weight, m.slot(rest[1:]))
		rest = rest[3:]
	}
	if code[0] == opSum {
		*m.slot(code[1:]) = sum
	} else {
		m.scale(&m.series(code[1])[m.k+1], &sum, weights[m.k+1])
	}
	return rest
}

func broadcast(word int64) Vector {
	x := math.Float64frombits(uint64(word))
	return Vector{x, x, x, x, x, x, x, x}
}

func (m machine) scale(dst, x *Vector, factor float64) {
	for l := range dst[:m.lanes] {
		dst[l] = x[l] * factor
	}
}

// chain uses k·f[k] = Σ j·x[j]·slope[k−j].
func (m machine) chain(dst, x, slope []Vector, f func(float64) float64) {
	if m.k == 0 {
		for l := range m.lanes {
			dst[0][l] = f(x[0][l])
		}
		return
	}
	var sum, rate Vector
	for j := 1; j <= m.k; j++ {
		m.scale(&rate, &x[j], float64(j))
		m.multiplyAdd(&sum, &rate, &slope[m.k-j])
	}
	m.scale(&dst[m.k], &sum, weights[m.k])
}

func (m machine) tangent(code []int64, columns int) (rest []int64) {
	couplings := code[4 : 4+4*code[3]]
	for row := range 2 {
		for column := range columns {
			var sum Vector
			for c := couplings; len(c) > 0; c = c[4:] {
				entry, source := m.series(c[row]), m.series(c[2])[column*Stride:]
				for j := m.k & int(c[3]); j >= 0; j-- {
					m.multiplyAdd(&sum, &entry[j], &source[m.k-j])
				}
			}
			m.scale(&m.series(code[1+row])[column*Stride+m.k+1], &sum, weights[m.k+1])
		}
	}
	return code[4+len(couplings):]
}

func horner(dst, series []Vector, order int, step *Vector, lanes int) {
	for i := range dst {
		sum := series[i*Stride+order]
		for k := order - 1; k >= 0; k-- {
			coefficient := &series[i*Stride+k]
			for l := range sum[:lanes] {
				sum[l] = math.FMA(sum[l], step[l], coefficient[l])
			}
		}
		dst[i] = sum
	}
}

func margins(dst *Margins, memory []Vector, blocks Blocks, order, lanes int) {
	for l := range lanes {
		dst.Before[l], dst.Last[l], dst.Largest[l] = sizeMask, sizeMask, 0
		for b := blocks; b[0] != 0; b = b[1+b[0]:] {
			first, before, last := int64(sizeFloor), int64(0), int64(0)
			for _, offset := range b[1 : 1+b[0]] {
				series := memory[offset/vectorBytes:]
				first = max(first, bits(series[0][l])&sizeMask)
				before = max(before, bits(series[order-1][l])&sizeMask)
				last = max(last, bits(series[order][l])&sizeMask)
			}
			dst.Before[l], dst.Last[l] = min(dst.Before[l], first-before), min(dst.Last[l], first-last)
			dst.Largest[l] = max(dst.Largest[l], first, before, last)
		}
	}
}

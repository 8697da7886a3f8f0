package kernel

// An Entry is an element of a sparse matrix: Weight times a series with Length
// coefficients that may be other than zero. That is 1 for a constant, and otherwise
// Stride. The weights 1 and −1 cost nothing, and others up to a fifth more time.
type Entry struct {
	Column int
	Weight float64
	Slot   Slot
	Length int
	// weight is the position of Weight, if it must be multiplied by.
	weight int
}

func (e Entry) scaled() bool { return e.Weight != 1 && e.Weight != -1 }

// Linear returns the tape that expands solutions of dv/dt = A·v to an order, from
// their coefficients of order 0 and the series of A, which must be complete below
// that order. The solutions are consecutive series: component after component, and
// within one, vector after vector.
func (b *Builder) Linear(series Slot, vectors int, matrix [][]Entry, order int) Tape {
	for _, row := range matrix {
		for i, e := range row {
			if e.scaled() {
				row[i].weight = b.Constant(e.Weight).Index
			}
		}
	}
	return Tape{{opLinear, order, &operands{dst: series, columns: vectors, matrix: matrix, reciprocals: b.reciprocals}}}
}

// looksAhead reports whether the sum for order k of a linear equation is made together
// with most of that for k+1: all its terms but those with v[k+1], which is not yet known.
// Every other sum is, ending with the last but one.
func (in instruction) looksAhead(k int) bool { return (in.order-k)%2 == 0 }

// linear uses (k+1)·v[k+1] = Σ A[j]·v[k−j].
func (m machine) linear(in instruction) {
	for vector := range in.columns {
		component := func(i int) int { return in.dst.Index + (i*in.columns+vector)*Stride }
		for k := range in.order {
			for i, row := range in.matrix {
				var sum Vector
				for _, e := range row {
					if !in.looksAhead(k) && e.Length > 1 {
						m.convolve(&sum, e.Weight, e.Slot.Index+k, component(e.Column), k)
					}
				}
				for _, e := range row {
					n := 1
					if in.looksAhead(k) && e.Length > 1 {
						n = k + 1
					}
					m.convolve(&sum, e.Weight, e.Slot.Index+n-1, component(e.Column)+k+1-n, n)
				}
				m.scale(&m.memory[component(i)+k+1], &sum, in.reciprocals+k+1)
			}
		}
	}
}

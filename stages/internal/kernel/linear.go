package kernel

import "slices"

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
	// A paired entry stands for two: itself, and its negative in the column opposite.
	paired   bool
	opposite int
}

// pair joins the entries of a row that are a series and its negative, as a difference
// of neighbours in a lattice gives them. To subtract the two components first saves
// one of their two convolutions.
func pair(row []Entry) (joined []Entry) {
	for _, e := range row {
		i := slices.IndexFunc(joined, func(f Entry) bool { return f.Slot == e.Slot && f.Weight == -e.Weight && !f.paired })
		if i >= 0 && e.Length > 1 {
			joined[i].paired, joined[i].opposite = true, e.Column
		} else {
			joined = append(joined, e)
		}
	}
	return joined
}

func (e Entry) scaled() bool { return e.Weight != 1 && e.Weight != -1 }

// Linear returns the tape that expands solutions of dv/dt = A·v to an order, from
// their coefficients of order 0 and the series of A, which must be complete below
// that order. The solutions are consecutive series: component after component, and
// within one, vector after vector.
func (b *Builder) Linear(series Slot, vectors int, matrix [][]Entry, order int) Tape {
	matrix = slices.Clone(matrix)
	for i := range matrix {
		matrix[i] = pair(matrix[i])
		for j, e := range matrix[i] {
			if e.scaled() {
				matrix[i][j].weight = b.Constant(e.Weight).Index
			}
		}
	}
	return Tape{{opLinear, order, &operands{dst: series, columns: vectors, matrix: matrix, reciprocals: b.reciprocals}}}
}

// Resumed takes a tape from Linear, and returns one that first replaces each solution's
// coefficient of order 0 by the sum of its series at the point in the slot step. That has
// the bits of Horner, Start and Linear in turn, but brings each series into the cache once
// and not three times.
func Resumed(linear Tape, step Slot) Tape {
	o := *linear[0].operands
	o.resumes, o.y = true, step
	return Tape{{opLinear, linear[0].order, &o}}
}

// looksAhead reports whether the sum for order k of a linear equation is made together
// with most of that for k+1: all its terms but those with v[k+1], which is not yet known.
// Every other sum is, ending with the last but one.
func (in instruction) looksAhead(k int) bool { return (in.order-k)%2 == 0 }

// linear uses (k+1)·v[k+1] = Σ A[j]·v[k−j].
func (m machine) linear(in instruction) {
	if in.resumes {
		for i := range len(in.matrix) * in.columns {
			series := Slot{Index: in.dst.Index + i*Stride}
			m.horner(Horner(series, series, 1, in.order, in.y, false)[0])
		}
	}
	var sum Vector
	var scaled, differences [Stride]Vector
	for vector := range in.columns {
		component := func(i int) []Vector { return m.memory[in.dst.Index+(i*in.columns+vector)*Stride:] }
		// addTerms adds those of an entry for order k, with j falling from high to low.
		addTerms := func(e *Entry, k, high, low int) {
			a, v := m.memory[e.Slot.Index:][low:high+1], component(e.Column)[k-high:]
			if e.Weight != 1 {
				for j := range a {
					for l := range m.lanes {
						scaled[j][l&7] = e.Weight * a[j][l&7]
					}
				}
				a = scaled[:len(a)]
			}
			if e.paired {
				for t, opposite := 0, component(e.opposite)[k-high:]; t <= high-low; t++ {
					subtract.combine(differences[t][:m.lanes], &v[t], &opposite[t])
				}
				v = differences[:]
			}
			m.convolve(&sum, a, v)
		}
		for k := range in.order {
			for i, row := range in.matrix {
				sum = Vector{}
				for j := range row {
					if e := &row[j]; !in.looksAhead(k) && e.Length > 1 {
						addTerms(e, k, k, 1)
					}
				}
				for j := range row {
					if e := &row[j]; in.looksAhead(k) && e.Length > 1 {
						addTerms(e, k, k, 0)
					} else {
						addTerms(e, k, 0, 0)
					}
				}
				multiply.combine(component(i)[k+1][:m.lanes], &sum, &m.memory[in.reciprocals+k+1])
			}
		}
	}
}

package ensemble

import (
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// A batch orthonormalises the tangent vectors of all of a stepper's lanes at once. It
// works on a copy, so that each lane can take the result or leave it.
type batch struct {
	stepper flow.Interleaved
	// copied and norms point into memory.
	memory, copied, norms []kernel.Vector
	run                   kernel.Routine
}

// newBatch compiles the modified Gram–Schmidt process. It returns nil for a stepper
// that does not keep its lanes side by side.
func newBatch(system *flow.System, stepper flow.Stepper, count int) *batch {
	interleaved, ok := stepper.(flow.Interleaved)
	if !ok {
		return nil
	}
	b, dim, free := kernel.NewBuilder(), system.Dim(), system.Free()
	vectors, norms := b.Vectors(count*dim).Index, b.Vectors(count).Index

	// normalise makes the vector at pointer 0 a unit vector, and stores its norm at pointer 1.
	normalise := b.NewBlock()
	norm := normalise.Sqrt(dot(normalise, 0, 0, free))
	normalise.Store(1, 0, norm)
	scale := normalise.Div(normalise.Constant(1), norm)
	for _, i := range free {
		normalise.Store(0, i, normalise.Mul(normalise.Load(0, i), scale))
	}
	for _, i := range system.Fixed {
		normalise.Store(0, i, normalise.Constant(0))
	}

	// project takes from the vector at pointer 1 its part along the unit vector at pointer 0.
	project := b.NewBlock()
	along := dot(project, 0, 1, free)
	for _, i := range free {
		project.Store(1, i, project.NegMulAdd(along, project.Load(0, i), project.Load(1, i)))
	}

	var tape kernel.Tape
	for k := range count {
		vector := kernel.Walk(vectors+k*dim, 0)
		tape = append(tape, normalise.Loop(1, vector, kernel.Walk(norms+k, 0))...)
		tape = append(tape, project.Loop(count-k-1, vector, kernel.Walk(vectors+(k+1)*dim, dim))...)
	}
	memory := b.Memory()
	return &batch{interleaved, memory, memory[vectors:][:count*dim], memory[norms:][:count], kernel.Best().Compile(tape)}
}

// dot writes the scalar product of the vectors at two pointers. It keeps four partial
// sums, since each addition to one must wait for the last.
func dot(k *kernel.Block, p, q kernel.Pointer, components []int) kernel.Value {
	var sums []kernel.Value
	for n, i := range components {
		if x, y := k.Load(p, i), k.Load(q, i); n < 4 {
			sums = append(sums, k.Mul(x, y))
		} else {
			sums[n%4] = k.MulAdd(x, y, sums[n%4])
		}
	}
	for len(sums) > 1 {
		sums = append(sums[2:], k.Add(sums[0], sums[1]))
	}
	return sums[0]
}

// orthonormalise does that for some lanes, in rising order, and says for which it
// could. The others, in which a length is extreme, are left as they were.
func (b *batch) orthonormalise(lanes []int) (done [flow.Lanes]bool) {
	original := b.stepper.InterleavedTangents()
	for i, v := range original {
		b.copied[i] = *v
	}
	b.run(b.memory, lanes[len(lanes)-1]+1)
	for _, lane := range lanes {
		done[lane] = true
		for k := range b.norms {
			done[lane] = done[lane] && moderate(b.norms[k][lane])
		}
	}
	if !slices.Contains(done[:], false) {
		for i, v := range original {
			*v = b.copied[i]
		}
		return done
	}
	for _, lane := range lanes {
		if done[lane] {
			for i, v := range original {
				v[lane] = b.copied[i][lane]
			}
		}
	}
	return done
}

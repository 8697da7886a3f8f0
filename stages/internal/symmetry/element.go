package symmetry

import (
	"math"
	"slices"
)

// An Element of a group is the flip, if Flipped, followed by the rotation D(Phase).
type Element struct {
	Phase   float64
	Flipped bool
}

// Sense is −1 for an element that reverses the sense of rotations, and otherwise 1.
func (e Element) Sense() float64 {
	if e.Flipped {
		return -1
	}
	return 1
}

// Times returns the element that applies f first, and then e.
func (e Element) Times(f Element) Element {
	return Element{e.Phase + e.Sense()*f.Phase, e.Flipped != f.Flipped}
}

// Inverse returns the element that undoes e.
func (e Element) Inverse() Element { return Element{-e.Sense() * e.Phase, e.Flipped} }

// Apply moves each of the consecutive vectors in x, of dimension dim, by an element.
func (g Group) Apply(e Element, x []float64, dim int) {
	if e.Flipped {
		for vector := range slices.Chunk(x, dim) {
			g.Reflect(vector)
		}
	}
	if g.Continuous() && e.Phase != 0 {
		sin, cos := math.Sincos(e.Phase)
		for vector := range slices.Chunk(x, dim) {
			g.rotate(vector, complex(cos, sin))
		}
	}
}

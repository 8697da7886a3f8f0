package ensemble

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A basis is a set of tangent vectors that is kept orthonormal.
type basis struct {
	// Tangents holds the vectors, one after another.
	Tangents []float64
	// Stretches holds the logarithm of each vector's growth.
	Stretches []float64
	// growths holds the growth that is not yet in Stretches: logarithms are slow.
	growths []float64
	// steps counts the steps since the last renewal. One is due whenever the number
	// of a step is a multiple of interval. That is a power of two, so that the
	// renewals of all lanes tend to coincide, and can be done at once. ceiling is the
	// longest interval that has not proved too long.
	steps, interval, ceiling int
}

// longestInterval limits the harm of a sudden contraction after a quiet time.
const longestInterval = 32

// widestRatio returns the most by which one vector should outgrow another between
// renewals. Errors go by the strongest vector, so the weakest loses that factor in
// accuracy: a third of its digits.
func widestRatio(tolerance float64) float64 { return 1 / math.Cbrt(tolerance) }

// newBasis returns random vectors that lie in the free coordinates.
func newBasis(dim int, free []int, count int, random *rand.Rand) basis {
	b := basis{
		Tangents: make([]float64, count*dim), Stretches: make([]float64, count), growths: slices.Repeat([]float64{1}, count),
		interval: 1, ceiling: longestInterval,
	}
	for vector := range slices.Chunk(b.Tangents, dim) {
		for _, i := range free {
			vector[i] = random.NormFloat64()
		}
	}
	b.orthonormalise(nil, true)
	return b
}

// pace chooses the next interval after a renewal, from the ratio by which the vectors
// had grown apart. A renewal that settles brings Stretches up to date.
func (b *basis) pace(ratio, widest float64, settle bool) {
	if ratio > widest {
		b.ceiling = max(int(float64(b.steps)*math.Log(widest)/math.Log(ratio)), 1)
	} else if settle {
		// One rare event should not slow all that follows.
		b.ceiling = min(b.ceiling+1, longestInterval)
	}
	if b.steps == b.interval && ratio*ratio <= widest {
		b.interval *= 2
	}
	for b.interval > b.ceiling {
		b.interval /= 2
	}
	b.steps = 0
}

// A spread holds the least and the most of some growths.
type spread struct{ least, most uint64 }

// unity is the spread of the growth 1 alone.
var unity = spread{math.Float64bits(1), math.Float64bits(1)}

// include compares the bits, which for positive numbers takes no branch.
func (s *spread) include(growth float64) {
	bits := math.Float64bits(growth)
	s.least, s.most = min(s.least, bits), max(s.most, bits)
}

func (s *spread) ratio() float64 { return math.Float64frombits(s.most) / math.Float64frombits(s.least) }

// grow records that vector k had a norm.
func (b *basis) grow(k int, norm float64, settle bool) {
	if b.growths[k] *= norm; settle || b.growths[k] > 1e100 || b.growths[k] < 1e-100 {
		b.settle(k)
	}
}

// settle moves the growth of vector k into its stretch.
func (b *basis) settle(k int) {
	b.Stretches[k], b.growths[k] = b.Stretches[k]+math.Log(b.growths[k]), 1
}

// moderate reports whether a vector of this norm can simply be divided by it.
func moderate(norm float64) bool { return norm > 1e-10 && norm < 1e100 }

// orthonormalise is the modified Gram–Schmidt process. It returns the ratio of the
// largest growth to the smallest, with 1 counted among them.
func (b *basis) orthonormalise(fixed []int, settle bool) (ratio float64) {
	dim, growths := len(b.Tangents)/len(b.growths), unity
	for k := range b.growths {
		vector := b.Tangents[k*dim:][:dim]
		for _, i := range fixed {
			vector[i] = 0
		}
		square := 0.0
		for _, x := range vector {
			square += x * x
		}
		norm := math.Sqrt(square)
		if moderate(norm) {
			scale := 1 / norm
			for i := range vector {
				vector[i] *= scale
			}
		} else {
			norm = b.rescue(k, fixed)
			b.settle(k)
		}
		growths.include(norm)
		b.grow(k, norm, settle)
		for later := b.Tangents[(k+1)*dim:]; len(later) >= dim; later = later[dim:] {
			along := 0.0
			for i, x := range vector {
				along += x * later[i]
			}
			for i, x := range vector {
				later[i] -= along * x
			}
		}
	}
	return growths.ratio()
}

// rescue normalises vector k where its length is extreme, and returns that length.
// A map with a singular Jacobian can shrink a vector to nothing, and it is then
// replaced by the coordinate axis that is farthest from the vectors before it.
func (b *basis) rescue(k int, fixed []int) (norm float64) {
	dim := len(b.Tangents) / len(b.growths)
	vector := b.Tangents[k*dim:][:dim]
	normalise := func() float64 {
		for earlier := range slices.Chunk(b.Tangents[:k*dim], dim) {
			floats.AddScaled(vector, -floats.Dot(vector, earlier), earlier)
		}
		length := floats.Norm(vector, 2)
		for i := range vector {
			vector[i] /= length
		}
		return length
	}
	if norm = normalise(); norm > 0 && normalise() > 0.5 {
		return norm
	}
	axis, nearest := 0, math.Inf(1)
	for i := range vector {
		overlap := 0.0
		for j := range k {
			overlap += b.Tangents[j*dim+i] * b.Tangents[j*dim+i]
		}
		if overlap < nearest && !slices.Contains(fixed, i) {
			axis, nearest = i, overlap
		}
	}
	clear(vector)
	vector[axis] = 1
	normalise()
	return 0
}

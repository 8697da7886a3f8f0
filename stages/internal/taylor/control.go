package taylor

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/kernel"
)

// order returns the order at which a tolerance costs least, about −ln(tolerance)/2.
func order(tolerance float64) int {
	return min(max(int(math.Ceil(-math.Log(tolerance)/2))+1, 4), kernel.MaxOrder)
}

// A part is a run of consecutive series under one error control: the state, or
// the tangent vectors.
type part struct {
	tape   kernel.Tape
	first  int
	blocks kernel.Blocks
	order  int
	// values holds the sum of each series at the end of the last step.
	values []kernel.Vector

	// The step is ρ·tolerance^(1/order), where ρ is the radius of convergence
	// that the last two coefficients suggest. All is done on the kernel's sizes:
	// a root is a product with before or last, in units of 2^-20, and shift is
	// the size of the factor.
	before, last, shift int64
	margins             kernel.Margins
}

func newPart(tape kernel.Tape, slots []kernel.Slot, blocks [][]int, order int, tolerance float64) part {
	groups := make([][]kernel.Slot, len(blocks))
	for i, block := range blocks {
		for _, j := range block {
			groups[i] = append(groups[i], slots[j])
		}
	}
	// Reading a size as a number interpolates 2^x linearly, which is up to 6% too much.
	const safety = 0.96
	factor := math.Log2(safety) + math.Log2(tolerance)/float64(order)
	return part{
		tape: tape, first: slots[0].Index(), blocks: kernel.NewBlocks(groups...), order: order,
		values: make([]kernel.Vector, len(slots)),
		before: 1 << 20 / int64(order-1), last: 1 << 20 / int64(order),
		shift: int64((1023 + factor) * (1 << 20)),
	}
}

// step returns the longest step that the margins allow in a lane, or NaN. It has
// 21 significant bits, so that steps add up to the time without rounding.
func (p *part) step(lane int) float64 {
	if p.margins.Largest[lane] >= kernel.Infinite {
		return math.NaN()
	}
	radius := min(p.margins.Before[lane]>>32*p.before, p.margins.Last[lane]>>32*p.last) >> 20
	return math.Float64frombits(uint64(radius+p.shift) << 32)
}

// cautiousStep bounds the step by the highest coefficients that are not zero. It
// is for a series with gaps, as at a start with a symmetry in time, whose last
// two coefficients say nothing. A polynomial solution only takes shorter steps.
func (p *part) cautiousStep(memory []kernel.Vector, lane int) float64 {
	scale := 1.0
	for i := range p.values {
		scale = max(scale, math.Abs(memory[p.first+i*kernel.Stride][lane]))
	}
	factor := math.Float64frombits(uint64(p.shift) << 32)
	for k := p.order; k > p.order/2; k-- {
		size := 0.0
		for i := range p.values {
			size = max(size, math.Abs(memory[p.first+i*kernel.Stride+k][lane]))
		}
		if size > 0 {
			return factor * math.Pow(scale/size, 1/float64(k))
		}
	}
	return math.Inf(1)
}

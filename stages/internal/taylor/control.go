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
	// values holds the sum of each series at the end of the last step, and then,
	// for the state, each derivative.
	series, values kernel.Slot
	count, order   int
	measure        kernel.Tape
	margins        kernel.Slot

	// The step is ρ·tolerance^(1/(order+1)), which makes the first term left out
	// as large as the tolerance. ρ is the radius of convergence that the last two
	// coefficients suggest. To save a logarithm in each step, the roots are taken on
	// the numbers' leading bits (the kernel's sizes), which are logarithms in fixed
	// point. before and last are 1/(order−1) and 1/order in units of 2^-20, and shift
	// is the size of the factor that multiplies ρ.
	before, last, shift int64
	// gaps has a bit for each lane whose last two coefficients said nothing.
	gaps uint
}

func newPart(b *kernel.Builder, slots []kernel.Slot, blocks [][]int, order int, tolerance float64) part {
	groups := make([][]kernel.Slot, len(blocks))
	for i, block := range blocks {
		for _, j := range block {
			groups[i] = append(groups[i], slots[j])
		}
	}
	// Reading a size as a number interpolates 2^x linearly, which is up to 6% too much.
	const safety = 0.95
	factor := math.Log2(safety) + math.Log2(tolerance)/float64(order+1)
	p := part{
		series: slots[0], values: b.Vectors(2 * len(slots)), count: len(slots), order: order,
		before: 1 << 20 / int64(order-1), last: 1 << 20 / int64(order), shift: int64((1023 + factor) * (1 << 20)),
	}
	p.measure, p.margins = b.Margins(groups, order)
	return p
}

// limit shortens the steps to what the part's tolerance allows, or makes them NaN.
// Such a step has 21 significant bits, so steps add up to the time without rounding.
func (p *part) limit(memory []kernel.Vector, steps []float64) {
	const suspicious = 1e9
	margins := (*[3]kernel.Vector)(memory[p.margins.Index:])
	p.gaps = 0
	for lane, step := range steps {
		size := func(i int) int64 { return int64(math.Float64bits(margins[i][lane&7])) }
		radius := min(size(0)>>32*p.before, size(1)>>32*p.last) >> 20
		longest := math.Float64frombits(uint64(radius+p.shift) << 32)
		if longest > suspicious && step != 0 {
			longest, p.gaps = p.cautiousStep(memory, lane), p.gaps|1<<lane
		}
		// Whether this part or the other sets the step is a toss-up, and a branch on it
		// would be mispredicted. The bits of positive numbers are ordered as they are.
		shorter := min(math.Float64bits(math.Abs(step)), math.Float64bits(longest))
		if steps[lane] = math.Copysign(math.Float64frombits(shorter), step); size(2) >= kernel.Infinite || math.IsNaN(step) {
			steps[lane] = math.NaN()
		}
	}
}

// cautiousStep bounds the step by the highest coefficients that are not zero. It
// is for a series with gaps, as at a start with a symmetry in time, whose last
// two coefficients say nothing. A polynomial solution only takes shorter steps.
func (p *part) cautiousStep(memory []kernel.Vector, lane int) float64 {
	scale := 1.0
	for i := range p.count {
		scale = max(scale, math.Abs(memory[p.series.Index+i*kernel.Stride][lane]))
	}
	factor := math.Float64frombits(uint64(p.shift) << 32)
	for k := p.order; k > p.order/2; k-- {
		size := 0.0
		for i := range p.count {
			size = max(size, math.Abs(memory[p.series.Index+i*kernel.Stride+k][lane]))
		}
		if size > 0 {
			return factor * math.Pow(scale/size, 1/float64(k))
		}
	}
	return math.Inf(1)
}

package ensemble

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A record is what a member keeps of its run, by which the averages are checked.
//
// It samples the path seldom. The steps of a window are split into groups, and one
// step of each group is sampled at a random time and weighted by its length. That
// favours no phase of a cycle, and finds the narrow places where steps are short.
type record struct {
	// history holds the member's Stretches at the start and after each window.
	history [Windows + 1][]float64
	// weights and volumes hold the sum over each window's samples of the weight, and
	// of the weight times the divergence.
	weights, volumes [Windows]float64
	// Boxes hold the samples of the whole run, and of its last parts.
	whole, thirdQuarter, lastQuarter, lastWindow box

	random *rand.Rand
	// The step numbered next is to be sampled, out of a group that ends at groupEnd.
	next, groupEnd, groupSize int
	// frequency is the number of steps in a unit of time in the last leg, and elapsed
	// the time before this leg.
	frequency, elapsed float64
	lookout            flow.Lookout
}

// samplesPerWindow is about the number of samples in a window.
const samplesPerWindow = 16

// transientLeg stands for the transient, where a window is asked for.
const transientLeg = -1

// A box is the range of each coordinate over some points.
type box struct{ low, high []float64 }

func (b *box) include(x []float64) {
	if b.low == nil {
		b.low, b.high = slices.Clone(x), slices.Clone(x)
	}
	for i, value := range x {
		if value < b.low[i] {
			b.low[i] = value
		} else if value > b.high[i] {
			b.high[i] = value
		}
	}
}

func (b *box) width(i int) float64 { return b.high[i] - b.low[i] }

// plan chooses the first step to sample in a leg.
func (r *record) plan(duration float64, window int) {
	r.groupEnd, r.groupSize, r.next = 0, max(int(r.frequency*duration/samplesPerWindow), 1), math.MaxInt
	if window != transientLeg {
		r.choose()
	}
}

func (r *record) choose() {
	// Should the steps be more than was foreseen, the groups grow.
	if r.groupEnd >= 2*samplesPerWindow*r.groupSize {
		r.groupSize *= 2
	}
	r.next, r.groupEnd = r.groupEnd+1+r.random.IntN(r.groupSize), r.groupEnd+r.groupSize
}

// observe is called after a step that is to be sampled, is due for the lookout, or is
// the last of its leg.
func (r *Runner) observe(m *Member, step flow.Step, window int) error {
	if step.Count == m.next {
		r.sample(m, step, window)
	}
	if step.Last {
		m.frequency, m.elapsed = float64(step.Count)/step.Time, m.elapsed+step.Time
		m.visit(m.State, window)
	} else if step.Count%flow.LookoutSteps == 0 && !r.system.Discrete {
		r.stepper.State(step.Lane, r.x)
		return m.lookout.Look(m.elapsed+step.Time, r.end, r.x)
	}
	return nil
}

// sample records a point of the step that a member has just taken.
func (r *Runner) sample(m *Member, step flow.Step, window int) {
	r.stepper.Within(step.Lane, m.random.Float64()*step.Size, r.x, r.v)
	if weight := step.Size * float64(m.groupSize); r.Divergence != nil {
		m.weights[window], m.volumes[window] = m.weights[window]+weight, m.volumes[window]+weight*r.Divergence(r.x)
	}
	m.visit(r.x, window)
	m.choose()
}

func (r *record) visit(x []float64, window int) {
	r.whole.include(x)
	if window >= 3*Windows/4 {
		r.lastQuarter.include(x)
	} else if window >= Windows/2 {
		r.thirdQuarter.include(x)
	}
	if window == Windows-1 {
		r.lastWindow.include(x)
	}
}

// stretch returns the logarithm of vector k's growth from one window's start to another's.
func (r *record) stretch(k, from, to int) float64 { return r.history[to][k] - r.history[from][k] }

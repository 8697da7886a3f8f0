package shooting

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/symmetry"
)

// A Monodromy is the Jacobian D(−θ)·J of an orbit, as a product of short factors.
//
// Each factor is written in frames that begin with the marginal directions. The
// flow carries those into each other, so the factors are block triangular, and
// the marginal multipliers part from the others by direction, not by size.
type Monodromy struct {
	// Factors holds the transverse blocks, Size×Size by rows, in order of time.
	Factors []float64
	Size    int
	// Marginal holds ln|Λ| of the marginal directions, as integrated. Their
	// distance from 0 measures the error.
	Marginal []float64
}

// A Lineariser computes monodromies. It is for one goroutine.
type Lineariser struct {
	stepper flow.Stepper
	framer  framer
	// segments holds the factors of each segment.
	segments                  [][]float64
	result                    Monodromy
	x, frame, vectors, factor []float64
}

// NewLineariser returns a lineariser for the orbits of a flow.
func NewLineariser(f flow.Flow, g symmetry.Group) *Lineariser {
	dim := f.Dim()
	stepper := f.NewStepper(flow.Options{Tolerance: flow.Rounding, Tangents: dim, TangentTolerance: 1e-14})
	return &Lineariser{
		stepper: stepper, framer: newFramer(stepper, g), result: Monodromy{Size: dim - g.Marginal()},
		x: make([]float64, dim), frame: make([]float64, dim*dim), vectors: make([]float64, dim*dim), factor: make([]float64, dim*dim),
	}
}

// stepsPerFactor keeps a factor well conditioned, so that its most contracting
// direction keeps its digits: a step stretches by no more than about e.
const stepsPerFactor = 4

// Monodromy linearises the flow along an orbit. The result is valid until the next call.
func (l *Lineariser) Monodromy(o *Orbit) (m Monodromy, err error) {
	dim, marginal := l.framer.dim, l.framer.marginal
	for len(l.segments) < o.Len() {
		l.segments = append(l.segments, nil)
	}
	flow.Drive(l.stepper, flow.Tasks{
		Count: o.Len(), MaxSteps: longestSegment,
		Begin: func(i, lane int) float64 {
			l.segments[i] = l.segments[i][:0]
			l.framer.frame(l.frame, o.Point(i))
			l.stepper.SetState(lane, o.Point(i))
			l.stepper.SetTangents(lane, l.frame)
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			if step.Count%stepsPerFactor != 0 && !step.Last {
				return true
			}
			l.stepper.State(step.Lane, l.x)
			l.stepper.Tangents(step.Lane, l.vectors)
			if step.Last {
				copy(l.x, o.Point(step.Task+1))
				l.framer.group.Act(l.vectors, dim, -o.PhaseOf(step.Task))
			}
			l.framer.frame(l.frame, l.x)
			l.stepper.SetTangents(step.Lane, l.frame)
			inFrame(l.factor, l.frame, l.vectors, dim)
			l.segments[step.Task] = append(l.segments[step.Task], l.factor...)
			return true
		},
		Failed: func(_ int, failure error) { err = failure },
	})

	l.result.Factors, l.result.Marginal = l.result.Factors[:0], l.result.Marginal[:0]
	products := [2]float64{1, 1}
	for _, factors := range l.segments[:o.Len()] {
		for ; len(factors) > 0; factors = factors[dim*dim:] {
			for r := range marginal {
				products[r] *= factors[r*dim+r]
			}
			for r := marginal; r < dim; r++ {
				l.result.Factors = append(l.result.Factors, factors[r*dim+marginal:(r+1)*dim]...)
			}
		}
	}
	for _, product := range products[:marginal] {
		l.result.Marginal = append(l.result.Marginal, math.Log(math.Abs(product)))
	}
	return l.result, err
}

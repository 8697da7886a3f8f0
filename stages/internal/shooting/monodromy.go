package shooting

import (
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
)

// A Monodromy is the Jacobian of an orbit, with its group element undone, as a product of short factors.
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
	segments                          [][]float64
	result                            Monodromy
	x, frame, vectors, images, factor []float64
}

// NewLineariser returns a lineariser for the orbits of a system.
func NewLineariser(system flow.System) *Lineariser {
	free := system.Free()
	size := len(free)
	stepper := system.NewStepper(flow.Options{Tolerance: flow.Rounding, Tangents: size, TangentTolerance: 1e-14})
	return &Lineariser{
		stepper: stepper, framer: newFramer(&system, stepper, free), result: Monodromy{Size: size - system.Marginal()},
		x: make([]float64, system.Dim()), vectors: make([]float64, size*system.Dim()),
		frame: make([]float64, size*size), images: make([]float64, size*size), factor: make([]float64, size*size),
	}
}

// setFrame gives a lane the frame at x as its tangent vectors.
func (l *Lineariser) setFrame(lane int, x []float64) {
	l.framer.frame(l.frame, x)
	scatter(l.vectors, l.frame, l.framer.spanned, len(x))
	l.stepper.SetTangents(lane, l.vectors)
}

// stepsPerFactor keeps a factor well conditioned, so that its most contracting
// direction keeps its digits: a flow's step stretches by no more than about e.
// A map's may stretch by any amount, and is a factor of its own.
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
			l.stepper.SetState(lane, o.Point(i))
			l.setFrame(lane, o.Point(i))
			return o.Times[i]
		},
		Stepped: func(step flow.Step) bool {
			if step.Count%stepsPerFactor != 0 && !step.Last && !l.framer.system.Discrete {
				return true
			}
			l.stepper.State(step.Lane, l.x)
			l.stepper.Tangents(step.Lane, l.vectors)
			if step.Last {
				copy(l.x, o.Point(step.Task+1))
				l.framer.system.Group.Apply(o.Element(step.Task).Inverse(), l.vectors, len(l.x))
			}
			gather(l.images, l.vectors, l.framer.spanned, len(l.x))
			l.setFrame(step.Lane, l.x)
			inFrame(l.factor, l.frame, l.images, dim)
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

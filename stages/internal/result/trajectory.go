// Package result holds what stages pass to one another, in the form that the
// cache stores: exported fields, and no maps.
package result

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
	"github.com/orbitrun/orbitrun/stages/internal/shooting"
)

// A Trajectory is a list of samples in the slice of a template.
type Trajectory struct {
	Samples  reduction.Samples
	Template []float64
	Stepping flow.Stepping
	// Measured says that the samples come from a file, not from the equations.
	Measured bool
	// Warnings are about how the file was read, a field's resolution, or a variable that runs away.
	Warnings []string
}

// PhaseDoubts says where noise leaves the phase of a measured trajectory in doubt.
func (t Trajectory) PhaseDoubts(sys *model.System) []string {
	const deviations = 3
	s, slice := &t.Samples, sys.Slice(t.Template)
	if !t.Measured || !slice.Continuous() {
		return nil
	}
	full, noise := s.Full(sys.Group), 0.0
	for j, weight := range slice.Inward {
		noise = math.Hypot(noise, weight*reduction.Noise(s.Times, func(i int) float64 { return full[i*sys.Dim()+j] }))
	}
	doubtful := 0
	for i := range s.Len() {
		if slice.BorderDistance(s.Point(i)) < deviations*noise {
			doubtful++
		}
	}
	if doubtful == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d samples lie within %d times the noise, %.2g, of the slice border; "+
		"past each the phase may be wrong by whole turns, so trust phases only modulo 2π", doubtful, deviations, noise)}
}

// Settled returns the trajectory after its first twentieth, which may be a transient,
// as an open chain of segments in the full space.
func (t Trajectory) Settled(sys *model.System) shooting.Orbit {
	s := &t.Samples
	last := s.Len() - 1
	first := min(sort.SearchFloat64s(s.Times, s.Times[0]+(s.Times[last]-s.Times[0])/20), last-1)
	return shooting.Orbit{
		Points: s.Full(sys.Group)[first*sys.Dim() : last*sys.Dim()],
		Times:  floats.SubTo(make([]float64, last-first), s.Times[first+1:], s.Times[first:last]),
	}
}

// Even returns up to n points of the settled trajectory, in the full space, at
// equal intervals as nearly as a map allows.
func (t Trajectory) Even(sys *model.System, n int) ([]float64, error) {
	chain := t.Settled(sys)
	return shooting.NewTracer(sys.Motion(t.Stepping), 1e-10).Spread(&chain, n)
}

// Outline returns enough even points to show the attractor's scales.
func (t Trajectory) Outline(sys *model.System) ([]float64, error) {
	const points = 1021 // A prime, so that they do not keep time with a forcing.
	return t.Even(sys, points)
}

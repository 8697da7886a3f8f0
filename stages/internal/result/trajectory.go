// Package result holds what stages pass to one another, in the form that the
// cache stores: exported fields, and no maps.
package result

import (
	"fmt"
	"math"

	"github.com/orbitrun/orbitrun/stages/internal/flow"
	"github.com/orbitrun/orbitrun/stages/internal/model"
	"github.com/orbitrun/orbitrun/stages/internal/reduction"
)

// A Trajectory is a list of samples in the slice of a template.
type Trajectory struct {
	Samples  reduction.Samples
	Template []float64
	Stepping flow.Stepping
	// Measured says that the samples come from a file, not from the equations.
	Measured bool
	// Warnings are about how the file was read.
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

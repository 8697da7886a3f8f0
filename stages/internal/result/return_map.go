package result

import (
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

// A ReturnMap is a map of a curve on a section, with the crossings that led to it.
type ReturnMap struct {
	Section Surface
	Map     unimodal.Map
	Refined bool
	// Sampled is the kneading of the highest crossing.
	Sampled symbolic.Kneading

	Crossings []float64
	Samples   unimodal.Samples
	Transient int
	Thickness float64
	Chart     Chart
	Approach  unimodal.Approach
}

package result

import (
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A ReturnMap is a map of a curve on a section, with the crossings that led to it.
type ReturnMap struct {
	Section Surface
	// Choice is the note on the section, if that was chosen.
	Choice  string
	Map     interval.Map
	Refined bool
	// Sampled is the grammar of the map cut at the crossings that go farthest. It has
	// no branches if the trajectory ends in its transient.
	Sampled symbolic.Grammar

	Crossings []float64
	Samples   interval.Samples
	Transient int
	Thickness float64
	Chart     Chart
	Approach  interval.Approach
}

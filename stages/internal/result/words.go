package result

import (
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
	"github.com/orbitrun/orbitrun/stages/internal/unimodal"
)

// A WordList holds the cycles to look for, and the map that places them.
type WordList struct {
	Section Surface
	Map     unimodal.Map
	Refined bool
	Words   []symbolic.Word
	// Starts holds each guess's first arclength, as shown, and Stretches its ln|Λ|.
	Starts, Stretches []float64
	Coverage          Coverage
	// Resolved admits the words, and Possible the unresolved ones too.
	Resolved, Possible symbolic.Grammar
	// IdleTip says that the tip lies above the map's own peak.
	IdleTip bool
}

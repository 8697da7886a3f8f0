package result

import (
	"github.com/orbitrun/orbitrun/stages/internal/interval"
	"github.com/orbitrun/orbitrun/stages/internal/symbolic"
)

// A WordList holds the cycles to look for, and the map that places them.
type WordList struct {
	Section Surface
	Map     interval.Map
	Refined bool
	Words   []symbolic.Word
	// Starts holds each guess's first arclength, as shown, and Stretches its ln|Λ|.
	Starts, Stretches []float64
	Coverage          Coverage
	// Resolved admits the words, and Possible the unresolved ones too.
	Resolved, Possible symbolic.Grammar
	// IdleTip says that the tip is no cycle of the map, and cuts nothing.
	IdleTip bool
	// Crossings holds the last of the trajectory's, against which the set is to be
	// checked. It is empty if the set is cut, and so not meant to be complete.
	Crossings []float64
}

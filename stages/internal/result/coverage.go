package result

import "github.com/orbitrun/orbitrun/stages/internal/symbolic"

// Coverage says which cycles a set is meant to hold, and which of those it lacks.
type Coverage struct {
	// Choice is the note on the section, if that was chosen.
	Choice    string
	MaxLength int
	// MaxMultiplier is 0 where there is no bound.
	MaxMultiplier float64
	// Pruned says that a grammar has removed cycles that the flow has.
	Pruned bool
	// Depth, unless it is 0, is the distance from a cusp within which the map is not known,
	// and the cycles are neither listed nor named.
	Depth float64
	// Unresolved cycles may or may not exist: they pass too near a cusp for double
	// precision, or are too nearly pruned for a map of one dimension to tell.
	Unresolved []UnresolvedWord
	// Missing cycles exist, but were not found.
	Missing []MissingWord
	// Lacking cycles were found from the trajectory's close returns, though the
	// grammar does not list them. There may be more such.
	Lacking []LackingCycle
}

type UnresolvedWord struct {
	Word symbolic.Word
	// Weight bounds 1/|Λ|.
	Weight float64
	// Marginal says that the cycle is nearly pruned, and was looked for in vain.
	Marginal bool
}

// A LackingCycle is an orbit that belongs in a set, and is not in it.
type LackingCycle struct {
	Name   string
	Length int
	// Stretch is roughly ln|Λ|.
	Period, Stretch float64
	// Point lies on the section.
	Point []float64
}

type MissingWord struct {
	Word  symbolic.Word
	Cause string
}

// UnresolvedWeight bounds the sum of 1/|Λ| over the unresolved cycles.
func (c Coverage) UnresolvedWeight() (weight float64) {
	for _, u := range c.Unresolved {
		weight += u.Weight
	}
	return weight
}

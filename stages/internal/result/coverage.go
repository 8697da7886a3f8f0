package result

import "github.com/orbitrun/orbitrun/stages/internal/symbolic"

// Coverage says which cycles a set is meant to hold, and which of those it lacks.
type Coverage struct {
	MaxLength int
	// MaxMultiplier is 0 where there is no bound.
	MaxMultiplier float64
	// Pruned says that a grammar has removed cycles that the flow has.
	Pruned bool
	// Unresolved cycles, if they exist, are too near the cusp for double precision.
	Unresolved []UnresolvedWord
	// Missing cycles exist, but were not found.
	Missing []MissingWord
}

type UnresolvedWord struct {
	Word symbolic.Word
	// Weight bounds 1/|Λ|.
	Weight float64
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

package result

import (
	"errors"

	"github.com/orbitrun/orbitrun/stages/internal/equilibrium"
)

// Equilibria holds one point of each group orbit.
type Equilibria struct {
	Found []Stationary
	// Chosen says that the first is the one near the user's guess.
	Chosen bool
	// Rarest is the number of starts that led to the one that fewest led to.
	Rarest int
}

type Stationary struct {
	Root  equilibrium.Root
	Modes []equilibrium.Mode
}

// One returns the one equilibrium that a later stage refers to.
func (e Equilibria) One() (Stationary, error) {
	if !e.Chosen && len(e.Found) > 1 {
		return Stationary{}, errors.New("the equilibrium stage found several; give it a guess, to choose the one meant")
	}
	return e.Found[0], nil
}
